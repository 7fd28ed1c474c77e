//! The unknowns, and the spline in time that they stand for.
//!
//! Each leg between two waypoints is a B-spline of degree k, on pieces that are fixed shares of its duration T. Its
//! first and last k controls follow from the state at the waypoints: the position, the velocity and for a cubic the
//! acceleration. So the legs join by construction, and no equation has to be kept. The unknowns are those states, the
//! other controls, and θ = ln T. They come in *blocks* of one value for each joint.
//!
//! Any derivative of order r, at any place, is then Σ w·T^(p − r)·x over a few blocks x, where p is 1 for a
//! velocity, 2 for an acceleration, and else 0. That is a [`Form`].

use kinetempo_problem::Coupling;
use kinetempo_trajectory::{Error, Trajectory, TrajectoryBuilder};

/// The most blocks that one piece depends on.
pub(crate) const WINDOW: usize = 6;

/// A weight below this share of the largest is what rounding leaves of zero.
const ROUNDING: f64 = 1e-11;

/// A derivative of the position at one place of a piece, as weights of its blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    pub(crate) order: i32,
    pub(crate) weights: [f64; WINDOW],
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Block {
    /// The index of its first unknown.
    pub(crate) first: usize,
    /// p.
    pub(crate) power: i32,
    /// Whether it is the position at the leg's end, which is measured from that end's waypoint. All other positions are
    /// measured from the leg's first waypoint.
    pub(crate) is_arrival: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) leg: usize,
    /// Its share of the leg's duration.
    pub(crate) share: f64,
    /// In increasing order.
    pub(crate) blocks: Vec<Block>,
    /// The Bézier controls of each derivative.
    pub(crate) controls: Vec<Vec<Form>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) joints: usize,
    pub(crate) degree: usize,
    /// The waypoints, of which no two in a row are the same, unless there are only two.
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) pieces: Vec<Piece>,
    /// The index of the first unknown of each waypoint's state.
    pub(crate) states: Vec<usize>,
    /// The index of each leg's θ. It comes after all else of the leg, so that only its own row is long.
    pub(crate) clocks: Vec<usize>,
    /// For each joint, the one whose unknowns move it, and by what factor. A mimic joint's own are not used.
    pub(crate) leaders: Vec<(usize, f64)>,
}

impl Mesh {
    /// `shares` has, for each leg, at least twice `degree` shares that add up to 1.
    pub(crate) fn new(points: Vec<Vec<f64>>, degree: usize, shares: &[Vec<f64>], couplings: &[Coupling]) -> Self {
        let joints = points[0].len();
        let mut leaders: Vec<(usize, f64)> = (0..joints).map(|joint| (joint, 1.0)).collect();
        couplings.iter().for_each(|coupling| leaders[coupling.follower] = (coupling.leader, coupling.factor));
        let mut mesh =
            Self { joints, degree, points, pieces: Vec::new(), states: vec![0], clocks: Vec::new(), leaders };
        let mut next = degree * joints;
        for (leg, shares) in shares.iter().enumerate() {
            let (inner, departure) = (shares.len() - degree, mesh.states[leg]);
            let arrival = next + inner * joints;
            let state = |first: usize| {
                (0..degree).map(move |power| Block {
                    first: first + power * joints,
                    power: power as i32,
                    is_arrival: first == arrival && power == 0,
                })
            };
            let controls = (0..inner).map(|control| Block { first: next + control * joints, ..Block::default() });
            let blocks: Vec<Block> = state(departure).chain(controls).chain(state(arrival)).collect();
            mesh.pieces.extend(
                bezier_controls(degree, shares)
                    .into_iter()
                    .zip(shares)
                    .map(|(controls, &share)| Piece::new(leg, share, &blocks, &controls)),
            );
            mesh.states.push(arrival);
            mesh.clocks.push(arrival + degree * joints);
            next = arrival + degree * joints + 1;
        }
        mesh
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.clocks[self.clocks.len() - 1] + 1
    }

    /// The first unknown that each one shares a piece with.
    pub(crate) fn first_neighbours(&self) -> Vec<usize> {
        let mut firsts: Vec<usize> = (0..self.unknowns()).collect();
        for piece in &self.pieces {
            let own = piece
                .blocks
                .iter()
                .flat_map(|block| block.first..block.first + self.joints)
                .chain([self.clocks[piece.leg]]);
            own.for_each(|unknown| firsts[unknown] = firsts[unknown].min(piece.blocks[0].first));
        }
        firsts
    }

    /// A joint's value in each block of `piece`.
    #[inline]
    pub(crate) fn gather(&self, piece: &Piece, joint: usize, unknowns: &[f64]) -> [f64; WINDOW] {
        let (mut values, (leader, factor)) = ([0.0; WINDOW], self.leaders[joint]);
        for (value, block) in values.iter_mut().zip(&piece.blocks) {
            let way =
                if block.is_arrival { self.points[piece.leg + 1][joint] - self.points[piece.leg][joint] } else { 0.0 };
            *value = factor * unknowns[block.first + leader] + way;
        }
        values
    }

    pub(crate) fn durations<'a>(&'a self, unknowns: &'a [f64]) -> impl Iterator<Item = f64> {
        self.clocks.iter().map(|&clock| unknowns[clock].exp())
    }

    /// The motion, and the time at each of the points. If `end` is given, the last break is exactly that.
    pub(crate) fn trajectory(&self, unknowns: &[f64], end: Option<f64>) -> Result<(Trajectory, Vec<f64>), Error> {
        let (mut builder, mut times) =
            (TrajectoryBuilder::new(self.joints, self.degree, self.pieces.len()), Vec::new());
        for (index, piece) in self.pieces.iter().enumerate() {
            times.extend((times.len() == piece.leg).then(|| builder.time()));
            let duration = unknowns[self.clocks[piece.leg]].exp();
            let forms: Vec<[f64; WINDOW]> =
                piece.controls.iter().map(|controls| controls[0].factors(piece, duration)).collect();
            let fill = |joint: usize, coefficients: &mut [f64]| {
                let values = self.gather(piece, joint, unknowns);
                for ((coefficient, factors), divisor) in coefficients.iter_mut().zip(&forms).zip([1.0, 1.0, 2.0, 6.0]) {
                    *coefficient = dot(factors, &values) / divisor;
                }
                coefficients[0] += self.points[piece.leg][joint];
            };
            match end.filter(|_| index + 1 == self.pieces.len()) {
                Some(end) => builder.push_until(end, fill),
                None => builder.push(piece.share * duration, fill),
            }
        }
        times.push(builder.time());
        Ok((builder.finish()?, times))
    }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64; WINDOW], b: &[f64; WINDOW]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// For each piece, its Bézier controls as weights of the leg's blocks, with T = 1.
fn bezier_controls(degree: usize, shares: &[f64]) -> Vec<Vec<Vec<f64>>> {
    let (count, last) = (shares.len() + degree, shares.len() - 1);
    let mut controls: Vec<Vec<f64>> =
        (0..count).map(|own| (0..count).map(|block| f64::from(block == own)).collect()).collect();
    // The blossom of the state at (0, …, 0), (0, …, h₀) and (0, h₀, h₀ + h₁), and the same back from the end.
    for (state, sign, near, next) in
        [(0, 1.0, shares[0], shares[1]), (count - degree, -1.0, shares[last], shares[last - 1])]
    {
        let blossoms = [
            [1.0, 0.0, 0.0],
            [1.0, sign * near / degree as f64, 0.0],
            [1.0, sign * (2.0 * near + next) / 3.0, near * (near + next) / 6.0],
        ];
        for (inward, blossom) in blossoms.iter().enumerate().take(degree) {
            let control = &mut controls[if state == 0 { inward } else { count - 1 - inward }];
            control.fill(0.0);
            control[state..state + degree].copy_from_slice(&blossom[..degree]);
        }
    }
    let share = |piece: usize| shares.get(piece).copied().unwrap_or(0.0);
    let between = |from: &[f64], to: &[f64], near: f64, far: f64| -> Vec<f64> {
        from.iter().zip(to).map(|(from, to)| (from * far + to * near) / (near + far)).collect()
    };
    let inner = |piece: usize| match (degree, share(piece.wrapping_sub(1)), share(piece), share(piece + 1)) {
        (2, ..) => vec![controls[piece + 1].clone()],
        (_, before, own, after) => {
            let (from, to) = (&controls[piece + 1], &controls[piece + 2]);
            vec![between(from, to, before, own + after), between(from, to, before + own, after)]
        }
    };
    let inner: Vec<Vec<Vec<f64>>> = (0..=last).map(inner).collect();
    let knot = |knot: usize| match knot {
        0 => controls[0].clone(),
        _ if knot > last => controls[count - 1].clone(),
        _ => between(&inner[knot - 1][degree - 2], &inner[knot][0], shares[knot - 1], shares[knot]),
    };
    (0..=last).map(|piece| [&[knot(piece)], &inner[piece][..], &[knot(piece + 1)]].concat()).collect()
}

impl Piece {
    fn new(leg: usize, share: f64, blocks: &[Block], bezier: &[Vec<f64>]) -> Self {
        let used: Vec<usize> =
            (0..blocks.len()).filter(|&block| bezier.iter().any(|weights| weights[block] != 0.0)).collect();
        let position = |weights: &Vec<f64>| Form {
            order: 0,
            weights: std::array::from_fn(|slot| used.get(slot).map_or(0.0, |&block| weights[block])),
        };
        let mut controls: Vec<Vec<Form>> = vec![bezier.iter().map(position).collect()];
        for degree in (1..bezier.len()).rev() {
            let slope = |pair: &[Form]| {
                let weight = |slot: usize| match (pair[0].weights[slot], pair[1].weights[slot]) {
                    (from, to) if (to - from).abs() <= ROUNDING * from.abs() => 0.0,
                    (from, to) => (to - from) * degree as f64 / share,
                };
                Form { order: pair[0].order + 1, weights: std::array::from_fn(weight) }
            };
            controls.push(controls[controls.len() - 1].windows(2).map(slope).collect());
        }
        Self { leg, share, blocks: used.into_iter().map(|block| blocks[block]).collect(), controls }
    }

    /// The derivative of this `order` at the start (0), the middle (1) or the end (2).
    pub(crate) fn at(&self, order: usize, place: usize) -> Form {
        let mut forms = self.controls[order].clone();
        let along = 0.5 * place as f64;
        for count in (1..forms.len()).rev() {
            for index in 0..count {
                let (from, to) = (forms[index].weights, forms[index + 1].weights);
                forms[index].weights = std::array::from_fn(|slot| (1.0 - along) * from[slot] + along * to[slot]);
            }
        }
        forms[0]
    }
}

impl Form {
    /// w·T^(p − r) for each block.
    #[inline]
    pub(crate) fn factors(&self, piece: &Piece, duration: f64) -> [f64; WINDOW] {
        let inverse = 1.0 / duration;
        let powers = [inverse * inverse * inverse, inverse * inverse, inverse, 1.0, duration, duration * duration];
        let mut factors = self.weights;
        factors
            .iter_mut()
            .zip(&piece.blocks)
            .for_each(|(factor, block)| *factor *= powers[(3 + block.power - self.order) as usize]);
        factors
    }
}
