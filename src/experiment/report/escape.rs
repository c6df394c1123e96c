//! Users' text inside HTML and SVG.

use stabsym_formats::tame;

/// `text`, safe between tags and in quoted attributes.
pub fn escape(text: &str) -> String {
    html_escape::encode_quoted_attribute(&tame(text)).into()
}
