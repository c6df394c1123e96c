//! Declaring, reading and setting parameters.

use std::ffi::c_char;
use std::fmt::Debug;
use std::ptr::null_mut;
use std::str::FromStr;

use russcip::ffi;
use stabsym_base::error::Result;

use super::ffi_call::{c_string, call, raw, rust_string};
use super::handles::Scip;

const MAX_REAL: f64 = 1e20;

/// A parameter's value, with the values that it may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// A switch.
    Bool(bool),
    /// An integer, and its least and greatest values.
    Int(i32, i32, i32),
    /// A number from 0 to 1e20, which is infinite to SCIP.
    Real(f64),
    /// A letter, and all that are allowed.
    Char(char, &'static str),
}

/// A parameter of ours.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name in settings files.
    pub name: &'static str,
    /// Its default.
    pub default: Value,
    /// What it does.
    pub help: &'static str,
}

// The error of each of these four says what was expected.

fn parse_switch(text: &str) -> Result<bool, String> {
    let on = text.to_lowercase().parse();
    on.map_err(|_| "TRUE or FALSE".to_owned())
}

fn parse_number<T: FromStr + PartialOrd + Debug>(
    text: &str,
    least: T,
    most: T,
) -> Result<T, String> {
    let value = text.parse().ok();
    let allowed = value.filter(|value| (&least..=&most).contains(&value));
    allowed.ok_or_else(|| format!("a number from {least:?} to {most:?}"))
}

fn parse_real(text: &str, least: f64, most: f64) -> Result<f64, String> {
    // SCIP writes its largest number rounded up, and must read that back.
    let finite = |value: f64| value.clamp(f64::MIN, f64::MAX).to_string();
    parse_number(&text.parse().map_or(text.to_owned(), finite), least, most)
}

/// An empty `allowed` allows every letter.
fn parse_letter(text: &str, allowed: &str) -> Result<char, String> {
    match text.as_bytes() {
        &[letter] if allowed.is_empty() || allowed.contains(text) => Ok(letter.into()),
        _ => Err(format!("one of the letters {allowed:?}")),
    }
}

/// Says that the parameter `name` takes what is `expected`, and not `text`.
pub fn bad_value(name: &str, expected: &str, text: &str) -> String {
    format!("{name} takes {expected}, not {text:?}")
}

/// Says that there is no parameter `name`.
pub fn unknown_parameter(name: &str) -> String {
    format!("unknown parameter {name:?}")
}

impl Value {
    /// Reads another value of the same parameter. The error says what was expected.
    pub fn parse(self, text: &str) -> Result<Self, String> {
        Ok(match self {
            Self::Bool(_) => Self::Bool(parse_switch(text)?),
            Self::Int(_, least, most) => Self::Int(parse_number(text, least, most)?, least, most),
            Self::Real(_) => Self::Real(parse_real(text, 0.0, MAX_REAL)?),
            Self::Char(_, allowed) => Self::Char(parse_letter(text, allowed)?, allowed),
        })
    }
}

impl Scip {
    /// Makes `parameter` known.
    pub fn declare(self, parameter: &Parameter) -> Result<()> {
        let texts = [parameter.name, parameter.help].map(c_string);
        let scip = self.0;
        let name = texts[0].as_ptr();
        let help = texts[1].as_ptr();
        match parameter.default {
            Value::Bool(on) => call!(SCIPaddBoolParam(
                scip,
                name,
                help,
                null_mut(),
                0,
                on.into(),
                None,
                null_mut()
            )),
            Value::Int(value, least, most) => {
                call!(SCIPaddIntParam(
                    scip,
                    name,
                    help,
                    null_mut(),
                    0,
                    value,
                    least,
                    most,
                    None,
                    null_mut()
                ))
            }
            Value::Real(value) => {
                call!(SCIPaddRealParam(
                    scip,
                    name,
                    help,
                    null_mut(),
                    0,
                    value,
                    0.0,
                    MAX_REAL,
                    None,
                    null_mut()
                ))
            }
            Value::Char(letter, allowed) => {
                let allowed = c_string(allowed);
                call!(SCIPaddCharParam(
                    scip,
                    name,
                    help,
                    null_mut(),
                    0,
                    letter as c_char,
                    allowed.as_ptr(),
                    None,
                    null_mut()
                ))
            }
        }
    }

    fn parameter(self, name: &str) -> Option<*mut ffi::SCIP_PARAM> {
        Some(raw!(SCIPgetParam(self.0, c_string(name).as_ptr())))
            .filter(|parameter| !parameter.is_null())
    }

    /// Whether the parameter exists.
    pub fn has_parameter(self, name: &str) -> bool {
        self.parameter(name).is_some()
    }

    /// A switch; off if it does not exist.
    pub fn flag(self, name: &str) -> bool {
        self.parameter(name)
            .is_some_and(|parameter| raw!(SCIPparamGetBool(parameter)) != 0)
    }

    /// An integer parameter; -1 if it does not exist.
    pub fn int(self, name: &str) -> i32 {
        self.parameter(name)
            .map_or(-1, |parameter| raw!(SCIPparamGetInt(parameter)))
    }

    /// A real parameter; infinite if it does not exist.
    pub fn real(self, name: &str) -> f64 {
        self.parameter(name)
            .map_or(f64::INFINITY, |parameter| raw!(SCIPparamGetReal(parameter)))
    }

    /// A letter parameter; a space if it does not exist.
    pub fn letter(self, name: &str) -> char {
        self.parameter(name).map_or(' ', |parameter| {
            raw!(SCIPparamGetChar(parameter)) as u8 as char
        })
    }

    /// Sets a parameter from its text in a settings file. The error is the cause, in words.
    pub fn set(self, name: &str, text: &str) -> Result<(), String> {
        let parameter = self
            .parameter(name)
            .ok_or_else(|| unknown_parameter(name))?;
        let changed = match raw!(SCIPparamGetType(parameter)) {
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_BOOL => {
                parse_switch(text).map(|on| call!(SCIPchgBoolParam(self.0, parameter, on.into())))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_INT => parse_number(
                text,
                raw!(SCIPparamGetIntMin(parameter)),
                raw!(SCIPparamGetIntMax(parameter)),
            )
            .map(|value| call!(SCIPchgIntParam(self.0, parameter, value))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_LONGINT => parse_number(
                text,
                raw!(SCIPparamGetLongintMin(parameter)),
                raw!(SCIPparamGetLongintMax(parameter)),
            )
            .map(|value| call!(SCIPchgLongintParam(self.0, parameter, value))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_REAL => parse_real(
                text,
                raw!(SCIPparamGetRealMin(parameter)),
                raw!(SCIPparamGetRealMax(parameter)),
            )
            .map(|value| call!(SCIPchgRealParam(self.0, parameter, value))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_CHAR => {
                let allowed = rust_string(raw!(SCIPparamGetCharAllowedValues(parameter)));
                parse_letter(text, &allowed)
                    .map(|letter| call!(SCIPchgCharParam(self.0, parameter, letter as c_char)))
            }
            _ => Ok(call!(SCIPchgStringParam(
                self.0,
                parameter,
                c_string(text).as_ptr()
            ))),
        };
        let changed = changed.map_err(|expected| bad_value(name, &expected, text))?;
        changed.map_err(|_| format!("SCIP refuses {text:?} for {name}"))
    }

    /// Applies a line `emphasis: KIND [LEVEL]`. The error is the cause, in words.
    pub fn emphasise(self, words: &[&str]) -> Result<(), String> {
        // In the order of SCIP_PARAMEMPHASIS. Its three phases have no name in files.
        const KINDS: [&str; 12] = [
            "default",
            "cpsolver",
            "easycip",
            "feasibility",
            "hardlp",
            "optimality",
            "counter",
            "",
            "",
            "",
            "numerics",
            "benchmark",
        ];
        let place = |names: &[&str], word: &str| {
            names
                .iter()
                .position(|name| *name == word)
                .map(|at| at as u32)
        };
        let level = words
            .get(1)
            .and_then(|word| place(&["default", "aggressive", "fast", "off"], word));
        let applied = match (words, level) {
            (["heuristics", _], Some(level)) => Some(call!(SCIPsetHeuristics(self.0, level, 1))),
            (["presolving", _], Some(level)) => Some(call!(SCIPsetPresolving(self.0, level, 1))),
            (["separating", _], Some(level)) => Some(call!(SCIPsetSeparating(self.0, level, 1))),
            ([kind], _) => place(&KINDS, kind).map(|kind| call!(SCIPsetEmphasis(self.0, kind, 1))),
            _ => None,
        };
        applied
            .and_then(Result::ok)
            .ok_or_else(|| format!("unknown emphasis {:?}", words.join(" ")))
    }
}
