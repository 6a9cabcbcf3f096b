//! The integer operators that are not the usual ones. The compiler folds with these too.

/// Only 15 bits of the magnitude are kept.
#[inline]
pub fn multiply(a: i16, b: i16) -> i16 {
    let magnitude = (a.unsigned_abs().wrapping_mul(b.unsigned_abs()) & 0x7FFF) as i16;
    if (a < 0) == (b < 0) { magnitude } else { -magnitude }
}

#[inline]
pub fn divide(a: i16, b: i16) -> Option<i16> {
    (b != 0).then(|| if a == i16::MIN && b.unsigned_abs() > 0x4000 { 0 } else { a.wrapping_div(b) })
}

/// By the sign of the difference, which is wrong once they are 32768 apart.
#[inline]
pub fn is_less(a: i16, b: i16) -> bool {
    a.wrapping_sub(b) < 0
}

/// A negative count shifts the other way, and only the low byte of its magnitude counts.
#[inline]
pub fn shift(a: i16, count: i16, left: bool) -> i16 {
    let (bits, steps) = (a as u16, u32::from(count.unsigned_abs() & 0xFF));
    if left == (count >= 0) { bits.checked_shl(steps) } else { bits.checked_shr(steps) }.unwrap_or(0) as i16
}
