//! A file's own names for its vertices.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::graph::Vertex;

/// The ids of all vertices.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Labels {
    /// Consecutive numbers, from this one.
    From(i64),
    /// Any integers.
    Numbers(Vec<i64>),
    /// Any text.
    Names(Vec<String>),
}

/// The id of one vertex. [`read`](crate::read) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(untagged)]
pub enum Label<'a> {
    /// An integer.
    Number(i64),
    /// Text.
    Name(&'a str),
}

impl Labels {
    /// The id of `v`.
    pub fn of(&self, v: Vertex) -> Label<'_> {
        match self {
            Self::From(first) => Label::Number(first + i64::from(v)),
            Self::Numbers(numbers) => Label::Number(numbers[v as usize]),
            Self::Names(names) => Label::Name(&names[v as usize]),
        }
    }

    /// The ids of the graph whose vertex `i` is `order[i]`.
    pub fn arranged(&self, order: &[Vertex]) -> Self {
        match self {
            Self::From(first) => {
                Self::Numbers(order.iter().map(|&v| first + i64::from(v)).collect())
            }
            Self::Numbers(numbers) => {
                Self::Numbers(order.iter().map(|&v| numbers[v as usize]).collect())
            }
            Self::Names(names) => {
                Self::Names(order.iter().map(|&v| names[v as usize].clone()).collect())
            }
        }
    }

    /// The vertices in the order of their names, if they have names.
    pub fn sorted_names(&self) -> Option<Vec<Vertex>> {
        let Self::Names(names) = self else {
            return None;
        };
        // The first bytes settle most comparisons, without a look at the name itself.
        let prefix = |name: &String| {
            let bytes = name
                .bytes()
                .chain(std::iter::repeat(0))
                .take(size_of::<u128>());
            bytes.fold(0u128, |prefix, byte| prefix << 8 | u128::from(byte))
        };
        let mut keyed: Vec<(u128, Vertex)> = names.iter().map(prefix).zip(0..).collect();
        let name = |v: Vertex| &names[v as usize];
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| name(a.1).cmp(name(b.1))));
        Some(keyed.into_iter().map(|(_, v)| v).collect())
    }

    /// A function from an id, as text, to its vertex among the first `n`.
    pub fn index(&self, n: usize) -> impl Fn(&str) -> Option<Vertex> + '_ {
        let listed: FxHashMap<String, Vertex> = match self {
            Self::From(_) => FxHashMap::default(),
            Self::Numbers(numbers) => numbers.iter().map(i64::to_string).zip(0..).collect(),
            Self::Names(names) => names.iter().cloned().zip(0..).collect(),
        };
        move |id| match self {
            Self::From(first) => {
                let v = Vertex::try_from(id.parse::<i64>().ok()?.checked_sub(*first)?).ok()?;
                ((v as usize) < n).then_some(v)
            }
            _ => listed.get(id).copied(),
        }
    }
}

/// One word: a name that is not plain becomes a JSON string, in which no control character is left.
impl fmt::Display for Label<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Name(name) if is_plain(name) => out.write_str(name),
            Self::Name(name) => {
                out.write_str("\"")?;
                for c in name.chars() {
                    match c {
                        '"' | '\\' => write!(out, "\\{c}")?,
                        _ if c.is_control() => write!(out, "\\u{:04x}", c as u32)?,
                        _ => write!(out, "{c}")?,
                    }
                }
                out.write_str("\"")
            }
        }
    }
}

/// `c` and `s` open other kinds of line in a solution file.
fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "_-.".contains(c))
        && !matches!(name, "c" | "s")
}
