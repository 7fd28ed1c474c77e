//! The kinds of limit on the tool.
//!
//! Each is one type that implements `Kind`, and one line of `as_kind`. Planners, the proof and the report know only
//! [`ToolKind`], which hands their questions on.

use kinetempo_numeric::{Real, Taylor};

use crate::{Quantity, Size, Tip};

/// A value that the tool's motion has at each instant, and that must stay within ± a limit.
trait Kind {
    /// 1 for a speed, which grows in proportion as the motion runs faster, and 2 if it depends on the acceleration.
    const ORDER: usize;

    /// The speed that it is the rate of, if any. It then has a sign, which jumps where that speed touches zero.
    const RATE_OF: Option<Quantity> = None;

    /// Whether it is a derivative of the distance that the tip travels, which a tool path knows without the joints.
    const OF_TRAVEL: bool = false;

    /// How many rows stand for it. A value that is not linear in s̈ and ṡ² needs several, as a polygon for a circle.
    const ROWS: u8 = 1;

    fn value<R: Real>(tip: &Tip<'_, R>) -> R;

    /// Along a path, where `tip` moves as at a steady ṡ of 1: the [a, b, c] of the row with this `index`. That is a·ṡ
    /// for a speed, and else a·s̈ + b·ṡ² + c. If every row keeps the limit, the value does.
    fn row<R: Real>(tip: &Tip<'_, R>, index: u8) -> [R; 3];

    /// Proven bounds on the value's size over a cell of time, before any slowness.
    fn enclosure<R: Real>(tip: &Tip<'_, Taylor<R>>) -> Size<R>;
}

/// Evaluates `$body` with `$Kind` as the type of `$quantity`. A `dyn Kind` could not be generic over scalars.
macro_rules! as_kind {
    ($quantity:expr, $Kind:ident => $body:expr) => {
        as_kind!($quantity, $Kind => $body, [ToolSpeed, ToolAcceleration])
    };
    ($quantity:expr, $Kind:ident => $body:expr, [$($name:ident),*]) => {
        match $quantity {
            $(Quantity::$name => {
                type $Kind = $name;
                $body
            })*
            _ => unreachable!("each quantity of the tool has a kind"),
        }
    };
}

/// The speed of the tip's origin: √(v·v).
struct ToolSpeed;

impl Kind for ToolSpeed {
    const ORDER: usize = 1;
    const OF_TRAVEL: bool = true;

    #[inline(always)]
    fn value<R: Real>(tip: &Tip<'_, R>) -> R {
        tip.speed_squared.sqrt() * tip.slowness
    }

    #[inline(always)]
    fn row<R: Real>(tip: &Tip<'_, R>, _: u8) -> [R; 3] {
        let zero = tip.slowness.constant(0.0);
        [Self::value(tip), zero, zero]
    }

    #[inline(always)]
    fn enclosure<R: Real>(tip: &Tip<'_, Taylor<R>>) -> Size<R> {
        Size::of_root(tip.speed_squared)
    }
}

/// The rate of that speed: v·a/√(v·v). At rest it is the rate of leaving, ‖a‖.
struct ToolAcceleration;

impl Kind for ToolAcceleration {
    const ORDER: usize = 2;
    const RATE_OF: Option<Quantity> = Some(Quantity::ToolSpeed);
    const OF_TRAVEL: bool = true;

    #[inline(always)]
    fn value<R: Real>(tip: &Tip<'_, R>) -> R {
        /// The tip is at rest if its speed is below what its acceleration builds in so many seconds.
        const STILL: f64 = 1e-9;
        /// Above this speed it moves all the same. By the parameter of a tiny path, the acceleration has any size.
        const MOVING: f64 = 1e-6;
        let (speed, whole) = (tip.speed_squared.sqrt(), tip.acceleration.inner(&tip.acceleration).sqrt());
        let still = (whole * STILL).min(whole.constant(MOVING));
        still.if_less(speed, tip.velocity.inner(&tip.acceleration) / speed, whole)
    }

    #[inline(always)]
    fn row<R: Real>(tip: &Tip<'_, R>, _: u8) -> [R; 3] {
        [tip.speed_squared.sqrt(), Self::value(tip), tip.slowness.constant(0.0)]
    }

    /// The quotient cannot be enclosed near rest. But it is never above ‖a‖, and tends to that as the tip comes to rest.
    #[inline(always)]
    fn enclosure<R: Real>(tip: &Tip<'_, Taylor<R>>) -> Size<R> {
        let whole = Size::of_root(tip.acceleration.inner(&tip.acceleration)).most;
        Size::of_quotient(tip.velocity.inner(&tip.acceleration), tip.speed_squared, whole)
    }
}

/// Any kind of limit on the tool, and one of its rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToolKind {
    quantity: Quantity,
    row: u8,
}

impl ToolKind {
    /// The kind of `quantity` with its first row, if it is the tool's.
    #[inline]
    pub fn of(quantity: Quantity) -> Option<Self> {
        Quantity::OF_THE_TOOL.contains(&quantity).then_some(Self { quantity, row: 0 })
    }

    /// What is limited.
    pub fn quantity(self) -> Quantity {
        self.quantity
    }

    /// 1 for a speed, and 2 if it depends on the acceleration.
    #[inline]
    pub fn order(self) -> usize {
        as_kind!(self.quantity, K => K::ORDER)
    }

    /// The speed that it is the rate of, if any.
    #[inline]
    pub fn rate_of(self) -> Option<Self> {
        as_kind!(self.quantity, K => K::RATE_OF).and_then(Self::of)
    }

    /// Whether it is a derivative of the distance that the tip travels.
    #[inline]
    pub fn is_of_travel(self) -> bool {
        as_kind!(self.quantity, K => K::OF_TRAVEL)
    }

    /// Whether its limit may differ from move to move, so that it is multiplied by the move's slowness.
    #[inline]
    pub fn is_by_move(self) -> bool {
        self.is_of_travel() && self.order() == 1
    }

    /// The same kind with each of its rows.
    pub fn with_each_row(self) -> impl Iterator<Item = Self> + Clone {
        (0..as_kind!(self.quantity, K => K::ROWS)).map(move |row| Self { row, ..self })
    }

    /// The value that is limited.
    #[inline(always)]
    pub fn value<R: Real>(self, tip: &Tip<'_, R>) -> R {
        as_kind!(self.quantity, K => K::value(tip))
    }

    /// The [a, b, c] of a·ṡ for a speed, and else of a·s̈ + b·ṡ² + c, where `tip` moves as at a steady ṡ of 1.
    #[inline(always)]
    pub fn row<R: Real>(self, tip: &Tip<'_, R>) -> [R; 3] {
        as_kind!(self.quantity, K => K::row(tip, self.row))
    }

    /// Proven bounds on the value's size over a cell of time, before any slowness.
    #[inline(always)]
    pub fn enclosure<R: Real>(self, tip: &Tip<'_, Taylor<R>>) -> Size<R> {
        as_kind!(self.quantity, K => K::enclosure(tip))
    }
}
