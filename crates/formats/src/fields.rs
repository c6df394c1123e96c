//! Splitting a line of numbers into its fields.

use std::borrow::Cow;

/// The end of a cause for a line that lacks something. [`Lines::error`](crate::lines::Lines::error) keeps it
/// only if the file ends within that line, without a line end.
pub const CUT_SHORT: &str = "; is the file cut short?";

/// The fields of a line, separated by blanks or semicolons, or by commas if a comma ends the first one.
/// So `n 1 2,5` keeps its decimal comma.
#[derive(Clone)]
pub struct Fields<'a> {
    rest: &'a [u8],
    commas: bool,
}

#[inline]
fn separates(byte: u8) -> bool {
    // 0x1a ends DOS files. 0xc2 0xa0 is a no-break space.
    matches!(
        byte,
        b' ' | b'\t' | b';' | b'"' | 0x0b | 0x0c | 0x1a | 0xc2 | 0xa0
    )
}

impl<'a> Fields<'a> {
    /// Stands before the first field of `line`.
    #[inline]
    pub fn new(line: &'a [u8]) -> Self {
        let start = line
            .iter()
            .position(|&b| !separates(b))
            .unwrap_or(line.len());
        let commas = line[start..]
            .iter()
            .find(|&&b| b == b',' || (b != b'"' && separates(b)))
            == Some(&b',');
        Self {
            rest: &line[start..],
            commas,
        }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let ends = |byte: &u8| separates(*byte) || (self.commas && *byte == b',');
        let rest = &self.rest[self.rest.iter().position(|b| !ends(b))?..];
        let (mut field, rest) = rest.split_at(rest.iter().position(ends).unwrap_or(rest.len()));
        self.rest = rest;
        while let [start @ .., b','] = field {
            field = start;
        }
        if field.is_empty() {
            self.next()
        } else {
            Some(field)
        }
    }
}

/// Whether a line holds nothing but separators, as a spreadsheet's empty row does.
pub fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|&b| separates(b) || b == b',')
}

/// Whether a line starts with `#`, `%` or `//`.
pub fn is_comment(line: &[u8]) -> bool {
    matches!(
        line.trim_ascii_start(),
        [b'#' | b'%', ..] | [b'/', b'/', ..]
    )
}

/// A field as a count or id, capped at 2^60. That is past every limit, and still safe to add or double.
#[inline]
pub fn natural(field: &[u8]) -> Option<u64> {
    let digits = field.strip_prefix(b"+").unwrap_or(field);
    let value = digits.iter().try_fold(0u64, |value, &b| {
        b.is_ascii_digit()
            .then(|| (10 * value + u64::from(b - b'0')).min(1 << 60))
    });
    value.filter(|_| !digits.is_empty())
}

/// As [`natural`], with the cause of failure. `what` names the field.
#[inline]
pub fn expect_natural(field: Option<&[u8]>, what: &str) -> Result<u64, String> {
    let field = field.ok_or_else(|| format!("{what} is missing{CUT_SHORT}"))?;
    natural(field).ok_or_else(|| format!("{what} must be a whole number, not {}", quoted(field)))
}

/// Bytes as text: UTF-8 if they are, else Windows-1252, which extends Latin-1.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(
        |_| {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
        },
        Cow::from,
    )
}

/// The start of a field, fit for a message.
pub fn quoted(field: &[u8]) -> String {
    stabsym_base::display::quoted(&text(field))
}
