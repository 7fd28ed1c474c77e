//! Changing a motion that is under way.

use std::sync::Arc;

use kinetempo_changes::{Planned, Script};
use kinetempo_constraints::Error::BadOption;
use kinetempo_problem::{Limits, Path, Problem};
use kinetempo_trajectory::End;

use crate::error::Error;
use crate::motion::Motion;
use crate::warning::Warning;

#[doc(hidden)]
impl Planned for Motion {
    type Error = Error;

    fn solve(problem: &Problem) -> Result<Self, Error> {
        crate::solve::solve(problem)
    }

    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn curve(&self) -> Option<&Path> {
        self.curve.as_ref()
    }
}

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
        Ok(self.scripted(self.script_at(time)?.with_share::<Self>(&self.problem, time, share)?))
    }

    /// Runs the rest of the same path under new `limits`. A limit on the tool stays in force unless they have another.
    /// If the arm cannot keep them at once, it first brakes within the old ones. [`Self::limits_hold_from`] and a
    /// [warning](Self::warnings) then tell from when the new ones hold. Each are proven for their own time.
    ///
    /// # Errors
    /// If `time` is outside the motion, the limits do not fit the arm, or the rest of the path cannot keep them.
    pub fn change_limits_at(&self, time: f64, limits: Limits) -> Result<Self, Error> {
        self.replace_limits_at(time, limits.keeping_tool_of(self.limits_asked_by(time)))
    }

    /// Internal: the limits that a change at `time` starts from. Those that were asked for a later time do not count.
    #[doc(hidden)]
    pub fn limits_asked_by(&self, time: f64) -> &Limits {
        self.script.as_ref().map_or(self.problem.limits(), |script| script.limits_asked_by(time))
    }

    /// Internal: the same, for `limits` that state those of the tool too, so that one which they lack is lifted.
    #[doc(hidden)]
    pub fn replace_limits_at(&self, time: f64, limits: Limits) -> Result<Self, Error> {
        let script = self.script_at(time)?;
        let limits = script.with_those_of_the_route(time, limits)?;
        let problem = self.problem.with_limits(limits.clone())?;
        let script = script.with_limits::<Self>(&problem, time, limits)?;
        Ok(Self { problem, notes: Vec::new(), ..self.clone() }.scripted(script))
    }

    /// The time from which the newest limits hold, in seconds. It is 0 unless they were changed under way. A change before
    /// that time may move it. It is infinite if the arm stops before it can take them on.
    pub fn limits_hold_from(&self) -> f64 {
        self.script.as_ref().map_or(0.0, |script| script.newest_limits()[0])
    }

    /// Leaves the path, and goes on the fastest curve through `waypoints`, to rest at the last. If no curve is found from
    /// the state itself, the arm first brakes along the old path. The new waypoints' times follow those reached before.
    ///
    /// # Errors
    /// If `time` is outside the motion, or as [`solve`](crate::solve) for a free path.
    pub fn change_waypoints_at(&self, time: f64, waypoints: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let waypoints: Vec<&[f64]> = waypoints.iter().map(AsRef::as_ref).collect();
        self.problem.continued_on(Path::free(&waypoints)?, None)?;
        let (script, mut next) = self.script_at(time)?.with_waypoints::<Self>(&self.problem, time, &waypoints)?;
        let options = next.problem.options().clone();
        next.problem = next.problem.with_limits(self.problem.limits().clone())?;
        next.problem = next.problem.clone().with_options(options).unwrap_or(next.problem);
        Ok(next.scripted(script))
    }

    fn script_at(&self, time: f64) -> Result<Script, Error> {
        if !(0.0..=if self.ends()[1] == End::Rest { 1e9 } else { self.duration() }).contains(&time) {
            return Err(BadOption("time of the change").into());
        }
        Ok(self.script.as_deref().cloned().unwrap_or_else(|| Script::plain(self, &self.problem, self.curve.as_ref())))
    }

    /// The motion that `script` plays, with a warning if that takes on its limits late.
    fn scripted(&self, script: Script) -> Self {
        let [since, asked] = script.newest_limits();
        let earlier = self.notes.iter().filter(|note| !matches!(note, Warning::LateLimits(_))).cloned();
        let notes = earlier.chain((since > asked).then_some(Warning::LateLimits(since))).collect();
        Self { certified: script.played().clone(), curve: None, script: Some(Arc::new(script)), ..self.clone() }
            .with_notes(notes)
    }
}
