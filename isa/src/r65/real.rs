//! Reals of two words: an exponent in excess 128, and a two's-complement mantissa of 24 bits, most
//! significant byte first. The value is mantissa / 2^22 * 2^(exponent - 128). Results are truncated.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Real(pub [u8; 4]);

const POINT: i32 = 22;
const BIAS: i32 = 128;

impl Real {
    /// `mantissa` times two to the power `scale`; `None` if that is too large.
    fn new(mantissa: i64, scale: i32) -> Option<Real> {
        let length = 63 - (mantissa ^ (mantissa >> 63)).leading_zeros() as i32;
        let exponent = scale + length + BIAS;
        if mantissa == 0 || exponent < 0 {
            return Some(Real([0; 4]));
        }
        let normal = if length > POINT { mantissa >> (length - POINT) } else { mantissa << (POINT - length) };
        let [.., high, middle, low] = normal.to_be_bytes();
        Some(Real([u8::try_from(exponent).ok()?, high, middle, low]))
    }

    fn parts(self) -> (i64, i32) {
        (i64::from(i32::from_be_bytes(self.0) << 8 >> 8), i32::from(self.0[0]) - BIAS - POINT)
    }

    pub fn nearest(x: f64) -> Option<Real> {
        let scale = if x == 0.0 { 0 } else { (x.abs().log2().floor() as i32).clamp(-500, 500) - POINT };
        Real::new((x / 2_f64.powi(scale)).round() as i64, scale)
    }

    pub fn of(integer: i16) -> Real {
        Real::new(integer.into(), 0).expect("every integer fits")
    }

    pub fn to_f64(self) -> f64 {
        self.parts().0 as f64 * 2_f64.powi(self.parts().1)
    }

    pub fn floor(self) -> Option<i16> {
        i16::try_from(self.to_f64().floor() as i64).ok()
    }

    pub fn negated(self) -> Option<Real> {
        Real::new(-self.parts().0, self.parts().1)
    }

    pub fn plus(self, other: Real) -> Option<Real> {
        let scale = self.parts().1.max(other.parts().1);
        let aligned = |(mantissa, own): (i64, i32)| mantissa >> (scale - own).min(63);
        Real::new(aligned(self.parts()) + aligned(other.parts()), scale)
    }

    pub fn minus(self, other: Real) -> Option<Real> {
        self.plus(other.negated()?)
    }

    pub fn times(self, other: Real) -> Option<Real> {
        let ((a, p), (b, q)) = (self.parts(), other.parts());
        Real::new(a * b / (1 << (POINT + 1)), p + q + POINT + 1)
    }

    pub fn over(self, other: Real) -> Option<Real> {
        let ((a, p), (b, q)) = (self.parts(), other.parts());
        Real::new((a << POINT).checked_div(b)?, p - q - POINT)
    }
}
