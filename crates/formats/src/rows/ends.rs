//! Which two columns of a table hold the ends of its edges.

use super::cells::Row;
use super::column::{Column, Kind};
use super::counts::Konect;
use super::header::{self, Pair};
use super::heading::Heading;
use super::sample::{Entry, Sample};
use super::table::{CLEAR_OVERLAP, Table};
use crate::format::Hints;

/// The columns that the user named.
fn chosen(wanted: &[String; 2], header: Option<&Row>, rows: &[Entry]) -> Result<Pair, String> {
    let first = header::find(header, &wanted[0])?;
    let second = header::find(header, &wanted[1])?;
    let widest = rows.iter().map(|row| row.cells.len()).max();
    if first == second {
        Err("`--columns` names the same column twice".into())
    } else if let Some(width) = widest.filter(|&width| first.max(second) >= width) {
        Err(format!(
            "there is no column {}; the rows have {width}",
            first.max(second) + 1
        ))
    } else {
        Ok((first, second))
    }
}

/// The number of columns at the left that are empty, or an index without a name.
fn index_columns(header: Option<&Row>, rows: &[Entry]) -> usize {
    let is_index = |&place: &usize| match header {
        Some(header) => header.get(place).is_some_and(header::is_index),
        None => !rows.is_empty() && rows.iter().all(|row| row.cells.get(place) == Some(b"")),
    };
    (0..).take_while(is_index).count()
}

/// The ends by the names of twin columns, such as `gene1` and `gene2`.
fn twin_ends(table: &Table, header: &Row) -> Result<Option<Pair>, String> {
    let usual = table.usual_ends();
    let is_quantity = |&(first, second): &Pair| {
        let column = table.column(first);
        let has_own_fractions =
            column.kind == Kind::Fraction && column.overlap(&table.column(second)) < CLEAR_OVERLAP;
        header::is_measure(&header[first]) || has_own_fractions
    };
    let mut twins = header::twins(header);
    twins.retain(|pair| pair == &usual || !is_quantity(pair));
    let Some(&earliest) = twins.first() else {
        return Ok(None);
    };
    let (first, second) = (table.column(usual.0), table.column(usual.1));
    let follows_row_number = earliest == (usual.1, usual.1 + 1)
        && first.is_distinct()
        && (header::is_row_number(&header[usual.0]) || !first.meets(&second));
    if earliest == usual || follows_row_number || (twins.len() == 1 && earliest.0 == usual.0) {
        return Ok(Some(earliest));
    }
    let takes_a_usual_end = earliest.0 <= usual.1;
    if !takes_a_usual_end && first.meets(&second) {
        return Ok(None);
    }
    // In PLINK's tables, the pair for individuals has as many values as that for families, and comes after it.
    let likeliest = twins
        .iter()
        .copied()
        .max_by_key(|pair| table.column(pair.0).values.len());
    let rival = likeliest.unwrap_or(earliest);
    let other = if twins.len() > 1 && earliest != rival {
        earliest
    } else {
        usual
    };
    Err(table.two_pairs(rival, other))
}

/// The ends by the header, if it names them.
fn named_ends(table: &Table, heading: &Heading) -> Result<Option<Pair>, String> {
    let Some(header) = &heading.header else {
        return Ok(None);
    };
    let usual = table.usual_ends();
    let Some(named) = header::named_ends(header) else {
        return twin_ends(table, header);
    };
    let is_usual = named == usual || named == (usual.1, usual.0);
    let is_clear = header::clear_ends(header).is_some() && !heading.is_commented;
    if is_usual || is_clear {
        return Ok(Some(named));
    }
    if header::twins(header).contains(&usual) {
        return Ok(Some(usual));
    }
    let [first, second]: [Column; 2] = [usual.0, usual.1].map(|place| table.column(place));
    if heading.is_commented || (first.kind == Kind::Word && first.meets(&second)) {
        return Err(table.two_pairs(named, usual));
    }
    Ok(Some(named))
}

/// The columns of the ends in `rows`, the data of `sample`. The error says what else the rows could be.
pub fn find(
    sample: &Sample,
    heading: &Heading,
    rows: &[Entry],
    hints: &Hints,
) -> Result<Pair, String> {
    let header = heading.header.as_ref();
    if let Some(wanted) = &hints.columns {
        return chosen(wanted, header, rows);
    }
    let table = Table::new(sample, header, rows, index_columns(header, rows));
    let named = named_ends(&table, heading);
    if hints.format.is_some() || Konect::of(sample).is_some() {
        return Ok(named.ok().flatten().unwrap_or(table.usual_ends()));
    }
    let named = named?;
    let ends = named.unwrap_or(table.usual_ends());
    let doubt = match named {
        Some(_) => table.doubt_despite_names(ends),
        None => table.doubt(hints.delimiter.is_some()),
    };
    doubt.map_or(Ok(ends), Err)
}
