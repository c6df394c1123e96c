//! Other columns than the first two that could be the ends of a table's edges.
//!
//! The evidence is that the two ends of a graph's edges share values, and seldom make a loop or repeat a pair.

use super::column::{Column, Kind, is_counter, whole};
use super::header::{self, Pair};
use super::table::{CLEAR_OVERLAP, SPACED_NAMES, TELLING_ROWS, Table};

/// So many columns are compared with each other.
const COMPARED_COLUMNS: usize = 8;
/// Columns are no ends if more than one row in so many makes a loop or repeats a pair.
const ROWS_PER_FAULT: usize = 10;

/// The two columns of names, other than the usual ends, that have the most names in common.
fn columns_of_names(table: &Table) -> Option<Pair> {
    let count = table.width.min(table.start + COMPARED_COLUMNS);
    let columns: Vec<Column> = (0..count).map(|place| table.column(place)).collect();
    let overlap = |(first, second): Pair| columns[first].overlap(&columns[second]);
    let named = || (table.start..count).filter(|&place| columns[place].kind == Kind::Word);
    let pairs = named().flat_map(|first| named().map(move |second| (first, second)));
    let usual = table.usual_ends();
    let rivals = pairs.filter(|&pair| pair.0 < pair.1 && pair != usual);
    let best = rivals.max_by(|&one, &other| overlap(one).total_cmp(&overlap(other)))?;
    let is_settled = overlap(usual) > 0.0 && (table.header.is_some() || best.0 > usual.1);
    (overlap(best) > 0.0 && !is_settled).then_some(best)
}

/// Whether each row starts where the one above it ends, as those of a path do.
fn is_chain(from: &Column, to: &Column) -> bool {
    from.cells
        .iter()
        .skip(1)
        .zip(&to.cells)
        .all(|(start, end)| start == end)
}

/// Whether the first column could number the rows.
fn has_row_numbers(table: &Table, [first, second, third]: &[Column; 3]) -> bool {
    if !first.is_distinct() || third.kind == Kind::Fraction {
        return false;
    }
    let is_called_so = table.name(table.start).is_some_and(header::is_row_number);
    let names_follow =
        second.kind == Kind::Word && third.kind == Kind::Word && third.values.len() > 2;
    if is_called_so || (names_follow && !first.meets(second)) {
        return true;
    }
    let rows = table.rows.len();
    let has_gaps = first.is_rising() && second.meets(third) && rows >= TELLING_ROWS;
    let counts = is_counter(first.cells.iter().copied()) || has_gaps;
    if !counts || second.kind != third.kind || third.values.len() < 2 {
        return false;
    }
    // The first column of a path or tree with weights counts up too.
    let is_path = is_chain(first, second) && !is_chain(second, third);
    let has_earlier_parent = |(child, parent): (&&[u8], &&[u8])| whole(parent) < whole(child);
    let is_tree = first
        .cells
        .iter()
        .zip(&second.cells)
        .all(has_earlier_parent)
        && first.overlap(second) > CLEAR_OVERLAP.max(2.0 * second.overlap(third));
    let faults = second.loops(third) + second.repeats(third);
    let is_faulty = first.meets(second) && ROWS_PER_FAULT * faults > rows;
    first.loops(second) > 0 || !(is_path || is_tree || is_faulty)
}

/// Whether the first column could hold times or weights, since the next two make a cleaner graph.
fn has_quantity_first([first, second, third]: &[Column; 3]) -> bool {
    let share_more = second.overlap(third) >= CLEAR_OVERLAP.max(2.0 * first.overlap(second));
    let repeats_pairs = first.repeats(second) > second.repeats(third);
    // The centre of a star is apart from its leaves too, but those are all different.
    let is_apart = first.kind != second.kind || (!first.meets(second) && !second.is_distinct());
    second.kind == third.kind
        && share_more
        && (repeats_pairs || is_apart)
        && second.loops(third) <= first.loops(second)
}

/// Whether the second column could hold the kind of each edge, as in SIF.
fn has_kinds_in_middle(table: &Table, [first, second, third]: &[Column; 3]) -> bool {
    if second.kind != Kind::Word || first.kind != third.kind || first.meets(second) {
        return false;
    }
    let has_few_values = second.values.len() < third.values.len();
    let is_bare_names = third.kind == Kind::Word && table.header.is_none();
    first.overlap(third) >= CLEAR_OVERLAP
        || (has_few_values && (second.values.len() == 1 || is_bare_names))
}

/// The refusal, if another pair of columns fits as well as the usual one.
pub fn doubt(table: &Table) -> Option<String> {
    let usual = table.usual_ends();
    let third = usual.1 + 1;
    if table.width <= third {
        return None;
    }
    let columns = table.first_three();
    let is_sif = has_kinds_in_middle(table, &columns);
    let rival = match columns_of_names(table) {
        Some(pair) => pair,
        None if table.name(third).is_some_and(header::is_measure) => return None,
        None if has_quantity_first(&columns) || has_row_numbers(table, &columns) => {
            (usual.1, third)
        }
        None if is_sif => (usual.0, third),
        None => return None,
    };
    let refusal = table.two_pairs(rival, usual);
    let is_spaced = columns[0].kind == Kind::Word && !table.sample.dialect.splitter.is_delimited();
    Some(match table.header {
        None if is_sif => format!(
            "{refusal}; `--format sif` reads Cytoscape's rows of a vertex, a kind of edge and its neighbours"
        ),
        None if is_spaced => format!("{refusal}; {SPACED_NAMES}"),
        _ => refusal,
    })
}
