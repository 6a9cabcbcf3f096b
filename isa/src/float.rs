//! Reals of four bytes with 24 bits of precision. Results are rounded to the nearest, and ties to
//! even. There are no infinities, what is too small is zero, and zero has no sign.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Float {
    /// IEEE 754's single.
    Ieee,
    /// A sign, seven bits of exponent in two's complement, and a fraction with no hidden bit.
    Amd9511,
}

impl Float {
    /// `None` if it is too large.
    pub fn pack(self, x: f64) -> Option<u32> {
        if x.abs() < 1e-60 || !x.is_finite() {
            return x.is_finite().then_some(0);
        }
        // The value is a fraction of 24 bits, from a half up to one, times a power of two.
        let exponent = (x.to_bits() >> 52 & 0x7FF) as i32 - 1022;
        let rounded = (x.abs() * 2_f64.powi(24 - exponent)).round_ties_even() as u32;
        let (fraction, exponent) = if rounded >> 24 == 0 { (rounded, exponent) } else { (rounded >> 1, exponent + 1) };
        let sign = u32::from(x < 0.0) << 31;
        match (self, exponent) {
            (Float::Ieee, -125..=128) => Some(sign | ((exponent + 126) as u32) << 23 | fraction & 0x7F_FFFF),
            (Float::Amd9511, -64..=63) => Some(sign | (exponent as u32 & 0x7F) << 24 | fraction),
            _ => (exponent < 0).then_some(0),
        }
    }

    pub fn value(self, bits: u32) -> f64 {
        let (fraction, exponent) = match self {
            Float::Ieee if bits >> 23 & 0xFF == 0 => return 0.0,
            Float::Ieee => (bits & 0x7F_FFFF | 0x80_0000, (bits >> 23 & 0xFF) as i32 - 126),
            Float::Amd9511 => (bits & 0xFF_FFFF, (bits << 1) as i32 >> 25),
        };
        f64::from(fraction) * 2_f64.powi(exponent - 24) * if bits >> 31 == 0 { 1.0 } else { -1.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::Float;

    #[test]
    fn the_bits_are_those_of_the_data_sheets() {
        assert_eq!([0.1, -0.375, 1e19].map(|x| Float::Amd9511.pack(x)), [Some(0x7DCC_CCCD), Some(0xFFC0_0000), None]);
        assert_eq!(Float::Amd9511.value(0x07C9_0000), 100.5);
        assert_eq!(Float::Ieee.pack(-0.1), Some((-0.1_f32).to_bits()));
    }
}
