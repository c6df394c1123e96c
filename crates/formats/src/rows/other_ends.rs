//! Other columns than the first two that could be the ends of a table's edges.
//!
//! The two ends of a graph's edges share values, and seldom make a loop or repeat a pair. Among numbers that proves
//! little, since weights overlap with ids by chance. So numbers get a warning, and only names lead to a refusal.

use super::column::{Column, Kind, is_counter, whole};
use super::header::{self, Pair};
use super::table::{CLEAR_OVERLAP, Doubt, SIGNIFICANT_ROWS, Table};

/// The most columns that are compared with each other.
const COMPARED_COLUMNS: usize = 8;
/// Two columns are no ends if more than 1 / this of the rows make a loop or repeat a pair.
const ROWS_PER_FAULT: usize = 10;

impl Table<'_> {
    /// The two columns of names, other than the usual ends, that have the most names in common, and their overlap.
    fn columns_of_names(&self) -> Option<(Pair, f64)> {
        let count = self.width.min(self.start + COMPARED_COLUMNS);
        let columns: Vec<Column> = (0..count).map(|place| self.column(place)).collect();
        let named = || (self.start..count).filter(|&place| columns[place].kind == Kind::Word);
        let usual = self.usual_ends();
        let (best, overlap) = named()
            .flat_map(|first| named().map(move |second| (first, second)))
            .filter(|&pair| pair.0 < pair.1 && pair != usual)
            .map(|pair| (pair, columns[pair.0].overlap(&columns[pair.1])))
            .max_by(|one, other| one.1.total_cmp(&other.1))?;
        let is_settled =
            self.first.meets(&self.second) && (self.header.is_some() || best.0 > usual.1);
        (overlap > 0.0 && !is_settled).then_some((best, overlap))
    }

    /// Whether the first column could number the rows.
    fn has_row_numbers(&self) -> bool {
        let (first, second, third) = (&self.first, &self.second, &self.third);
        if !first.is_distinct() || third.kind == Kind::Fraction {
            return false;
        }
        let names_follow =
            second.kind == Kind::Word && third.kind == Kind::Word && third.values.len() > 2;
        if self.is_called(self.start, header::is_row_number)
            || (names_follow && first.kind != Kind::Word)
        {
            return true;
        }
        let rows = self.rows.len();
        let has_gaps = first.is_rising() && second.meets(third) && rows >= SIGNIFICANT_ROWS;
        let counts = is_counter(first.cells.iter().copied()) || has_gaps;
        if !counts || second.kind != third.kind || third.values.len() < 2 {
            return false;
        }
        // The first column of a path or tree with weights counts up too.
        let is_chain = |from: &Column, to: &Column| from.cells[1..] == to.cells[..rows - 1];
        let is_path = is_chain(first, second) && !is_chain(second, third);
        let mut edges = first.cells.iter().zip(&second.cells);
        let is_tree = edges.all(|(child, parent)| whole(parent) < whole(child))
            && first.overlap(second) > CLEAR_OVERLAP.max(2.0 * second.overlap(third));
        let faults = second.loops(third) + second.repeats(third);
        let is_faulty = first.meets(second) && ROWS_PER_FAULT * faults > rows;
        first.loops(second) > 0 || !(is_path || is_tree || is_faulty)
    }

    /// Whether the header calls the first column an id, and the cells confirm that it holds no vertices.
    fn has_edge_ids(&self) -> bool {
        let (first, second, third) = (&self.first, &self.second, &self.third);
        let only_it_makes_loops = first.loops(second) > 0 && second.loops(third) == 0;
        self.is_called(self.start, header::is_row_number)
            && (first.kind != second.kind
                || only_it_makes_loops
                || !self.is_called(self.start, header::may_be_vertex))
    }

    /// Whether the first column could hold times or weights, since the next two make a cleaner graph.
    fn has_quantity_first(&self) -> bool {
        let (first, second, third) = (&self.first, &self.second, &self.third);
        let share_more = second.overlap(third) >= CLEAR_OVERLAP.max(2.0 * first.overlap(second));
        let repeats_pairs = first.repeats(second) > second.repeats(third);
        // The centre of a star is apart from its leaves too, but those are all different.
        let is_apart = first.kind != second.kind || (!first.meets(second) && !second.is_distinct());
        second.kind == third.kind
            && share_more
            && (repeats_pairs || is_apart)
            && second.loops(third) <= first.loops(second)
    }

    /// The second column could hold the kind of each edge, as in SIF.
    fn kinds_in_middle(&self) -> Option<Doubt> {
        let (first, second, third) = (&self.first, &self.second, &self.third);
        if second.kind != Kind::Word || first.kind != third.kind || first.meets(second) {
            return None;
        }
        let has_few_values = second.values.len() < third.values.len();
        let is_constant = has_few_values && second.values.len() == 1;
        let overlaps = !second.is_distinct() && first.overlap(third) >= CLEAR_OVERLAP;
        let is_clear = (has_few_values && first.meets(third))
            || overlaps
            || (is_constant && third.values.len() > SIGNIFICANT_ROWS);
        let choice = self.two_pairs((self.start, self.start + 2), self.usual_ends());
        let text = format!(
            "{choice}; `--format sif` reads Cytoscape's rows of a vertex, a kind of edge and its neighbours"
        );
        // A star with its centre in the middle and a weight behind it looks the same, but for the names.
        let refuses = is_clear
            && self.header.is_none()
            && (third.kind == Kind::Word || (overlaps && !first.is_distinct() && has_few_values));
        (is_clear || is_constant).then(|| Doubt::new(refuses, text))
    }

    /// Another pair of columns that fits as well as the usual one.
    pub fn other_ends(&self) -> Option<Doubt> {
        let usual = self.usual_ends();
        let next = (usual.1, usual.1 + 1);
        if self.width <= next.1 {
            return None;
        } else if let Some(doubt) = self.kinds_in_middle() {
            return Some(doubt);
        }
        let (pair, refuses) = match self.columns_of_names() {
            Some((pair, overlap)) => {
                let is_likelier = pair.0 <= usual.1 && !self.first.meets(&self.second);
                let is_clear =
                    overlap >= CLEAR_OVERLAP && self.header.is_none() && self.rows.len() > 3;
                let is_no_vertex = self.first.kind != self.second.kind
                    || self.has_edge_ids()
                    || self.is_called(usual.0, header::is_measure);
                (pair, is_likelier && (is_clear || is_no_vertex))
            }
            None if self.is_called(next.1, header::is_measure) => return None,
            None if self.has_row_numbers() => (next, self.has_edge_ids()),
            None if self.has_quantity_first() => {
                (next, self.is_called(usual.0, header::is_measure))
            }
            None => return None,
        };
        let text = self.with_advice_on_names(self.two_pairs(pair, usual));
        Some(Doubt::new(refuses, text))
    }
}
