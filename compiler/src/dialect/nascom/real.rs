//! Six-byte reals: a mantissa of 40 bits, most significant byte first, and then the exponent.
//! Nothing rounds. `z80/reals.asm` must agree with this to the bit.

use crate::typed::BinaryOp;
use crate::value::{Real, Reals};

pub struct Truncating;

const BITS: i32 = 40;
/// The top bit of the mantissa is always 1, so the sign is kept in its place.
const TOP: u128 = 1 << (BITS - 1);
const BIAS: i32 = 128;

/// `mantissa` times two to the power `scale`.
#[derive(Clone, Copy)]
struct Exact {
    negative: bool,
    mantissa: u128,
    scale: i32,
}

impl Exact {
    fn of(Real(bits): Real) -> Exact {
        let (stored, exponent) = (u128::from(bits.swap_bytes() >> 24), (bits >> BITS) as i32);
        let mantissa = if exponent == 0 { 0 } else { stored | TOP };
        Exact { negative: stored & TOP != 0 && exponent != 0, mantissa, scale: exponent - BIAS - BITS }
    }

    /// Cut to 40 bits. What is too small is zero.
    fn real(self) -> Option<Real> {
        let length = 128 - self.mantissa.leading_zeros() as i32;
        let exponent = self.scale + length + BIAS;
        if length == 0 || exponent <= 0 {
            return Some(Real(0));
        }
        let stored = (self.mantissa << (128 - length) >> (128 - BITS)) & !TOP | if self.negative { TOP } else { 0 };
        u8::try_from(exponent)
            .ok()
            .map(|exponent| Real(((stored as u64) << 24).swap_bytes() | u64::from(exponent) << BITS))
    }

    /// The bits of the smaller that are shifted out are lost.
    fn plus(self, other: Exact) -> Exact {
        let scale = self.scale.max(other.scale);
        let aligned = |x: Exact| (x.mantissa >> (scale - x.scale).min(127)) as i128 * if x.negative { -1 } else { 1 };
        let sum = aligned(self) + aligned(other);
        Exact { negative: sum < 0, mantissa: sum.unsigned_abs(), scale }
    }
}

impl Truncating {
    /// `x` times ten to the power `n`.
    fn scaled(&self, x: Real, n: i32) -> Option<Real> {
        let coarse = self.nearest(format!("1e{}", n.abs() / 4 * 4).parse().ok()?);
        let power =
            (0..n.abs() % 4).try_fold(coarse?, |power, _| self.apply(BinaryOp::Multiply, power, self.float(10)))?;
        self.apply(if n < 0 { BinaryOp::Divide } else { BinaryOp::Multiply }, x, power)
    }
}

impl Reals for Truncating {
    fn size(&self) -> usize {
        6
    }

    fn parse(&self, text: &str) -> Option<Real> {
        let (digits, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
        let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len().min(99) as i32);
        let mut digits = digits.chars().filter_map(|digit| digit.to_digit(10));
        let whole = digits.try_fold(Real(0), |sum, digit| {
            self.apply(BinaryOp::Add, self.apply(BinaryOp::Multiply, sum, self.float(10))?, self.float(digit.into()))
        });
        let mut powers = [-places, exponent.parse().ok()?].into_iter();
        powers.try_fold(whole?, |x, n| (-38..=37).contains(&n).then(|| self.scaled(x, n))?)
    }

    fn nearest(&self, x: f64) -> Option<Real> {
        let (fraction, exponent) = (x.to_bits() & ((1 << 52) - 1), (x.to_bits() >> 52 & 0x7FF) as i32);
        let mantissa = u128::from(fraction | 1 << 52) + (1 << (52 - BITS));
        Exact { negative: x < 0.0, mantissa, scale: exponent - 1075 }.real()
    }

    fn float(&self, number: i64) -> Real {
        Exact { negative: number < 0, mantissa: number.unsigned_abs().into(), scale: 0 }.real().unwrap_or(Real(0))
    }

    fn negate(&self, x: Real) -> Real {
        if Exact::of(x).mantissa == 0 { x } else { Real(x.0 ^ 0x80) }
    }

    fn apply(&self, op: BinaryOp, x: Real, y: Real) -> Option<Real> {
        let (x, y) = (Exact::of(x), Exact::of(y));
        let negative = x.negative != y.negative;
        match op {
            BinaryOp::Add => x.plus(y),
            BinaryOp::Subtract => x.plus(Exact { negative: !y.negative, ..y }),
            BinaryOp::Multiply => Exact { negative, mantissa: x.mantissa * y.mantissa, scale: x.scale + y.scale },
            BinaryOp::Divide => {
                Exact { negative, mantissa: (x.mantissa << 64).checked_div(y.mantissa)?, scale: x.scale - y.scale - 64 }
            }
            _ => return None,
        }
        .real()
    }

    fn to_f64(&self, x: Real) -> f64 {
        let Exact { negative, mantissa, scale } = Exact::of(x);
        mantissa as f64 * 2_f64.powi(scale) * if negative { -1.0 } else { 1.0 }
    }

    fn digits(&self) -> usize {
        11
    }
}
