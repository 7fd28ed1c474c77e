//! How much of the duration each span's limit decides.
//!
//! While the arm accelerates as hard as it may, ṡ² at a span's end is due in part to that span's limit, and for the rest
//! to ṡ² at its start. Braking is the same backward. So a span at the bottom of a valley decides the time of both slopes,
//! however short it is itself, as it is between two waypoints that nearly coincide.

/// One span in that chain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) time: f64,
    /// If a limit on s̈ or a drive is reached, the share of that which is due to ṡ² at the end. It is above one for a
    /// span that accelerates, and below zero for one that brakes.
    pub(crate) due_to_end: Option<f64>,
}

/// For each span, the time that it decides, as a multiple of its own.
pub(crate) fn of(links: &[Link]) -> impl Iterator<Item = f64> {
    let mut decided: Vec<f64> = links.iter().map(|link| link.time).collect();
    for accelerating in [true, false] {
        let mut carried = 0.0;
        for step in 0..links.len() {
            let index = if accelerating { links.len() - 1 - step } else { step };
            let Link { time, due_to_end } = links[index];
            let due = due_to_end.map(|due| if accelerating { due } else { 1.0 - due });
            let passed = due.filter(|&due| due > 1.0).map_or(0.0, |due| (carried + time) * (1.0 - 1.0 / due));
            decided[index] += due.map_or(0.0, |_| carried - passed);
            carried = passed;
        }
    }
    decided.into_iter().zip(links).map(|(decided, link)| decided / link.time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bottom_of_a_valley_takes_what_both_slopes_pass_on() {
        let links = [(4.0, Some(-1.0)), (0.5, Some(0.5)), (8.0, Some(4.0)), (1.0, None)];
        let sway: Vec<f64> = of(&links.map(|(time, due_to_end)| Link { time, due_to_end })).collect();
        assert_eq!(sway, [0.5, (0.5 + 2.0 + 6.0) / 0.5, 0.25, 1.0]);
    }
}
