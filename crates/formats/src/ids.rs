//! Numbers the vertices of a file that calls them by any numbers or names.

use std::ops::Range;

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::Result;
use stabsym_base::graph::{MAX_VERTICES, Vertex};
use stabsym_base::labels::{Label, Labels};

use super::builder::{Builder, ParsedGraph};
use super::fields::text;
use super::lines::Lines;

/// How R, pandas, Excel and databases write a missing value.
pub const MISSING: [&str; 10] = [
    "NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "None", "NULL", "null", "\\N",
];

/// The ids seen so far, numbered in the order in which they occur.
#[derive(Default)]
pub struct Ids {
    numbers: FxHashMap<i64, Vertex>,
    /// A short name lies in the table itself, which spares each look-up a cache miss.
    names: FxHashMap<CompactString, Vertex>,
    /// All ids of the graph, if the file announces more than occur in it.
    announced: Option<Range<i64>>,
    /// Whether the ids are cells of a table, in which a missing value looks like a name.
    are_cells: bool,
}

/// `name` as an integer, if it would be written back as it came. So `007` is a name.
fn integer(name: &str) -> Option<i64> {
    match name.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => name.parse().ok(),
        _ => None,
    }
}

/// A whole number that was written as a float: `3.0` by spreadsheets, `3.000e+00` by NumPy, `1e+05` by R.
pub fn whole_float(cell: &[u8]) -> Option<i64> {
    let after_point = cell.rsplit(|&byte| byte == b'.').next()?;
    let zero_fraction = after_point.len() < cell.len()
        && !after_point.is_empty()
        && after_point.iter().all(|&byte| byte == b'0');
    let has_exponent = matches!(cell, [.., b'e' | b'E', b'+', _, _]);
    if !(zero_fraction || has_exponent) || cell.contains(&b',') {
        return None;
    }
    let number = Decimal::parse(cell).ok()?;
    let whole = number.floor_at(0);
    (Decimal::new(whole, 0) == number).then_some(whole)
}

impl Ids {
    /// The ids of the `n` vertices of a graph.
    pub fn of(labels: &Labels, n: usize) -> Result<Self, String> {
        let mut ids = Self::default();
        for v in 0..n as Vertex {
            match labels.of(v) {
                Label::Number(number) => ids.number(number)?,
                Label::Name(name) => ids.exact(name)?,
            };
        }
        Ok(ids)
    }

    /// The number of ids.
    pub fn len(&self) -> usize {
        self.numbers.len() + self.names.len()
    }

    /// How many of them are no numbers.
    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    fn within_limit(v: Vertex) -> Result<Vertex, String> {
        if v as usize >= MAX_VERTICES {
            return Err(format!(
                "the file has more vertices than the limit of {MAX_VERTICES}"
            ));
        }
        Ok(v)
    }

    /// The vertex with this number, which is added if it is new.
    pub fn number(&mut self, number: i64) -> Result<Vertex, String> {
        let next = self.len() as Vertex;
        Self::within_limit(*self.numbers.entry(number).or_insert(next))
    }

    /// The vertex with exactly this id, which is added if it is new.
    #[inline]
    pub fn exact(&mut self, id: &str) -> Result<Vertex, String> {
        if let Some(number) = integer(id) {
            return self.number(number);
        }
        if let Some(&v) = self.names.get(id) {
            return Ok(v);
        }
        let next = self.len() as Vertex;
        self.names.insert(id.into(), next);
        Self::within_limit(next)
    }

    /// As [`Self::exact`], for the cell of a table: blanks around it do not count, and `3.0` is 3.
    #[inline]
    pub fn cell(&mut self, cell: &[u8]) -> Result<Vertex, String> {
        if let [b'0'..=b'9' | b'-', ..] = cell
            && let Some(number) = whole_float(cell)
        {
            return self.number(number);
        }
        self.are_cells = true;
        let name = text(cell);
        // Spreadsheets leave no-break spaces around their cells.
        match name.trim() {
            "" => self.exact(&name),
            trimmed => self.exact(trimmed),
        }
    }

    /// The vertex with exactly this id, if there is one.
    pub fn find(&self, id: &str) -> Option<Vertex> {
        match integer(id) {
            Some(number) => self.numbers.get(&number).copied(),
            None => self.names.get(id).copied(),
        }
    }

    /// The `n` consecutive numbers, from 1 or else from 0, that hold all ids, if there are such.
    pub fn range_of(&self, n: u64) -> Option<Range<i64>> {
        let first = i64::from(!self.numbers.contains_key(&0));
        let range = first..first + n as i64;
        let holds_all = self.names.is_empty() && self.numbers.keys().all(|id| range.contains(id));
        holds_all.then_some(range)
    }

    /// Makes each number in `range`, which holds all ids, a vertex.
    pub fn fill(&mut self, range: Range<i64>) {
        self.announced = Some(range);
    }

    /// A name that differs from another only in its blanks.
    fn lookalike(&self) -> Option<&CompactString> {
        let has_lookalike = |name: &&CompactString| {
            (!name.is_ascii() || name.contains("  ")) && {
                let plain = name.split_whitespace().collect::<Vec<_>>().join(" ");
                plain != name.as_str() && self.names.contains_key(plain.as_str())
            }
        };
        self.names.keys().filter(has_lookalike).min()
    }

    /// The warnings about names in `file` that may not be meant as vertices of their own.
    fn warnings(&self, file: &str) -> Vec<String> {
        let alike = self.lookalike().map(|name| {
            format!("{file}: the name {name:?} differs from another only in its blanks; they stay two vertices")
        });
        let is_vertex = |name: &&str| self.are_cells && self.names.contains_key(*name);
        let missing = MISSING.into_iter().filter(is_vertex).map(|name| {
            format!("{file}: {name:?} is read as a vertex; if it stands for a missing value, leave its cells empty")
        });
        alike.into_iter().chain(missing).collect()
    }

    /// The ids in the order in which they occurred.
    pub fn into_labels(self) -> Labels {
        if self.names.is_empty() {
            let mut numbers = vec![0; self.len()];
            for (number, v) in self.numbers {
                numbers[v as usize] = number;
            }
            return Labels::Numbers(numbers);
        }
        let mut names = vec![String::new(); self.len()];
        for (number, v) in self.numbers {
            names[v as usize] = number.to_string();
        }
        for (name, v) in self.names {
            names[v as usize] = name.into();
        }
        Labels::Names(names)
    }

    /// Builds the graph, with numbers in their own order, and names in the order of their occurrence.
    pub fn finish(self, mut builder: Builder, lines: &Lines) -> Result<ParsedGraph> {
        let warnings = self.warnings(lines.name());
        let announced = self.announced.clone();
        let n = (announced.as_ref()).map_or(self.len() as u64, |ids| (ids.end - ids.start) as u64);
        builder.declare(n, 0).map_err(|cause| lines.error(cause))?;
        let labels = match (self.into_labels(), announced) {
            // Without any id, the vertices are in their places already.
            (Labels::Numbers(numbers), Some(range)) if numbers.is_empty() => {
                Labels::From(range.start)
            }
            (Labels::Numbers(numbers), Some(range)) => {
                let place = |number: &i64| (number - range.start) as Vertex;
                builder.renumber(&numbers.iter().map(place).collect::<Vec<_>>());
                Labels::From(range.start)
            }
            (Labels::Numbers(numbers), None) => {
                let mut sorted: Vec<(i64, Vertex)> = numbers.into_iter().zip(0..).collect();
                sorted.sort_unstable();
                let mut places = vec![0; sorted.len()];
                for (&(_, v), place) in sorted.iter().zip(0..) {
                    places[v as usize] = place;
                }
                builder.renumber(&places);
                Labels::Numbers(sorted.into_iter().map(|(number, _)| number).collect())
            }
            (names, _) => names,
        };
        let mut parsed = builder.finish(lines, labels)?;
        parsed.warnings.extend(warnings);
        Ok(parsed)
    }
}
