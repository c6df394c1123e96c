//! Walking through JSON without building it in memory. Each value is a slice of the text, so it knows its line,
//! and its numbers keep all their digits.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess};
use serde_json::value::RawValue;
use stabsym_base::error::{Error, Result};

use super::document::{Document, check_depth};
use crate::fields::quoted;
use crate::ids::whole_float;

/// One value of a document.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    document: &'a Document,
    text: &'a str,
}

/// Calls `visit` with each element of a list, or each member of an object with its name.
struct Walker<'a, 'f> {
    document: &'a Document,
    visit: &'f mut dyn FnMut(String, Json<'a>) -> Result<()>,
    /// What `visit` last returned.
    result: Result<()>,
}

impl<'a> Walker<'a, '_> {
    fn step<E: de::Error>(&mut self, name: String, value: &'a RawValue) -> Result<(), E> {
        let document = self.document;
        let value = Json {
            document,
            text: value.get(),
        };
        self.result = document
            .stop
            .check()
            .and_then(|()| (self.visit)(name, value));
        self.result
            .as_ref()
            .map_err(|_| E::custom("stopped"))
            .copied()
    }
}

impl<'a> de::Visitor<'a> for &mut Walker<'a, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(value) = list.next_element()? {
            self.step(String::new(), value)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some((name, value)) = object.next_entry()? {
            self.step(name, value)?;
        }
        Ok(())
    }
}

/// The name of a vertex that is a list in JSON: the tuple as Python prints it, such as `(0, 'a')`.
pub fn tuple_name(list: &str) -> String {
    fn spell(value: &serde_json::Value) -> String {
        match value {
            serde_json::Value::Array(items) => {
                let items: Vec<String> = items.iter().map(spell).collect();
                format!(
                    "({}{})",
                    items.join(", "),
                    if items.len() == 1 { "," } else { "" }
                )
            }
            serde_json::Value::String(text) => {
                format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
            }
            other => other.to_string(),
        }
    }
    serde_json::from_str(list).map_or_else(|_| list.into(), |value| spell(&value))
}

/// Refuses brackets that are nested too deeply.
pub fn check_nesting(document: &Document) -> Result<()> {
    let mut depth = 0usize;
    let mut in_string = false;
    let mut bytes = document.text.bytes().enumerate();
    while let Some((place, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            b'[' | b'{' if !in_string => {
                depth += 1;
                check_depth(depth).map_err(|cause| document.error(place, cause))?;
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

impl<'a> Json<'a> {
    /// The value that `document` holds.
    pub fn root(document: &'a Document) -> Result<Self> {
        let invalid = |error: serde_json::Error| {
            Error::input(
                document.name(),
                Some(error.line() as u64),
                format!("this is not valid JSON: {error}"),
            )
        };
        let value: &RawValue = serde_json::from_str(&document.text).map_err(invalid)?;
        Ok(Self {
            document,
            text: value.get(),
        })
    }

    /// Whether it is a list.
    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    /// Whether it is an object.
    pub fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    /// Whether it is `null`.
    pub fn is_null(self) -> bool {
        self.text == "null"
    }

    /// Its digits, if it is a number.
    pub fn number(self) -> Option<&'a str> {
        matches!(self.text.as_bytes(), [b'0'..=b'9' | b'-', ..]).then_some(self.text)
    }

    /// Its value, if it is a whole number.
    pub fn integer(self) -> Option<i64> {
        let number = self.number()?;
        number
            .parse()
            .ok()
            .or_else(|| whole_float(number.as_bytes()))
    }

    /// A string without its quotes and escapes, or anything else as it is written.
    pub fn text(self) -> Cow<'a, str> {
        let plain = serde_json::from_str::<&str>(self.text).map(Cow::Borrowed);
        (plain.or_else(|_| serde_json::from_str(self.text).map(Cow::Owned)))
            .unwrap_or(Cow::Borrowed(self.text))
    }

    /// The id of the vertex that it names.
    pub fn id(self) -> Result<Cow<'a, str>> {
        if self.is_object() || self.is_null() {
            return Err(self.unexpected("a vertex"));
        }
        Ok(match self.integer() {
            Some(number) => number.to_string().into(),
            None if self.is_list() => tuple_name(self.text).into(),
            None => self.text(),
        })
    }

    /// Calls `visit` with each member of an object and its name, or with each element of a list and no name.
    pub fn each(self, mut visit: impl FnMut(String, Self) -> Result<()>) -> Result<()> {
        let mut walker = Walker {
            document: self.document,
            visit: &mut visit,
            result: Ok(()),
        };
        let walked = serde_json::Deserializer::from_str(self.text).deserialize_any(&mut walker);
        walker.result?;
        walked.map_err(|_| self.unexpected("a list or an object"))
    }

    /// The first members or elements, up to `most` of them. Other values have none.
    pub fn first(self, most: usize) -> Vec<(String, Self)> {
        let mut found = Vec::new();
        if self.is_list() || self.is_object() {
            let collect = |name, value| {
                found.push((name, value));
                if found.len() < most {
                    Ok(())
                } else {
                    Err(Error::Invalid(String::new()))
                }
            };
            // The error only ends the walk.
            _ = self.each(collect);
        }
        found
    }

    /// The line on which it starts.
    pub fn line(self) -> u64 {
        self.document
            .line(self.text.as_ptr().addr() - self.document.text.as_ptr().addr())
    }

    /// An error at its line.
    pub fn error(self, cause: impl fmt::Display) -> Error {
        Error::input(self.document.name(), Some(self.line()), cause)
    }

    /// The error that it is not `what`.
    pub fn unexpected(self, what: &str) -> Error {
        self.error(format!(
            "expected {what}, not {}",
            quoted(self.text.as_bytes())
        ))
    }
}
