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
