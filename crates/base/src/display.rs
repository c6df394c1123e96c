//! Showing text from users, so that it cannot control a terminal or reorder a line.

use std::fmt::Display;

/// `text` with its control characters spelled out.
pub fn tame(text: impl Display) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.to_string()
        .chars()
        .map(|c| {
            if c.is_control() || reorders(c) {
                c.escape_default().to_string()
            } else {
                c.into()
            }
        })
        .collect()
}

/// Whether `text` has a control character. It is quick on ASCII, as a result can be tens of megabytes.
pub fn has_control_characters(text: &str) -> bool {
    if text.is_ascii() {
        // Without an early exit, the compiler vectorises the loop.
        text.bytes()
            .fold(false, |found, byte| found | byte.is_ascii_control())
    } else {
        text.contains(char::is_control)
    }
}

/// The start of `text` in quotes, for a message about it.
pub fn quoted(text: &str) -> String {
    const SHOWN_CHARACTERS: usize = 40;
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
