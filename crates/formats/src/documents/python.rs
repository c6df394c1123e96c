//! Turns what Python prints into JSON: tuples and sets, single quotes, bare names, `NaN`, and calls such as
//! `EdgeView([...])` or `np.int64(3)`. Each value stays on its line.

use stabsym_base::error::Result;

use super::document::{Document, check_depth};
use crate::rows::cells::closing_bracket;

/// A bracket that is open.
enum Open {
    /// A list, tuple or set, which starts at this place in the JSON.
    List(usize),
    Dictionary,
    /// The brackets of a call, which are left out of the JSON.
    Call,
}

#[derive(Default)]
struct Translator {
    json: String,
    open: Vec<Open>,
    /// Whether a value has just ended, so that a comma must precede the next.
    after_value: bool,
    /// Where that value starts in the JSON.
    value_start: usize,
    outermost_values: usize,
}

/// `line` without `name =` or `Name(` at its start.
fn without_name(line: &[u8]) -> &[u8] {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphabetic() || b"._".contains(byte);
    let name = line.iter().take_while(is_in_name).count();
    match &line[name..] {
        call @ [b'(', b'[' | b'{', ..] => call,
        rest if name > 0 && rest.trim_ascii_start().starts_with(b"=") => {
            rest.trim_ascii_start()[1..].trim_ascii_start()
        }
        _ => line,
    }
}

/// Whether `lines`, which are neither blank nor comments, are JSON or Python values, not rows that start with one.
pub fn opens(lines: &[&[u8]]) -> bool {
    let Some(first) = lines.first().map(|line| without_name(line.trim_ascii())) else {
        return false;
    };
    let [opener @ (b'[' | b'{' | b'('), inside @ ..] = first else {
        return false;
    };
    let Some(close) = closing_bracket(first) else {
        return matches!(
            inside.trim_ascii_start(),
            [] | [b'[' | b'{' | b'(' | b'"' | b'\'', ..]
        ) || inside.contains(&b',') && inside[0].is_ascii_digit()
            || inside.ends_with(b",");
    };
    let rest = first[close + 1..].trim_ascii();
    let next_is_alike = lines
        .get(1)
        .is_none_or(|line| line.trim_ascii_start().first() == Some(opener));
    next_is_alike
        && (rest.is_empty()
            || rest.ends_with(b",")
            || (lines.len() == 1 && rest.starts_with(b", ")))
}

/// The string that `text` holds up to its closing `quote`, and what follows that.
fn string(text: &str, quote: char) -> Option<(String, &str)> {
    let mut string = String::new();
    let mut characters = text.chars();
    loop {
        match characters.next().filter(|&character| character != '\n')? {
            end if end == quote => return Some((string, characters.as_str())),
            '\\' => match characters.next()? {
                'n' => string.push('\n'),
                't' => string.push('\t'),
                kind @ ('x' | 'u') => {
                    let (digits, rest) =
                        characters
                            .as_str()
                            .split_at_checked(if kind == 'x' { 2 } else { 4 })?;
                    let code = u32::from_str_radix(digits, 16).ok()?;
                    // Half of a surrogate pair stays as it is written, which keeps names apart.
                    string +=
                        &char::from_u32(code).map_or_else(|| format!("\\u{digits}"), String::from);
                    characters = rest.chars();
                }
                other @ ('\\' | '"' | '\'' | '/') => string.push(other),
                other => string.extend(['\\', other]),
            },
            character => string.push(character),
        }
    }
}

fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Translator {
    fn start_value(&mut self) {
        if std::mem::take(&mut self.after_value) {
            self.json.push(',');
        }
        self.outermost_values +=
            usize::from(self.open.iter().all(|open| matches!(open, Open::Call)));
        self.value_start = self.json.len();
    }

    fn scalar(&mut self, json: &str) {
        self.start_value();
        self.json += json;
        self.after_value = true;
    }

    fn close(&mut self) -> Result<(), String> {
        match self
            .open
            .pop()
            .ok_or("a bracket closes that was never opened")?
        {
            Open::List(start) => {
                self.json.push(']');
                self.value_start = start;
            }
            Open::Dictionary => self.json.push('}'),
            Open::Call => return Ok(()),
        }
        self.after_value = true;
        Ok(())
    }

    /// Makes the last value a key, and the set around it a dictionary.
    fn colon(&mut self) -> Result<(), String> {
        let around = self.open.last_mut().filter(|_| self.after_value);
        match around.ok_or("a colon stands outside a dictionary")? {
            Open::Dictionary => {}
            Open::Call => return Err("a colon stands outside a dictionary".into()),
            around @ &mut Open::List(start) => {
                self.json.replace_range(start..=start, "{");
                *around = Open::Dictionary;
            }
        }
        let key = self.json.split_off(self.value_start);
        if key.starts_with('"') {
            self.json += &key;
        } else if key.starts_with('[') {
            self.json += &json_string(&super::json_values::tuple_name(&key));
        } else {
            self.json += &json_string(&key);
        }
        self.json.push(':');
        self.after_value = false;
        Ok(())
    }

    /// Takes the bare word at the start of `text`, and returns what follows it.
    fn word<'a>(&mut self, text: &'a str) -> Result<&'a str, String> {
        let is_number = |word: &str| serde_json::from_str::<serde_json::Number>(word).is_ok();
        let ends_word = |c: char| "()[]{},:;=\n".contains(c);
        // NumPy prints numbers without commas, and `1.` for 1.0.
        let first = &text[..text
            .find(|c: char| ends_word(c) || c.is_whitespace())
            .unwrap_or(text.len())];
        if is_number(first.trim_end_matches('.')) {
            self.scalar(first.trim_end_matches('.'));
            return Ok(&text[first.len()..]);
        }
        let (word, rest) = text.split_at(text.find(ends_word).unwrap_or(text.len()));
        if let Some(arguments) = rest.strip_prefix('(') {
            self.open.push(Open::Call);
            return Ok(arguments);
        } else if let Some(value) = rest.strip_prefix('=').filter(|_| self.open.is_empty()) {
            return Ok(value);
        }
        match word.trim_end() {
            "" => return Err("an equals sign stands within brackets".into()),
            "..." => return Err("`...` stands for a part that was not printed".into()),
            "None" | "null" | "NaN" | "nan" | "Infinity" | "-Infinity" => self.scalar("null"),
            "True" | "true" => self.scalar("true"),
            "False" | "false" => self.scalar("false"),
            name => self.scalar(&json_string(name)),
        }
        Ok(rest)
    }

    /// Takes what stands at the start of `text`, which is `first`, and returns what follows it.
    fn step<'a>(&mut self, first: char, text: &'a str) -> Result<&'a str, String> {
        check_depth(self.open.len())?;
        let rest = &text[first.len_utf8()..];
        match first {
            '\n' => self.json.push('\n'),
            '#' if self.open.is_empty() => {
                return Ok(rest.find('\n').map_or("", |end| &rest[end..]));
            }
            ',' | ';' => {}
            _ if first.is_whitespace() => {}
            '{' if rest.trim_start().starts_with('}') => {
                self.start_value();
                self.open.push(Open::Dictionary);
                self.json.push('{');
            }
            '(' | '[' | '{' => {
                self.start_value();
                self.open.push(Open::List(self.json.len()));
                self.json.push('[');
            }
            ')' | ']' | '}' => self.close()?,
            ':' => self.colon()?,
            '"' | '\'' => {
                let (string, rest) =
                    string(rest, first).ok_or("a quote is never closed; is the file cut short?")?;
                self.scalar(&json_string(&string));
                return Ok(rest);
            }
            _ => return self.word(text),
        }
        Ok(rest)
    }
}

/// `document` as JSON. Several values, such as one pair on each line, become a list, and so does a single tuple.
pub fn to_json(document: &Document) -> Result<Document> {
    let mut translator = Translator::default();
    let mut rest = document.text.as_str();
    while let Some(first) = rest.chars().next() {
        document.stop.check()?;
        let place = document.text.len() - rest.len();
        rest = translator
            .step(first, rest)
            .map_err(|cause| document.error(place, cause))?;
    }
    if !translator.open.is_empty() {
        return Err(document.error(
            document.text.len(),
            "the file is cut short: a bracket is never closed",
        ));
    }
    let is_tuple = document.text.trim_start().starts_with('(');
    let json = if translator.outermost_values == 1 && !is_tuple {
        translator.json
    } else {
        format!("[{}]", translator.json)
    };
    Ok(document.translated(json))
}
