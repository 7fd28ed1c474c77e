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
        dispatch(Batch { model: self, states: [positions, velocities, accelerations], torques, stride: 1 })
    }

    /// Internal: like [`Self::torques`], with room for [`Self::parts`] of the first joint in place of each torque.
    ///
    /// # Errors
    /// If the lists do not hold the same whole number of states.
    #[doc(hidden)]
    pub fn torques_in_parts(&self, states: [&[f64]; 3], parts: &mut [f64]) -> Result<(), Error> {
        let (whole_rows, stride) = (states[0].len().next_multiple_of(self.joints()), self.parts(0));
        states.iter().try_for_each(|values| require_length("states", values, whole_rows))?;
        require_length("parts", parts, whole_rows * stride)?;
        dispatch(Batch { model: self, states, torques: parts, stride })
    }
}

struct Batch<'a> {
    model: &'a Dynamics,
    states: [&'a [f64]; 3],
    torques: &'a mut [f64],
    /// How many values each torque has.
    stride: usize,
}

impl Kernel for Batch<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let (joints, stride) = (self.model.joints(), self.stride);
        let mut newton_euler =
            if stride > 1 { NewtonEuler::with_parts(self.model) } else { NewtonEuler::new(self.model) };
        let mut state: [Vec<L>; 3] = std::array::from_fn(|_| vec![zero; joints]);
        let mut columns = vec![[0.0; LANES]; joints * stride];
        for (block, torques) in self.torques.chunks_mut(LANES * joints * stride).enumerate() {
            for order in 0..3 {
                let rows = self.states[order][block * LANES * joints..][..torques.len() / stride].chunks_exact(joints);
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
            for joint in 0..if stride > 1 { joints } else { 0 } {
                for (column, part) in columns[joint * stride..].iter_mut().zip(newton_euler.parts(0, joint)) {
                    *column = part.to_array();
                }
            }
            for (lane, row) in torques.chunks_exact_mut(joints * stride).take(LANES).enumerate() {
                row.iter_mut().zip(&columns).for_each(|(torque, column)| *torque = column[lane]);
            }
        }
        Ok(())
    }
}
