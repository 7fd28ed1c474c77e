//! Inverse dynamics of many states at once.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};

use crate::error::require_length;
use crate::{Dynamics, Error, NewtonEuler};

impl Dynamics {
    /// Overwrites `torques` with those of many states, on one thread. Each slice has one row of
    /// [`Self::joints`] values for each state. The results are those of [`NewtonEuler::torque`], to the bit.
    ///
    /// # Errors
    /// If the lists do not hold the same whole number of states.
    pub fn torques(
        &self,
        positions: &[f64],
        velocities: &[f64],
        accelerations: &[f64],
        torques: &mut [f64],
    ) -> Result<(), Error> {
        let whole_rows = positions.len().next_multiple_of(self.joints());
        require_length("positions", positions, whole_rows)?;
        require_length("velocities", velocities, whole_rows)?;
        require_length("accelerations", accelerations, whole_rows)?;
        require_length("torques", torques, whole_rows)?;
        dispatch(Batch { model: self, states: [positions, velocities, accelerations], torques })
    }
}

struct Batch<'a> {
    model: &'a Dynamics,
    states: [&'a [f64]; 3],
    torques: &'a mut [f64],
}

impl Kernel for Batch<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (joints, mut newton_euler) = (self.model.joints(), NewtonEuler::new(self.model));
        let mut state: [Vec<L>; 3] = std::array::from_fn(|_| vec![zero; joints]);
        let mut columns = vec![[0.0; LANES]; joints];
        for (block, torques) in self.torques.chunks_mut(LANES * joints).enumerate() {
            for order in 0..3 {
                let rows = self.states[order][block * LANES * joints..][..torques.len()].chunks_exact(joints);
                for (lane, row) in rows.take(LANES).enumerate() {
                    columns.iter_mut().zip(row).for_each(|(column, &value)| column[lane] = value);
                }
                for joint in 0..joints {
                    state[order][joint] = zero.load(&columns[joint]);
                }
            }
            for (column, torque) in columns.iter_mut().zip(newton_euler.torque(&state[0], &state[1], &state[2])?) {
                *column = torque.to_array();
            }
            for (lane, row) in torques.chunks_exact_mut(joints).take(LANES).enumerate() {
                row.iter_mut().zip(&columns).for_each(|(torque, column)| *torque = column[lane]);
            }
        }
        Ok(())
    }
}
