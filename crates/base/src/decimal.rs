//! Exact decimal numbers of any length.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use crate::display;
use crate::error::Error;

/// The most digits on either side of the point. The exact expansion of a float has up to 1,074.
const MAX_DIGITS: i64 = 1100;

/// An exact decimal number of any length. It is read from text and written as text.
///
/// ```
/// # mod stabsym { pub use stabsym_base::{decimal::Decimal, error::Error}; }
/// use stabsym::Decimal;
///
/// let weight: Decimal = "2.50".parse()?;
/// assert_eq!(weight.to_string(), "2.5");
/// assert!(weight < Decimal::from(3));
/// # Ok::<(), stabsym::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decimal {
    /// The number is `digits / 10^places`.
    digits: BigInt,
    places: i32,
}

impl Decimal {
    /// `digits / 10^places`. Negative places count the zeros that follow the digits.
    #[doc(hidden)]
    pub fn new(digits: i64, places: i32) -> Self {
        Self {
            digits: digits.into(),
            places,
        }
    }

    /// Reads `12`, `-0.5`, `1e-3` or `2,5`, without trailing zeros. The error is the cause, in words.
    #[doc(hidden)]
    pub fn parse(field: &[u8]) -> Result<Self, String> {
        let quoted = || display::quoted(&String::from_utf8_lossy(field));
        let not_a_number = || format!("{} is not a finite number", quoted());
        let text = str::from_utf8(field).map_err(|_| not_a_number())?;
        if let Ok(whole) = text.parse() {
            return Ok(Self::new(whole, 0));
        }
        let text = text.replace('\u{2212}', "-");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| not_a_number())?;
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
        let all = format!("{whole}{fraction}");
        if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(not_a_number());
        }
        let like_thousands = fraction.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
        if unsigned.contains(',') && like_thousands {
            return Err(format!(
                "{} could be {all} or {whole}.{fraction}; write it without a comma",
                quoted()
            ));
        }

        let without_trailing_zeros = all.trim_end_matches('0');
        let significant = without_trailing_zeros.trim_start_matches('0');
        if significant.is_empty() {
            return Ok(Self::default());
        }
        let places = without_trailing_zeros.len() as i64 - whole.len() as i64 - i64::from(exponent);
        if places > MAX_DIGITS || significant.len() as i64 - places > MAX_DIGITS {
            return Err(format!(
                "{} has more digits than the limit of {MAX_DIGITS} on each side of the point",
                quoted()
            ));
        }
        let size: BigInt = significant.parse().map_err(|_| not_a_number())?;
        let negative = mantissa.starts_with('-');
        Ok(Self {
            digits: if negative { -size } else { size },
            places: places as i32,
        })
    }

    /// The places that are enough to write it.
    #[doc(hidden)]
    pub fn places(&self) -> i32 {
        self.places
    }

    /// Whether it is below zero.
    #[doc(hidden)]
    pub fn is_negative(&self) -> bool {
        self.digits.sign() == Sign::Minus
    }

    /// The number without its sign.
    #[doc(hidden)]
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The number times `10^places`, rounded down, and cut to the range of an `i64`.
    #[doc(hidden)]
    pub fn floor_at(&self, places: i32) -> i64 {
        let nearest = if self.is_negative() {
            -i64::MAX
        } else {
            i64::MAX
        };
        i64::try_from(self.digits_at(places)).map_or(nearest, |floor| floor.max(-i64::MAX))
    }

    /// As [`Self::floor_at`], but rounded up.
    #[doc(hidden)]
    pub fn ceiling_at(&self, places: i32) -> i64 {
        -(-self).floor_at(places)
    }

    /// The number times `10^places`, rounded down.
    fn digits_at(&self, places: i32) -> BigInt {
        let power = || BigInt::from(10).pow(places.abs_diff(self.places));
        match places.cmp(&self.places) {
            Ordering::Equal => self.digits.clone(),
            Ordering::Greater => &self.digits * power(),
            Ordering::Less => self.digits.div_floor(&power()),
        }
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let places = self.places.max(other.places);
        self.digits_at(places).cmp(&other.digits_at(places))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        Decimal {
            digits: -&self.digits,
            places: self.places,
        }
    }
}

impl Add<&Self> for Decimal {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        let places = self.places.max(other.places);
        Self {
            digits: self.digits_at(places) + other.digits_at(places),
            places,
        }
    }
}

impl Sub<&Self> for Decimal {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self.add(&-other)
    }
}

impl Sum for Decimal {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + &term)
    }
}

impl std::str::FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text.as_bytes()).map_err(Error::Invalid)
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self::new(whole, 0)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places.max(0);
        let size = self.digits_at(places).magnitude().to_string();
        let padded = format!("{size:0>width$}", width = places as usize + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places as usize);
        let fraction = fraction.trim_end_matches('0');
        let sign = if self.is_negative() { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        write!(out, "{sign}{whole}{point}{fraction}")
    }
}

/// A JSON number with every digit, never a rounded float.
impl serde::Serialize for Decimal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::value::RawValue::from_string(self.to_string())
            .map_err(serde::ser::Error::custom)?
            .serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Decimal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<serde_json::value::RawValue>::deserialize(deserializer)?
            .get()
            .parse()
            .map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn spellings_of_numbers() {
        let cases = [
            ("12", "12"),
            ("-0.50", "-0.5"),
            ("1e-3", "0.001"),
            ("+1.5E3", "1500"),
            ("2,5", "2.5"),
            (".5", "0.5"),
            ("0e99", "0"),
            ("1.000000000000000000000000", "1"),
            ("5.687873767131173e-04", "0.0005687873767131173"),
            ("1e+20", "100000000000000000000"),
        ];
        for (written, read) in cases {
            assert_eq!(number(written).to_string(), read);
        }
        for bad in [
            "NaN",
            "inf",
            "",
            "-",
            "1e",
            "1.2.3",
            "1,234",
            "1e2147483647",
        ] {
            assert!(bad.parse::<Decimal>().is_err(), "{bad}");
        }
    }

    #[test]
    fn sums_are_exact_and_rounding_has_its_direction() {
        let sum = number("1e+20") + &number("1e-20") - &number("1");
        assert_eq!(sum.to_string(), "99999999999999999999.00000000000000000001");
        assert_eq!((sum.floor_at(-19), sum.ceiling_at(-19)), (9, 10));
        assert_eq!(
            (sum.floor_at(0), (-&sum).floor_at(0)),
            (i64::MAX, -i64::MAX)
        );
        let negative = number("-0.25");
        assert_eq!((negative.floor_at(1), negative.ceiling_at(1)), (-3, -2));
        assert_eq!(Decimal::new(2500, 3), number("2.5"));
    }
}
