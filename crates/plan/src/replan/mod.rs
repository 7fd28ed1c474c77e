//! Changing a motion that is under way.

mod cells;
mod pace;
mod remainder;
mod script;
mod switch;
mod transition;

use std::sync::Arc;

use kinetempo_constraints::Error::BadOption;
use kinetempo_trajectory::{Amount, End};

use crate::{Certified, Error, Limits, Motion};
use pace::Step;
pub(crate) use script::Script;

/// Each of these gives the whole motion on the same clock: as it was up to `time`, and changed from there on. The
/// velocity is continuous, and so is the acceleration where the limits ask for that. The whole is proven, and can be
/// changed again. Choose a `time` that is still ahead when the call returns. It may be after a resting end.
///
/// ```
/// use kinetempo_plan::{Arm, Limits, Path, Problem};
///
/// let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?;
/// let motion = kinetempo_plan::solve(&Problem::new(Arm::with_joints(1), limits, Path::spline(&[[0.0], [4.0]])?)?)?;
///
/// let stopped = motion.stop_at(1.0)?;
/// assert!((stopped.duration() - 1.5).abs() < 0.01);
/// let resumed = stopped.change_speed_at(3.0, 0.5)?;
/// assert!((resumed.at(5.0).velocity[0] - 0.5).abs() < 0.01);
/// let back = resumed.change_waypoints_at(5.0, &[[0.0]])?;
/// assert!(back.at(back.duration()).position[0].abs() < 1e-9);
/// # Ok::<(), kinetempo_plan::Error>(())
/// ```
impl Motion {
    /// Stops as soon as the limits allow, without leaving the path. Only the waypoints that it still reaches have a
    /// time. [`Self::change_speed_at`] takes the path up again.
    ///
    /// # Errors
    /// If `time` is outside the motion, or the path has a moving end that comes too soon.
    pub fn stop_at(&self, time: f64) -> Result<Self, Error> {
        self.change_speed_at(time, 0.0)
    }

    /// A speed override: goes over as quickly as it can to this `share`, from 0 to 1, of the speed that was planned.
    /// The share stays through later changes of the limits and the waypoints.
    ///
    /// # Errors
    /// As [`Self::stop_at`], if the share is out of range, or if the arm needs its momentum to get through.
    pub fn change_speed_at(&self, time: f64, share: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(BadOption("share of the speed").into());
        }
        Ok(self.scripted(self.script_at(time)?.paced(self, time, share, true)?))
    }

    /// Runs the rest of the same path under new `limits`. If the arm cannot keep them at once, it first brakes within
    /// the old ones, and a [warning](Self::warnings) tells from when the new ones hold. They are proven from then on,
    /// and the certificate of the whole is for the looser of the two.
    ///
    /// # Errors
    /// If `time` is outside the motion, the limits do not fit the arm, or the rest of the path cannot keep them.
    pub fn change_limits_at(&self, time: f64, limits: Limits) -> Result<Self, Error> {
        let (script, problem) = (self.script_at(time)?, self.problem.with_limits(limits)?);
        let changed = |time: f64| {
            let now = script.at(time);
            self.played(script.with_limits(&problem, now.place)?, now, script.target())
        };
        let (certified, script) =
            changed(time).or_else(|error| script.steady_after(time).map_or(Err(error), changed))?;
        let since = script.regimes.last().and_then(|regime| pace::time_of(&script.steps, regime.0));
        let late = since.filter(|&since| since > time + 1e-9).map(|since| Amount::new(since, "s").rounded_up(5));
        let warning = late.map(|since| format!("the arm brakes first, and the new limits hold from {since:.5} on"));
        let warnings = problem.warnings().iter().cloned().chain(warning).collect();
        Ok(Self { problem, warnings, ..self.scripted((certified, script)) })
    }

    /// Leaves the path, and goes on the fastest curve through `waypoints`, to rest at the last. If no curve is found from
    /// the state itself, the arm first brakes along the old path. The new waypoints' times follow those reached before.
    ///
    /// # Errors
    /// If `time` is outside the motion, or as [`solve`](crate::solve) for a free path.
    pub fn change_waypoints_at(&self, time: f64, waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let waypoints: Vec<&[f64]> = waypoints.iter().map(AsRef::as_ref).collect();
        crate::Path::free(&waypoints)?;
        let mut script = self.script_at(time)?;
        if script.target() == 0.0 {
            // What a stop left of the path is of no more use.
            let limits = self.problem.limits().clone();
            let regimes = vec![(0.0, self.limits().clone()), (time.min(self.duration()), limits)];
            script = Script { cruise: script.cruise, regimes, ..Script::plain(self.certified.clone(), None) };
        }
        let changed = |time: f64| {
            let now = script.at(time);
            let (switched, next) = script.with_waypoints(&self.problem, now.place, &waypoints)?;
            Ok::<_, Error>((self.played(switched, now, script.cruise)?, next))
        };
        let ((certified, script), next) =
            changed(time).or_else(|error| script.steady_after(time).map_or(Err(error), changed))?;
        Ok(Self { certified, curve: None, script: Some(Arc::new(script)), ..next })
    }

    fn script_at(&self, time: f64) -> Result<Script, Error> {
        if !(0.0..=if self.ends()[1] == End::Rest { 1e9 } else { self.duration() }).contains(&time) {
            return Err(BadOption("time of the change").into());
        }
        Ok(self.script.as_deref().cloned().unwrap_or_else(|| Script::plain(self.certified.clone(), self.curve.clone())))
    }

    /// This motion up to `time`, and then that of `script`, going on from `now` to the rate `target`.
    fn played(&self, mut script: Script, now: Step, target: f64) -> Result<(Certified, Script), Error> {
        script.steps.retain(|step| step.time < now.time);
        script.steps.push(now);
        if target == 1.0
            && script.steps.iter().all(|step| step.rate == 1.0 && step.change == 0.0 && step.place == step.time)
        {
            return Ok(((*script.full).clone(), script));
        }
        script.paced(self, now.time, target, false)
    }

    fn scripted(&self, (certified, script): (Certified, Script)) -> Self {
        let (problem, warnings) = (self.problem.clone(), self.warnings.clone());
        Self {
            certified,
            problem,
            planner: self.planner,
            work: self.work,
            warnings,
            curve: None,
            script: Some(Arc::new(script)),
        }
    }
}
