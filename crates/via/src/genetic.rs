//! The partially elitist genetic algorithm.
//!
//! All random numbers are drawn here, on one thread and in one order. Only the evaluations run in
//! parallel, so the result does not depend on the number of threads.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::local::Individual;

const POPULATION: usize = 48;

/// How many of the best pass into the next generation unchanged.
const ELITE: usize = 6;

/// How many of each generation are drawn afresh, so that it never closes in on one basin.
const IMMIGRANTS: usize = 14;

/// The range of the spread, in the logarithm of an interval, of a mutation and of a fresh individual.
const MUTATION: (f64, f64) = (0.05, 1.5);

pub(crate) struct Population {
    random: ChaCha8Rng,
    start: Vec<f64>,
    /// The best first.
    pub(crate) members: Vec<Individual>,
}

impl Population {
    pub(crate) fn new(start: Individual, seed: u64) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed), start: start.intervals.clone(), members: vec![start] }
    }

    /// The intervals of the next generation's newcomers.
    pub(crate) fn breed(&mut self) -> Vec<Vec<f64>> {
        let offspring = if self.members.len() > 1 { POPULATION - ELITE - IMMIGRANTS } else { 0 };
        let newcomer = |index: usize| {
            if index >= offspring {
                return self.mutated(self.start.clone(), 1.0);
            }
            let child = self.crossover();
            self.mutated(child, 2.0 / self.start.len() as f64)
        };
        (0..POPULATION - ELITE).map(newcomer).collect()
    }

    /// Keeps the elite, and replaces the rest by `newcomers`.
    pub(crate) fn renew(&mut self, newcomers: Vec<Individual>) {
        // Searches that ended on one optimum would otherwise fill the elite with copies of it.
        self.members.dedup_by(|a, b| (a.merit - b.merit).abs() < 1e-4);
        self.members.truncate(ELITE);
        self.members.extend(newcomers);
        self.sort();
    }

    pub(crate) fn sort(&mut self) {
        self.members.sort_by(|a, b| a.merit.total_cmp(&b.merit));
    }

    /// A stretch of one parent's intervals among the other's, each blended a little toward the other.
    fn crossover(&mut self) -> Vec<f64> {
        let (count, length) = (self.members.len(), self.start.len());
        let mut tournament = || self.random.random_range(0..count).min(self.random.random_range(0..count));
        let parents = [tournament(), tournament()];
        let cuts = [(); 2].map(|()| self.random.random_range(0..=length));
        let blend = |index: usize| {
            let own = usize::from((index < cuts[0]) != (index < cuts[1]));
            let [near, far] = [own, 1 - own].map(|parent| self.members[parents[parent]].intervals[index]);
            near * (far / near).powf(self.random.random_range(-0.2..0.4))
        };
        (0..length).map(blend).collect()
    }

    /// `intervals` with each changed at this `rate`.
    fn mutated(&mut self, mut intervals: Vec<f64>, rate: f64) -> Vec<f64> {
        let spread = MUTATION.0 * (MUTATION.1 / MUTATION.0).powf(self.random.random());
        for interval in &mut intervals {
            // A sum of three uniform numbers is near enough to a normal one, and has no far tail.
            let step: f64 = (0..3).map(|_| self.random.random_range(-1.0..1.0)).sum();
            *interval *= if self.random.random::<f64>() < rate { (spread * step).exp() } else { 1.0 };
        }
        intervals
    }
}
