/// The slack s and the multiplier λ of a row, and their Newton steps toward s·λ = some target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pair {
    /// s, above zero.
    pub slack: f64,
    /// λ, above zero.
    pub dual: f64,
    /// By how much s is more than the room that the row has.
    pub residual: f64,
    /// The step of s.
    pub d_slack: f64,
    /// The step of λ.
    pub d_dual: f64,
}

impl Pair {
    /// How many times the row's slopes are taken from the right side of the Newton equations.
    #[inline(always)]
    pub fn push(&self, target: f64) -> f64 {
        (target + self.dual * self.residual) / self.slack
    }

    /// Sets the steps that go with this `change` of the row's value. Lowers the `reach` of the slacks' steps and of the
    /// multipliers' to what keeps these two from falling below zero.
    #[inline(always)]
    pub fn follow(&mut self, change: f64, target: f64, reach: &mut [f64; 2]) {
        self.d_slack = -self.residual - change;
        self.d_dual = (target - self.dual * self.d_slack) / self.slack - self.dual;
        for (reach, (value, step)) in reach.iter_mut().zip([(self.slack, self.d_slack), (self.dual, self.d_dual)]) {
            if value + *reach * step < 0.0 {
                *reach = -value / step;
            }
        }
    }
}
