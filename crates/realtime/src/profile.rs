//! The motion of one joint that goes furthest forward in a given time, and arrives with a given velocity and
//! acceleration.
//!
//! Its acceleration rises as fast as it may to a peak a⁺, falls to a trough a⁻, and rises to that of the end. It is held
//! where it meets a limit, and at zero if the velocity meets its limit on the way down. With u and w the inverses of the
//! jerk limits for rising and falling, K = u + w, and no holds:
//!
//! - the duration gives W = T + (a₀ − a₁)·u = K·(a⁺ − a⁻), and
//! - the velocity gives G = v₁ − v₀ − (a₁² − a₀²)·u/2 = K·(a⁺² − a⁻²)/2.
//!
//! A hold adds its time to W, and that times its acceleration to G. No formula divides by u or w, so a jerk may have no
//! limit.

/// One joint's limits. Ranges are a lower and an upper end, which may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) velocity: [f64; 2],
    pub(crate) acceleration: [f64; 2],
    /// u and w.
    pub(crate) rise: f64,
    pub(crate) fall: f64,
}

/// One joint's position, velocity and acceleration at each end, and its limits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) start: [f64; 3],
    pub(crate) end: [f64; 3],
    pub(crate) bounds: Bounds,
}

/// A stretch of constant jerk.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Phase {
    pub(crate) time: f64,
    /// The position from the start, the velocity, the acceleration and the jerk at that time.
    pub(crate) state: [f64; 4],
}

/// Seven phases, of which any may be empty, and the state after the last.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Profile {
    pub(crate) phases: [Phase; 8],
    /// How much further it would go for each second more.
    pub(crate) gain: f64,
}

/// A peak or a trough, and how long it is held.
#[derive(Clone, Copy)]
struct Crest {
    level: f64,
    hold: f64,
}

impl Phase {
    /// The state `elapsed` seconds on.
    #[inline]
    pub(crate) fn after(&self, elapsed: f64) -> [f64; 4] {
        let [position, velocity, acceleration, jerk] = self.state;
        [
            position + elapsed * (velocity + elapsed * (0.5 * acceleration + elapsed * jerk * (1.0 / 6.0))),
            velocity + elapsed * (acceleration + 0.5 * elapsed * jerk),
            acceleration + elapsed * jerk,
            jerk,
        ]
    }
}

impl Profile {
    pub(crate) fn distance(&self) -> f64 {
        self.phases[7].state[0]
    }

    /// The states at which the velocity is zero inside a phase, or on its end.
    pub(crate) fn turns(&self) -> impl Iterator<Item = [f64; 4]> {
        self.phases.windows(2).flat_map(|pair| {
            let [_, velocity, acceleration, jerk] = pair[0].state;
            let half = -0.5
                * (acceleration + (acceleration * acceleration - 2.0 * jerk * velocity).sqrt().copysign(acceleration));
            let roots = [velocity / half, 2.0 * half / jerk];
            let roots = if roots[1] < roots[0] { [roots[1], roots[0]] } else { roots };
            roots
                .into_iter()
                .filter(|root| (0.0..=pair[1].time - pair[0].time).contains(root))
                .map(|root| pair[0].after(root))
        })
    }
}

impl Task {
    /// The same with the joint's direction turned round.
    pub(crate) fn mirrored(&self) -> Self {
        let (Bounds { velocity, acceleration, rise, fall }, flip) =
            (self.bounds, |[lower, upper]: [f64; 2]| [-upper, -lower]);
        let bounds = Bounds { velocity: flip(velocity), acceleration: flip(acceleration), rise: fall, fall: rise };
        Self { start: self.start.map(|value| -value), end: self.end.map(|value| -value), bounds }
    }

    /// The same run backward in time.
    pub(crate) fn reversed(&self) -> Self {
        let (Bounds { velocity: [lower, upper], acceleration, rise, fall }, back) =
            (self.bounds, |[q, v, a]: [f64; 3]| [q, -v, a]);
        Self {
            start: back(self.end),
            end: back(self.start),
            bounds: Bounds { velocity: [-upper, -lower], acceleration, rise: fall, fall: rise },
        }
    }

    /// The crest of the fastest change of velocity that has K·a²/2 + hold·a = `area`, up to `limit`.
    fn crest(&self, area: f64, limit: f64) -> Crest {
        let (area, ramps) = (area.max(0.0), self.bounds.rise + self.bounds.fall);
        match area - 0.5 * limit * limit * ramps {
            beyond if beyond >= 0.0 => Crest { level: limit, hold: beyond / limit.abs() },
            _ => Crest { level: (2.0 * area / ramps).sqrt().copysign(limit), hold: 0.0 },
        }
    }

    /// The open range of durations in which the velocity cannot rise enough, if there is one. Up to its start, a
    /// shortfall of `tolerance` does not count.
    pub(crate) fn too_slow(&self, tolerance: f64) -> Option<[f64; 2]> {
        let ([_, v0, a0], [_, v1, a1], Bounds { acceleration, rise, fall, .. }) = (self.start, self.end, self.bounds);
        let area = v1 - v0 + 0.5 * (a0 * a0 * rise + a1 * a1 * fall);
        let duration = |Crest { level, hold }| (level - a0) * rise + (level - a1) * fall + hold;
        let early = if rise + fall > 0.0 {
            duration(Crest { level: -(2.0 * (area - tolerance) / (rise + fall)).sqrt(), hold: 0.0 })
        } else {
            -1.0
        };
        (area > tolerance).then(|| [early, duration(self.crest(area, acceleration[1]))])
    }

    /// The profile for a `duration` in which the velocity can be reached.
    pub(crate) fn furthest(&self, duration: f64) -> Profile {
        let ([_, v0, a0], [_, v1, a1], Bounds { velocity, acceleration: [bottom, top], rise, fall }) =
            (self.start, self.end, self.bounds);
        let (ramps, width, gained) =
            (rise + fall, (duration + (a0 - a1) * rise).max(0.0), v1 - v0 - 0.5 * (a1 * a1 - a0 * a0) * rise);
        let holds = width - (top - bottom) * ramps;
        let at_top = (gained - 0.5 * (top * top - bottom * bottom) * ramps - bottom * holds) / (top - bottom);
        let (mut peak, mut trough) = if (0.0..=holds).contains(&at_top) || (ramps == 0.0 && at_top.is_finite()) {
            let hold = at_top.clamp(0.0, holds);
            (Crest { level: top, hold }, Crest { level: bottom, hold: holds - hold })
        } else {
            let drop = width / ramps;
            let free = if width > 0.0 { gained / width + 0.5 * drop } else { a0 };
            let from_top = (2.0 * (top * width - gained).max(0.0) / ramps).sqrt().min(drop).min(top - bottom);
            let from_bottom = (2.0 * (gained - bottom * width).max(0.0) / ramps).sqrt().min(drop).min(top - bottom);
            let (only_top, only_bottom) = (free > top, free - drop < bottom);
            if only_top && !(only_bottom && at_top < 0.0) {
                (Crest { level: top, hold: width - from_top * ramps }, Crest { level: top - from_top, hold: 0.0 })
            } else if only_bottom {
                (
                    Crest { level: bottom + from_bottom, hold: 0.0 },
                    Crest { level: bottom, hold: width - from_bottom * ramps },
                )
            } else {
                (Crest { level: free, hold: 0.0 }, Crest { level: free - drop, hold: 0.0 })
            }
        };
        // On the edge of what can be reached, rounding may put a crest on the wrong side of an end. The fall then
        // slides back, and keeps its length.
        let slide = (a0 - peak.level).max(0.0) - (trough.level - a1).max(0.0);
        (peak.level, trough.level) =
            ((peak.level + slide).max(a0).min(top), (trough.level + slide).min(a1).max(bottom));

        let (rising, falling) = (velocity[1] - v0 + 0.5 * a0 * a0 * rise, velocity[1] - v1 + 0.5 * a1 * a1 * rise);
        let is_too_fast = peak.level > 0.0
            && trough.level < 0.0
            && 0.5 * peak.level * peak.level * ramps + peak.level * peak.hold > rising;
        let mut middle = 0.0_f64.min(peak.level).max(trough.level);
        if is_too_fast {
            (peak, trough, middle) = (self.crest(rising, top), self.crest(falling, bottom), 0.0);
            (peak.level, trough.level) = (peak.level.max(a0), trough.level.min(a1));
        }
        let levels = [a0, peak.level, peak.level, middle, middle, trough.level, trough.level, a1];
        let mut lengths = [
            (peak.level - a0) * rise,
            peak.hold,
            (peak.level - middle) * fall,
            0.0,
            (middle - trough.level) * fall,
            trough.hold,
            (a1 - trough.level) * rise,
        ];
        if is_too_fast {
            lengths[3] = (duration - lengths.iter().sum::<f64>()).max(0.0);
        }
        let mut profile = Profile::default();
        let (mut time, mut state) = (0.0, [0.0, v0, a0, 0.0]);
        for (index, (length, inverse)) in lengths.into_iter().zip([rise, 0.0, -fall, 0.0, -fall, 0.0, rise]).enumerate()
        {
            let velocity = if index == 3 && is_too_fast { velocity[1] } else { state[1] };
            profile.phases[index] = Phase {
                time,
                state: [state[0], velocity, levels[index], if inverse == 0.0 { 0.0 } else { 1.0 / inverse }],
            };
            (time, state) = (time + length, profile.phases[index].after(length));
        }
        profile.phases[7] = Phase { time, state: [state[0], v1, a1, 0.0] };
        // The Hamiltonian, in the middle of the fall.
        let descent = lengths[2] + lengths[4];
        let half_way = profile.phases[2].after(0.5 * descent)[1] + (peak.level - trough.level) * descent / 8.0;
        profile.gain = if is_too_fast { velocity[1] } else { half_way };
        profile
    }
}
