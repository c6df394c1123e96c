//! Exact decimal numbers.

use std::fmt;

use super::fields::quoted;

/// Any more, and a weight of 1 would not fit.
pub const MAX_PLACES: u32 = 18;

/// `digits / 10^places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// The number without its decimal point.
    pub digits: i64,
    /// How many digits follow the point.
    pub places: u32,
}

impl Decimal {
    /// Reads `12`, `-0.5`, `1e-3` or `2,5`, without trailing zeros. The error is the cause, in words.
    pub fn parse(field: &[u8]) -> Result<Self, String> {
        let not_a_number = || format!("{} is not a finite number", quoted(field));
        let too_long = || {
            format!(
                "{} has too many digits to be held exactly (the limit is 18)",
                quoted(field)
            )
        };
        let text = str::from_utf8(field)
            .map_err(|_| not_a_number())?
            .replace('\u{2212}', "-");
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| not_a_number())?;
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
        let all = format!("{whole}{fraction}");
        if all.is_empty() || !all.bytes().all(|b| b.is_ascii_digit()) {
            return Err(not_a_number());
        }
        if unsigned.contains(',')
            && fraction.len() == 3
            && (1..=3).contains(&whole.len())
            && whole != "0"
        {
            return Err(format!(
                "{} could be {all} or {whole}.{fraction}; write it without a comma",
                quoted(field)
            ));
        }
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self {
                digits: 0,
                places: 0,
            });
        }
        let shift = i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
        let factor = u32::try_from(shift.max(0))
            .ok()
            .and_then(|shift| 10i64.checked_pow(shift));
        let digits = significant
            .parse::<i64>()
            .ok()
            .zip(factor)
            .and_then(|(digits, factor)| digits.checked_mul(factor));
        let digits = digits
            .filter(|_| -shift <= MAX_PLACES.into())
            .ok_or_else(too_long)?;
        Ok(Self {
            digits: if mantissa.starts_with('-') {
                -digits
            } else {
                digits
            },
            places: (-shift).max(0) as u32,
        })
    }

    /// Whether it is larger than `other`.
    pub fn exceeds(self, other: Self) -> bool {
        self.floor_at(MAX_PLACES) > other.floor_at(MAX_PLACES)
    }

    /// The number times `10^places`, rounded down.
    pub fn floor_at(self, places: u32) -> i128 {
        (i128::from(self.digits) * 10i128.pow(places)).div_euclid(10i128.pow(self.places))
    }
}

impl std::ops::Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            digits: -self.digits,
            ..self
        }
    }
}

impl std::str::FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text.as_bytes())
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let padded = format!(
            "{:01$}",
            self.digits.unsigned_abs(),
            self.places as usize + 1
        );
        let (whole, fraction) = padded.split_at(padded.len() - self.places as usize);
        let (sign, fraction) = (
            if self.digits < 0 { "-" } else { "" },
            fraction.trim_end_matches('0'),
        );
        write!(
            out,
            "{sign}{whole}{}{fraction}",
            if fraction.is_empty() { "" } else { "." }
        )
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

    #[test]
    fn spellings_of_numbers() {
        let cases = [
            ("12", "12"),
            ("-0.50", "-0.5"),
            ("1e-3", "0.001"),
            ("+1.5E3", "1500"),
            ("2,5", "2.5"),
            (".5", "0.5"),
        ];
        for (written, read) in cases
            .into_iter()
            .chain([("0e99", "0"), ("1.000000000000000000000000", "1")])
        {
            assert_eq!(written.parse::<Decimal>().unwrap().to_string(), read);
        }
        for bad in [
            "NaN",
            "inf",
            "",
            "-",
            "1e",
            "1.2.3",
            "1e40",
            "1e-19",
            "1,234",
            "9223372036854775808",
            "1e2147483647",
        ] {
            assert!(bad.parse::<Decimal>().is_err(), "{bad}");
        }
    }
}
