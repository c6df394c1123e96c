//! Declaring, reading and setting parameters.

use std::ffi::c_char;
use std::ptr::null_mut;

use russcip::ffi;

use super::ffi_call::{c_string, call, raw, rust_string};
use super::handles::Scip;
use crate::error::Result;

/// A parameter's default, with the values that it may take.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// A switch.
    Bool(bool),
    /// An integer, and its least value.
    Int(i32, i32),
    /// A number that is not negative.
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
            Value::Int(value, least) => {
                call!(SCIPaddIntParam(
                    scip,
                    name,
                    help,
                    null_mut(),
                    0,
                    value,
                    least,
                    i32::MAX,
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
                    1e20,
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
        fn within<T: std::str::FromStr + PartialOrd + std::fmt::Debug>(
            text: &str,
            least: T,
            most: T,
        ) -> Result<T, String> {
            let value = text
                .parse()
                .ok()
                .filter(|value| (&least..=&most).contains(&value));
            value.ok_or_else(|| format!("a number from {least:?} to {most:?}"))
        }
        let parameter = self
            .parameter(name)
            .ok_or_else(|| format!("unknown parameter {name:?}"))?;
        let changed = match raw!(SCIPparamGetType(parameter)) {
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_BOOL => (text.to_lowercase().parse::<bool>())
                .map_err(|_| "TRUE or FALSE".to_owned())
                .map(|on| call!(SCIPchgBoolParam(self.0, parameter, on.into()))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_INT => within(
                text,
                raw!(SCIPparamGetIntMin(parameter)),
                raw!(SCIPparamGetIntMax(parameter)),
            )
            .map(|value| call!(SCIPchgIntParam(self.0, parameter, value))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_LONGINT => within(
                text,
                raw!(SCIPparamGetLongintMin(parameter)),
                raw!(SCIPparamGetLongintMax(parameter)),
            )
            .map(|value| call!(SCIPchgLongintParam(self.0, parameter, value))),
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_REAL => {
                // SCIP writes its largest number rounded up, and must read that back.
                let text = text.parse().map_or(text.to_owned(), |value: f64| {
                    value.clamp(f64::MIN, f64::MAX).to_string()
                });
                within(
                    &text,
                    raw!(SCIPparamGetRealMin(parameter)),
                    raw!(SCIPparamGetRealMax(parameter)),
                )
                .map(|value| call!(SCIPchgRealParam(self.0, parameter, value)))
            }
            ffi::SCIP_ParamType_SCIP_PARAMTYPE_CHAR => {
                let allowed = rust_string(raw!(SCIPparamGetCharAllowedValues(parameter)));
                match text.as_bytes() {
                    &[letter] if allowed.is_empty() || allowed.contains(text) => {
                        Ok(call!(SCIPchgCharParam(self.0, parameter, letter as c_char)))
                    }
                    _ => Err(format!("one of the letters {allowed:?}")),
                }
            }
            _ => Ok(call!(SCIPchgStringParam(
                self.0,
                parameter,
                c_string(text).as_ptr()
            ))),
        };
        let changed =
            changed.map_err(|expected| format!("{name} takes {expected}, not {text:?}"))?;
        changed.map_err(|_| format!("SCIP refuses {text:?} for {name}"))
    }

    /// Applies a line `emphasis: KIND [LEVEL]`. The error is the cause, in words.
    pub fn emphasise(self, words: &[&str]) -> Result<(), String> {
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
