//! The quickest change of the rate at which a motion is played.
//!
//! A motion that keeps its limits keeps them at any steady lower rate, so there is always a way on. If the acceleration
//! may jump, each step changes the rate as fast as the limits allow. If not, it does so as far as an *escape* is left:
//! a way to make the rate steady again that keeps the limits and does not pass the target. The last escape lands on it.

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{Limits, Trajectory};

use crate::cells::{Cells, is_still};
use crate::pace::Step;

/// A transition has about so many steps of full length.
const STEPS: f64 = 96.0;

/// The most steps of full length in a transition, and in an escape.
const MOST_STEPS: usize = 1500;
const MOST_ESCAPE_STEPS: usize = 400;

/// A control is chosen with this much more margin than it is checked with.
const CHOICE: f64 = 1.5;

/// No control changes the rate by more than this many times the whole range in a step of full length.
const BOLDEST: f64 = 16.0;

/// So near the target, the rate jumps to it.
const LANDED: f64 = 1e-11;

/// The halvings that find a control, and that find the one which lands.
const HALVINGS: [usize; 2] = [7, 60];

/// The most steps between two looks for an escape.
const LONGEST_STRIDE: usize = 256;

/// A transition must take less than this share of the time to the motion's own next rest.
const WORTHWHILE: f64 = 0.99;

/// What a transition is made on.
#[derive(Clone, Copy)]
pub(super) struct Transition<'a> {
    pub(super) motion: &'a Trajectory,
    pub(super) limits: &'a Limits,
    pub(super) dynamics: Option<&'a Dynamics>,
    /// The share of each limit that is left for what the steps miss.
    pub(super) margin: f64,
    /// How many times as many steps as usual there are.
    pub(super) fineness: f64,
}

/// A step, and the cell that it is in.
type State = (Step, usize);

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    PassesLimit,
    PassesTarget,
    TooManySteps,
}

struct Search<'a> {
    cells: Cells<'a>,
    length: f64,
    margin: f64,
    /// What the rate must stay in.
    rates: [f64; 2],
}

impl Transition<'_> {
    /// The steps `from` a state to the steady rate `target`, or to the motion's end.
    pub(super) fn steps(&self, from: Step, target: f64) -> Option<Vec<Step>> {
        let (count, mut found) = (STEPS * self.fineness, None);
        let mut length = (self.motion.duration() - from.place).max(1e-9 * self.motion.duration()) / 16.0;
        for _ in 0..12 {
            let cells = Cells::new(self.motion, self.limits, self.dynamics, from.place, length);
            match (Search { cells, length, margin: self.margin, rates: [-LANDED, 1.0 + LANDED] }).run(from, target) {
                Ok(steps) => {
                    let took = steps[steps.len() - 1].time - from.time;
                    if took >= 8.0 * length
                        && let Some(coasting) = self.coasting(from, target, took / WORTHWHILE)
                    {
                        return Some(coasting);
                    }
                    found = Some(steps);
                    if took == 0.0 || took >= 0.7 * count * length {
                        break;
                    }
                    length = took / count;
                }
                Err(_) if found.is_some() => break,
                Err(Fault::TooManySteps) => length *= 30.0,
                Err(_) => length /= 16.0,
            }
        }
        found
    }

    /// The steps that keep a steady rate until the motion's own next rest, if that comes `within` this time. There the
    /// rate can drop to `target` at once.
    fn coasting(&self, from: Step, target: f64, within: f64) -> Option<Vec<Step>> {
        let (motion, smooth, mut steps) =
            (self.motion, self.limits.smoothness_limit().is_some(), vec![Step { bend: 0.0, ..from }]);
        for piece in
            (motion.piece_at(from.place)..motion.pieces()).take_while(|_| from.change == 0.0 && target < from.rate)
        {
            let place = motion.breaks()[piece + 1];
            let elapsed = Some((place - from.place) / from.rate).filter(|&elapsed| elapsed <= within)?;
            let rests = is_still(motion, piece, place, smooth);
            steps.push(Step::steady(from.time + elapsed, place, if rests { target } else { from.rate }));
            if rests {
                return Some(steps);
            }
        }
        None
    }
}

impl Search<'_> {
    fn run(mut self, from: Step, target: f64) -> Result<Vec<Step>, Fault> {
        let smooth = self.cells.is_smooth;
        let (mut steps, mut state) = (Vec::new(), (if smooth { from } else { Step { change: 0.0, ..from } }, 0));
        let landing = self.escape(state, None)?;
        if (target - landing.0.rate) * state.0.change < 0.0 {
            state = self.escape(state, Some(&mut steps))?;
        }
        let sign = (target - state.0.rate).signum();
        self.rates[usize::from(sign > 0.0)] = target;
        let (mut long_steps, mut stride) = (0, 1);
        while !self.is_free(state) && ((state.0.rate - target).abs() > LANDED || (smooth && state.0.change != 0.0)) {
            if long_steps > MOST_STEPS {
                return Err(Fault::TooManySteps);
            }
            if smooth && let Some((next, long)) = self.rush(state, sign, stride, &mut steps) {
                (state, long_steps, stride) = (next, long_steps + long, (2 * stride).min(LONGEST_STRIDE));
                continue;
            } else if stride > 1 {
                stride /= 4.min(stride);
                continue;
            }
            let (control, lands) =
                if smooth { self.viable_control(state, sign, target)? } else { (self.boldest(state, sign), false) };
            let (next, is_long) = self.advance(state, control)?;
            steps.push(self.controlled(state.0, control));
            state = if lands { self.escape(next, Some(&mut steps))? } else { next };
            long_steps += usize::from(is_long);
        }
        let has_ended = self.cells.get(state.1).is_none();
        steps.push(Step::steady(
            state.0.time,
            state.0.place,
            if has_ended && target > 0.0 { state.0.rate } else { target },
        ));
        Ok(steps)
    }

    /// Whether the motion is at rest or over, so that the rate does not matter.
    fn is_free(&mut self, (step, cell): State) -> bool {
        self.cells.get(cell).is_none_or(|cell| cell.starts_still && step.place == cell.ends[0])
    }

    fn controlled(&self, step: Step, control: f64) -> Step {
        if self.cells.is_smooth { Step { bend: control, ..step } } else { Step { change: control, bend: 0.0, ..step } }
    }

    fn range(&mut self, step: &Step, cell: usize, margin: f64) -> ([f64; 2], bool) {
        let smooth = self.cells.is_smooth;
        self.cells.get(cell).map_or(([0.0; 2], true), |cell| cell.controls(step, smooth, margin))
    }

    /// The state after one step, which ends early with its cell or where the rate gets steady or to its bound, and
    /// whether it is a long one.
    fn advance(&mut self, (step, cell): State, control: f64) -> Result<(State, bool), Fault> {
        let (step, mut elapsed) = (self.controlled(step, control), self.length);
        let steadies = step.change * step.bend < 0.0 && -step.change / step.bend <= elapsed;
        if steadies {
            elapsed = -step.change / step.bend;
        }
        let (rate, mut bound) = (step.after(elapsed).rate, None);
        if !(self.rates[0]..=self.rates[1]).contains(&rate) {
            let end = self.rates[usize::from(rate > self.rates[1])];
            let root = (step.change * step.change + 2.0 * step.bend * (end - step.rate)).max(0.0).sqrt();
            (elapsed, bound) = ((2.0 * (end - step.rate).abs() / (step.change.abs() + root)).min(elapsed), Some(end));
        }
        let (ends, mut next) = (self.cells.get(cell).map_or([step.place; 2], |cell| cell.ends), step.after(elapsed));
        if next.place >= ends[1] {
            let next = Step { place: ends[1], ..step.after(step.time_to(ends[1], elapsed)) };
            return Ok(((next, cell + 1), ends[1] - ends[0] > 0.99 * self.length));
        }
        match bound {
            Some(_) if self.cells.is_smooth => return Err(Fault::PassesTarget),
            Some(end) => next.rate = end,
            None if steadies => next.change = 0.0,
            None => {}
        }
        Ok(((next, cell), true))
    }

    /// Like [`Self::advance`], if the step keeps the limits.
    fn checked(&mut self, state: State, control: f64) -> Result<(State, bool), Fault> {
        let (next, is_long) = self.advance(state, control)?;
        let holds = [state.0, next.0].iter().all(|step| {
            let ([lower, upper], holds) = self.range(step, state.1, self.margin);
            holds && lower <= control && control <= upper
        });
        if holds { Ok((next, is_long)) } else { Err(Fault::PassesLimit) }
    }

    /// About the furthest control in the direction of `sign` that keeps the limits at both ends of its step.
    fn boldest(&mut self, state: State, sign: f64) -> f64 {
        let (side, smooth) = (usize::from(sign > 0.0), self.cells.is_smooth);
        let most = BOLDEST / self.length.powi(1 + i32::from(smooth));
        let mut control = (sign * self.range(&state.0, state.1, CHOICE * self.margin).0[side]).clamp(-most, most);
        // By how much the step's end allows less. That depends on the control too, so a secant finds where it is zero.
        let mut beyond = |control: f64| {
            let (next, _) = self.advance(state, sign * control).ok()?;
            Some(control - (sign * self.range(&next.0, state.1, CHOICE * self.margin).0[side]).max(-most))
        };
        if let Some(first) = beyond(control).filter(|&beyond| beyond > 0.0) {
            let second = beyond(control - first).filter(|&second| second < 0.5 * first).unwrap_or(0.0);
            control -= first * first / (first - second);
        }
        if smooth {
            return sign * control;
        }
        let shares = [1.0, 0.98, 0.9, 0.7, 0.4, 0.1].map(|share| sign * share * control.max(0.0));
        shares.into_iter().find(|&control| self.checked(state, control).is_ok()).unwrap_or(0.0)
    }

    /// The escape's control: toward a steady rate, as hard as the limits allow.
    fn steadying(&mut self, state: State) -> f64 {
        if state.0.change == 0.0 {
            return 0.0;
        }
        self.boldest(state, -state.0.change.signum())
    }

    /// Where the escape from `state` ends. Its steps go to `steps`.
    fn escape(&mut self, mut state: State, mut steps: Option<&mut Vec<Step>>) -> Result<State, Fault> {
        let mut long_steps = 0;
        while state.0.change != 0.0 && !self.is_free(state) {
            let control = self.steadying(state);
            steps.iter_mut().for_each(|steps| steps.push(Step { bend: control, ..state.0 }));
            let (next, is_long) = self.checked(state, control)?;
            (state, long_steps) = (next, long_steps + usize::from(is_long));
            if long_steps > MOST_ESCAPE_STEPS {
                return Err(Fault::TooManySteps);
            }
        }
        Ok(state)
    }

    /// Takes so many steps as hard as each allows, if an escape is left after the last. Also counts the long ones.
    fn rush(&mut self, mut state: State, sign: f64, count: usize, steps: &mut Vec<Step>) -> Option<(State, usize)> {
        let (mut taken, mut long_steps) = (Vec::with_capacity(count), 0);
        while taken.len() < count && !self.is_free(state) {
            let mut control = self.boldest(state, sign);
            if self.checked(state, control).is_err_and(|fault| fault == Fault::PassesLimit) {
                let mut bold = std::mem::replace(&mut control, self.steadying(state));
                for _ in 0..HALVINGS[0] {
                    let middle = control.midpoint(bold);
                    *(if self.checked(state, middle).is_ok() { &mut control } else { &mut bold }) = middle;
                }
            }
            taken.push(Step { bend: control, ..state.0 });
            let (next, is_long) = self.checked(state, control).ok()?;
            (state, long_steps) = (next, long_steps + usize::from(is_long));
        }
        self.escape(state, None).ok()?;
        steps.append(&mut taken);
        Some((state, long_steps))
    }

    /// The furthest control that leaves an escape, and whether that lands on the `target`.
    fn viable_control(&mut self, state: State, sign: f64, target: f64) -> Result<(f64, bool), Fault> {
        let (mut safe, mut bold, mut fault) = (self.steadying(state), self.boldest(state, sign), Fault::PassesLimit);
        let mut left = 0.0;
        for halving in 0..HALVINGS[1] {
            let control = if halving == 0 { bold } else { safe.midpoint(bold) };
            match self.checked(state, control).and_then(|(next, _)| self.escape(next, None)) {
                Ok((end, _)) if end.change == 0.0 && (end.rate - target).abs() <= LANDED => return Ok((control, true)),
                Ok((end, _)) => (safe, left) = (control, (end.rate - target).abs()),
                Err(Fault::TooManySteps) if state.0.change == 0.0 && halving == HALVINGS[0] => {
                    return Err(Fault::TooManySteps);
                }
                Err(own) => (bold, fault) = (control, own),
            }
            let may_land = fault == Fault::PassesTarget && left < 0.5_f64.powi(halving as i32 - HALVINGS[0] as i32);
            if safe == bold || (halving >= HALVINGS[0] && !may_land) {
                break;
            }
        }
        Ok((safe, false))
    }
}
