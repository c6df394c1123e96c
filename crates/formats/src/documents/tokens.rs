//! The words, strings and marks of GML and DOT.

use std::borrow::Cow;

use stabsym_base::error::{Error, Result};

use super::document::Document;
use crate::fields::quoted;

/// Which of the two languages a text is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Gml,
    Dot,
}

/// One token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// A bare word or number.
    Word(&'a str),
    /// A string, without its quotes and escapes.
    Text(Cow<'a, str>),
    /// DOT's `--` or `->`.
    Arrow,
    /// Any other character.
    Mark(char),
    /// The end of the file.
    End,
}

/// A cursor over the tokens of a document.
pub struct Tokens<'a> {
    document: &'a Document,
    language: Language,
    /// What follows the current token.
    rest: &'a str,
    /// The place at which the current token starts.
    place: usize,
    /// The token that is next to be taken.
    pub current: Token<'a>,
}

/// `text` without the blanks and comments at its start.
fn skip_blanks_and_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_ascii_whitespace());
        let (comment, end) = if text.starts_with('#') || text.starts_with("//") {
            (text, "\n")
        } else if let Some(inside) = text.strip_prefix("/*") {
            // The star that opens a comment cannot also close it, as in `/*/`.
            (inside, "*/")
        } else {
            return text;
        };
        text = comment.split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// The length of the word at the start of a DOT text. Beyond DOT's own rules, `1e-3` is one word.
fn dot_word(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_number = matches!(bytes, [b'0'..=b'9' | b'.' | b'-', ..]);
    let belongs = |at: usize| match bytes[at] {
        b'-' | b'+' => {
            let may_have_sign = at == 0 || (is_number && bytes[at - 1].eq_ignore_ascii_case(&b'e'));
            may_have_sign && matches!(bytes.get(at + 1), Some(b'0'..=b'9' | b'.'))
        }
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..),
    };
    (0..bytes.len()).take_while(|&at| belongs(at)).count()
}

/// The DOT string that `text` holds up to its closing quote, and the length that it takes with that quote.
fn dot_string(text: &str) -> Option<(String, usize)> {
    let mut string = String::new();
    let mut characters = text.char_indices();
    loop {
        match characters.next()? {
            (at, '"') => return Some((string, at + 1)),
            (_, '\\') => match characters.next()?.1 {
                '"' => string.push('"'),
                '\n' => {}
                other => string.extend(['\\', other]),
            },
            (_, character) => string.push(character),
        }
    }
}

/// The length of DOT's `<...>` at the start of `text`.
fn html_string(text: &str) -> Option<usize> {
    let mut depth = 0;
    let close = text.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    });
    close.map(|at| at + 1)
}

/// The token at the start of `text` with its length; `None` for a string that is never closed.
fn first_token(text: &str, language: Language) -> Option<(Token<'_>, usize)> {
    let Some(first) = text.chars().next() else {
        return Some((Token::End, 0));
    };
    let word = match language {
        Language::Gml => text
            .find([' ', '\t', '\n', '\r', '[', ']', '"'])
            .unwrap_or(text.len()),
        Language::Dot => dot_word(text),
    };
    Some(match (language, first) {
        _ if word > 0 => (Token::Word(&text[..word]), word),
        (Language::Gml, '"') => {
            let (string, _) = text[1..].split_once('"')?;
            (
                Token::Text(html_escape::decode_html_entities(string)),
                string.len() + 2,
            )
        }
        (Language::Dot, '"') => {
            let (string, length) = dot_string(&text[1..])?;
            (Token::Text(string.into()), length + 1)
        }
        (Language::Dot, '<') => {
            let length = html_string(text)?;
            (Token::Text(text[1..length - 1].into()), length)
        }
        _ if text.starts_with("--") || text.starts_with("->") => (Token::Arrow, 2),
        _ => (Token::Mark(first), first.len_utf8()),
    })
}

impl<'a> Tokens<'a> {
    /// Stands at the first token.
    pub fn new(document: &'a Document, language: Language) -> Result<Self> {
        let mut tokens = Self {
            document,
            language,
            rest: &document.text,
            place: 0,
            current: Token::End,
        };
        tokens.take()?;
        Ok(tokens)
    }

    /// Takes the current token.
    pub fn take(&mut self) -> Result<Token<'a>> {
        self.document.stop.check()?;
        let text = skip_blanks_and_comments(self.rest);
        self.place = self.document.text.len() - text.len();
        let (token, length) = first_token(text, self.language)
            .ok_or_else(|| self.error("a quote is never closed; is the file cut short?"))?;
        self.rest = &text[length..];
        Ok(std::mem::replace(&mut self.current, token))
    }

    /// Takes the current token if it is `mark`.
    pub fn take_mark(&mut self, mark: char) -> Result<bool> {
        let matches = self.current == Token::Mark(mark);
        if matches {
            self.take()?;
        }
        Ok(matches)
    }

    /// Takes the current token if it is the word `keyword`, in capitals or not.
    pub fn take_keyword(&mut self, keyword: &str) -> Result<bool> {
        let matches =
            matches!(self.current, Token::Word(word) if word.eq_ignore_ascii_case(keyword));
        if matches {
            self.take()?;
        }
        Ok(matches)
    }

    /// Takes a word or a string, which is `what`.
    pub fn take_text(&mut self, what: &str) -> Result<Cow<'a, str>> {
        let text = match &mut self.current {
            Token::Word(word) => Cow::Borrowed(*word),
            Token::Text(text) => std::mem::take(text),
            _ => return Err(self.expected(what)),
        };
        self.take()?;
        Ok(text)
    }

    /// The line of the current token.
    pub fn line(&self) -> u64 {
        self.document.line(self.place)
    }

    /// An error at the current token.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.document.error(self.place, cause)
    }

    /// An error at `line`.
    pub fn error_at(&self, line: u64, cause: String) -> Error {
        Error::input(self.document.name(), Some(line), cause)
    }

    /// The error that the current token is not `what`.
    pub fn expected(&self, what: &str) -> Error {
        let found = &self.document.text[self.place..self.document.text.len() - self.rest.len()];
        match self.current {
            Token::End => self.error(format!("the file is cut short: it ends before {what}")),
            _ => self.error(format!("expected {what}, not {}", quoted(found.as_bytes()))),
        }
    }
}
