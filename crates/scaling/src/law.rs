//! Polynomial time laws p(t), (36) to (38).

use kinetempo_constraints::Timing;
use kinetempo_numeric::polynomial;
use kinetempo_paths::Path;
use kinetempo_trajectory::Trajectory;

use crate::Error;

/// How far two speeds or lengths that must be equal may differ, as a share: rounding only.
const SAME: f64 = 1e-9;

/// A fit may halve its pieces at most so often.
const MOST_HALVINGS: usize = 16;

/// The degree of a fitted law's pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degree {
    /// (36): each piece has the speed asked for at its middle, so the speed jumps between pieces.
    Linear,
    /// (37): the speed is met at the ends of each piece.
    Quadratic,
    /// (38): the speed and the acceleration are met at the ends of each piece.
    Quartic,
}

/// How a path's parameter p grows with time: polynomial pieces of degree 4 at most, from p = 0.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeLaw {
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Piece {
    /// Without its start: the constant is 0.
    coefficients: [f64; 5],
    duration: f64,
    length: f64,
}

impl Piece {
    fn at(&self, order: usize, elapsed: f64) -> f64 {
        polynomial::evaluate(&self.coefficients, order, elapsed)
    }

    fn slowest(&self) -> f64 {
        let turns = polynomial::roots(&self.coefficients, 2, 0.0, self.duration);
        turns.chain([0.0, self.duration]).map(|time| self.at(1, time)).fold(f64::INFINITY, f64::min)
    }

    fn mean_speed(&self) -> f64 {
        self.length / self.duration
    }
}

impl TimeLaw {
    /// The law that goes nowhere, in no time. Others can be joined to it.
    pub fn empty() -> Self {
        Self { pieces: Vec::new() }
    }

    /// (36): a constant `speed` over `length`.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn linear(length: f64, speed: f64) -> Result<Self, Error> {
        Self::quadratic(length, speed, speed)
    }

    /// (37): a constant acceleration from the speed `start` to the speed `end`.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn quadratic(length: f64, start: f64, end: f64) -> Result<Self, Error> {
        let coefficients = [0.0, start, (end - start) * (end + start) / (4.0 * length), 0.0, 0.0];
        Self::of(Piece { coefficients, duration: 2.0 * length / (start + end), length })
    }

    /// (38): the quartic with the given speed and acceleration at its `start` and its `end`.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn quartic(length: f64, start: [f64; 2], end: [f64; 2]) -> Result<Self, Error> {
        let (law, duration) = kinetempo_constraints::quartic_law(length, start, end);
        Self::of(Piece { coefficients: [0.0, law[0], law[1], law[2], law[3]], duration, length })
    }

    fn of(piece: Piece) -> Result<Self, Error> {
        if !(piece.length > 0.0
            && piece.duration.is_normal()
            && piece.duration > 0.0
            && piece.coefficients.iter().all(|c| c.is_finite()))
        {
            return Err(Error::NoLaw("with these speeds and accelerations it never covers its length"));
        }
        if piece.slowest() < -SAME * piece.mean_speed() {
            return Err(Error::NoLaw("with these speeds and accelerations it would run backward"));
        }
        Ok(Self { pieces: vec![piece] })
    }

    /// Pieces of this `degree` that follow a requested `profile` over `length`.
    ///
    /// `profile` gives ṗ and p̈ at a value of p, as (23) and (25) do. A piece is halved until its
    /// speed is within `tolerance` of the request at each quarter of its time.
    ///
    /// # Errors
    /// If no such law fits these numbers.
    pub fn fit(length: f64, degree: Degree, tolerance: f64, profile: impl Fn(f64) -> [f64; 2]) -> Result<Self, Error> {
        let (mut law, mut open) = (Self::empty(), vec![(0.0, length, 0)]);
        while let Some((from, to, halvings)) = open.pop() {
            let (middle, length) = (0.5 * (from + to), to - from);
            let fitted = match degree {
                Degree::Linear => Self::linear(length, profile(middle)[0]),
                Degree::Quadratic => Self::quadratic(length, profile(from)[0], profile(to)[0]),
                Degree::Quartic => Self::quartic(length, profile(from), profile(to)),
            };
            let close = |piece: &Piece| {
                let error = |time: f64| (piece.at(1, time) - profile(from + piece.at(0, time))[0]).abs();
                [0.25, 0.5, 0.75].iter().all(|share| error(share * piece.duration) <= tolerance)
            };
            match fitted {
                Ok(fitted) if close(&fitted.pieces[0]) => law.pieces.extend(fitted.pieces),
                _ if halvings < MOST_HALVINGS => {
                    open.extend([(middle, to, halvings + 1), (from, middle, halvings + 1)])
                }
                fitted => {
                    return Err(fitted.err().unwrap_or(Error::NoLaw("the tolerance is not met by 65,536 pieces")));
                }
            }
        }
        Ok(law)
    }

    /// This law, then `next`. Their speeds must agree where they meet.
    ///
    /// # Errors
    /// If the two laws do not join.
    pub fn then(mut self, next: Self) -> Result<Self, Error> {
        if let (Some(last), Some(first)) = (self.pieces.last(), next.pieces.first())
            && (last.at(1, last.duration) - first.at(1, 0.0)).abs() > SAME * last.mean_speed().max(first.mean_speed())
        {
            return Err(Error::NoLaw("the speed would jump where two laws meet"));
        }
        self.pieces.extend(next.pieces);
        Ok(self)
    }

    /// (27): the same law, `factor` times as fast.
    ///
    /// # Errors
    /// Unless the factor is finite and above zero.
    pub fn sped_up(&self, factor: f64) -> Result<Self, Error> {
        let scaled = |piece: &Piece| {
            let coefficients = std::array::from_fn(|power| piece.coefficients[power] * factor.powi(power as i32));
            Self::of(Piece { coefficients, duration: piece.duration / factor, ..*piece }).map(|law| law.pieces[0])
        };
        Ok(Self { pieces: self.pieces.iter().map(scaled).collect::<Result<_, _>>()? })
    }

    /// The time that it takes.
    pub fn duration(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.duration).sum()
    }

    /// How far p goes.
    pub fn length(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.length).sum()
    }

    /// Each piece's duration, and its coefficients from the first power of time to the fourth.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = (f64, [f64; 4])> {
        self.pieces.iter().map(|piece| (piece.duration, std::array::from_fn(|power| piece.coefficients[power + 1])))
    }

    /// p, ṗ and p̈ at `time`. A time beyond an end gives that end.
    pub fn at(&self, time: f64) -> [f64; 3] {
        let (mut state, mut left) = ([0.0; 3], time.max(0.0));
        for piece in &self.pieces {
            let elapsed = left.min(piece.duration);
            state = [state[0] + piece.at(0, elapsed), piece.at(1, elapsed), piece.at(2, elapsed)];
            left -= piece.duration;
            if left <= 0.0 {
                break;
            }
        }
        state
    }

    /// The motion along `path`, whose length the law must have.
    ///
    /// # Errors
    /// If the law does not fit the path.
    pub fn along(&self, path: &Path) -> Result<Trajectory, Error> {
        along_runs(path, &[(0..path.segments().len(), self.clone())])
    }
}

/// The motion that has a law of its own on each run of segments.
pub(crate) fn along_runs(path: &Path, runs: &[(std::ops::Range<usize>, TimeLaw)]) -> Result<Trajectory, Error> {
    for (run, law) in runs {
        let length: f64 = run.clone().map(|segment| path.segment(segment).length).sum();
        if (law.length() - length).abs() > SAME * length {
            return Err(Error::NoLaw("its length is not the path's"));
        }
    }
    let quadratic = runs.iter().flat_map(|run| &run.1.pieces).all(|piece| piece.coefficients[3..] == [0.0; 2]);
    if quadratic { compose::<2>(path, runs) } else { compose::<4>(path, runs) }
}

fn compose<const DEGREE: usize>(path: &Path, runs: &[(std::ops::Range<usize>, TimeLaw)]) -> Result<Trajectory, Error> {
    let mut timing = Timing::<DEGREE>::new(path, path.segments().len());
    for (run, law) in runs {
        let mut place = (run.start, 0.0);
        for piece in &law.pieces {
            place = timing.push_across(
                place,
                run.end - 1,
                std::array::from_fn(|power| piece.coefficients[power + 1]),
                piece.duration,
            );
        }
    }
    Ok(timing.finish()?)
}
