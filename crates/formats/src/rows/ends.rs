//! Which two columns of a table hold the ends of its edges.

use super::cells::Row;
use super::column::Kind;
use super::counts::Konect;
use super::header::{self, Pair};
use super::heading::Heading;
use super::sample::{Sample, SampleRow};
use super::table::{CLEAR_OVERLAP, Doubt, Table};
use crate::format::Hints;

/// The columns that the user named.
fn chosen(wanted: &[String; 2], header: Option<&Row>, rows: &[SampleRow]) -> Result<Pair, String> {
    let first = header::find(header, &wanted[0])?;
    let second = header::find(header, &wanted[1])?;
    let widest = rows.iter().map(|row| row.cells.len()).max();
    let needed = first.max(second) + 1;
    if first == second {
        Err("`--columns` names the same column twice".into())
    } else if let Some(width) = widest.filter(|&width| needed > width) {
        Err(format!(
            "there is no column {needed}; the rows have {width}"
        ))
    } else {
        Ok((first, second))
    }
}

/// The ends by numbered names, such as `gene1` and `gene2`. The error is a doubt about the usual ends.
fn numbered_ends(table: &Table, header: &Row) -> Result<Option<Pair>, Doubt> {
    let usual = table.usual_ends();
    let is_quantity = |&(first, second): &Pair| {
        let column = table.column(first);
        let has_own_fractions =
            column.kind == Kind::Fraction && column.overlap(&table.column(second)) < CLEAR_OVERLAP;
        header::is_measure(&header[first]) || has_own_fractions
    };
    let mut pairs = header::numbered_pairs(header);
    pairs.retain(|pair| pair == &usual || !is_quantity(pair));
    let Some(&earliest) = pairs.first() else {
        return Ok(None);
    };
    let (first, second) = (&table.first, &table.second);
    let follows_row_number = earliest == (usual.1, usual.1 + 1)
        && first.is_distinct()
        && (header::is_row_number(&header[usual.0]) || !first.meets(second));
    if earliest == usual
        || earliest == (usual.1, usual.0)
        || follows_row_number
        || (pairs.len() == 1 && earliest.0 == usual.0)
    {
        return Ok(Some(earliest));
    }
    let takes_a_usual_end = earliest.0 <= usual.1;
    if !takes_a_usual_end && first.meets(second) {
        return Ok(None);
    }
    // In PLINK's tables, the pair for individuals has as many values as that for families, and comes after it.
    let values = |pair: &Pair| table.column(pair.0).values.len();
    let likeliest = pairs.into_iter().max_by_key(values).unwrap_or(earliest);
    let other = if earliest == likeliest {
        usual
    } else {
        earliest
    };
    // In `person,friend,age1,age2`, the numbered columns only describe the ends.
    let describes_ends = !takes_a_usual_end
        && first.kind == second.kind
        && table.column(likeliest.0).kind <= first.kind;
    Err(Doubt::new(
        !describes_ends,
        table.two_pairs(likeliest, other),
    ))
}

/// The ends by the header, if it names them. The error is a doubt about the usual ends.
fn named_ends(table: &Table, heading: &Heading) -> Result<Option<Pair>, Doubt> {
    let Some(header) = &heading.header else {
        return Ok(None);
    };
    let usual = table.usual_ends();
    let Some(named) = header::named_ends(header) else {
        return numbered_ends(table, header);
    };
    let is_usual = named == usual || named == (usual.1, usual.0);
    let is_clear = header::clear_ends(header).is_some();
    if is_usual || (is_clear && !heading.is_commented) {
        return Ok(Some(named));
    } else if header::numbered_pairs(header).contains(&usual) {
        return Ok(Some(usual));
    }
    let are_names = table.first.kind == Kind::Word && table.first.meets(&table.second);
    if heading.is_commented || are_names {
        let refuses = is_clear || !heading.is_commented;
        return Err(Doubt::new(refuses, table.two_pairs(named, usual)));
    }
    Ok(Some(named))
}

/// The columns of the ends in `rows`, the data of `sample`, with what else the rows could be.
pub fn find(
    sample: &Sample,
    heading: &Heading,
    rows: &[SampleRow],
    hints: &Hints,
) -> Result<(Pair, Option<Doubt>), String> {
    let header = heading.header.as_ref();
    if let Some(wanted) = &hints.columns {
        return Ok((chosen(wanted, header, rows)?, None));
    }
    let table = Table::new(sample, header, rows);
    let usual = table.usual_ends();
    let named = named_ends(&table, heading);
    // pandas writes a series of parents or partners with the first end as its index.
    let is_matrix = table.width > 2 && table.first.is_binary();
    let holds_ends =
        table.index == table.first.kind && !table.is_called(usual.0, header::is_measure);
    let index_is_end = table.needs_index() && holds_ends && !is_matrix;
    let is_said = hints.format.is_some() || Konect::of(sample).is_some();
    Ok(match named {
        Ok(Some(ends)) => (ends, table.doubt(Some(ends)).filter(|_| !is_said)),
        Ok(None) if index_is_end => {
            let ends = (usual.0 - 1, usual.0);
            let text = "the first has no name, and may only number the rows";
            (ends, Some(Doubt::new(false, text)))
        }
        _ if is_said => (usual, None),
        Ok(None) => (usual, table.doubt(None)),
        Err(doubt) => (usual, Some(doubt)),
    })
}
