//! Standard output and standard error. Text from users cannot control the terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use log::{Level, LevelFilter};
use stabsym_base::display;
use stabsym_base::error::{Error, Result};
use stabsym_formats::tame;

/// One line on standard error.
pub fn say(prefix: &str, text: &impl Display) {
    writeln!(io::stderr(), "{prefix}{}", tame(text)).ok();
}

/// Sends the log to standard error. `RUST_LOG` overrides the level.
pub fn start_log(quiet: bool, verbose: u8) {
    let levels = [LevelFilter::Info, LevelFilter::Debug, LevelFilter::Trace];
    env_logger::Builder::new()
        .filter_level(if quiet {
            LevelFilter::Warn
        } else {
            levels[usize::from(verbose).min(2)]
        })
        .parse_default_env()
        .format(|out, record| match record.level() {
            Level::Error => writeln!(out, "error: {}", tame(record.args())),
            Level::Warn => writeln!(out, "warning: {}", tame(record.args())),
            _ => writeln!(out, "{}", tame(record.args())),
        })
        .init();
}

/// Writes to standard output.
pub fn print(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    fill(&mut out)
        .and_then(|()| out.flush())
        .map_err(Error::io(Path::new("standard output")))
}

/// One line of JSON in which every control character is escaped.
pub fn to_json(value: &impl serde::Serialize) -> Result<String> {
    let json = serde_json::to_string(value).map_err(|error| Error::Internal(error.to_string()))?;
    // JSON lets these control characters stand as they are, and terminals obey some of them.
    if !display::has_control_characters(&json) {
        return Ok(json);
    }
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c.is_control() {
            escaped += &format!("\\u{:04x}", c as u32)
        } else {
            escaped.push(c)
        }
    }
    Ok(escaped)
}

/// Writes one line of JSON to standard output.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let json = to_json(value)?;
    print(|out| writeln!(out, "{json}"))
}

/// Parses a number of seconds.
pub fn seconds(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| *seconds >= 0.0)
        .ok_or_else(|| "expected a number of seconds, 0 or more".into())
}
