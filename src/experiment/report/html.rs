//! The report as one page that needs no other file.

use stabsym_base::error::Result;

use super::escape::escape;
use super::plots;
use super::results::Results;
use super::table::{Cell, Table};

fn cell(cell: &Cell) -> String {
    let ours = escape(&cell.ours);
    let star = if cell.differs { "*" } else { "" };
    let theirs = cell.theirs.as_ref().map_or(String::new(), |theirs| {
        format!(" <small>({})</small>", escape(theirs))
    });
    let class = if cell.is_name {
        "name"
    } else if cell.differs {
        "differs"
    } else {
        "figure"
    };
    format!("<td class=\"{class}\">{star}<span>{ours}</span>{theirs}</td>")
}

fn table(table: &Table) -> String {
    let heading = |column: usize| {
        let class = if table.holds_names(column) {
            "name"
        } else {
            "figure"
        };
        format!(
            "<th scope=\"col\" class=\"{class}\"><button>{}</button></th>",
            table.columns[column].name
        )
    };
    let headings: String = (0..table.columns.len()).map(heading).collect();
    let rows: String = table
        .rows
        .iter()
        .map(|row| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>()))
        .collect();
    format!(
        "<h2>{}</h2>\n<p>{} A click on a heading sorts.</p>\n<div class=\"wide\"><table>\n<thead><tr>{headings}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>\n",
        table.title,
        escape(&table.caption)
    )
}

fn figures(results: &Results) -> Result<String> {
    let mut html = format!(
        "<h2>Graphs solved over time</h2>\n{}",
        plots::solved_over_time(results)?
    );
    let mut options = String::new();
    let mut scatters = String::new();
    for index in results.other_settings() {
        options += &format!("<option>{}</option>", escape(results.settings[index]));
        scatters += &format!(
            "<div class=\"scatter\">{}</div>\n",
            plots::scatter(results, index)?
        );
    }
    if !options.is_empty() {
        html += &format!(
            "<h2>Run by run</h2>\n<p><label>Show <select>{options}</select> against {}.</label> Below the diagonal it is faster; \
             unsolved runs stand at the limit. Point at a run for its name.</p>\n{scatters}",
            escape(results.settings[results.baseline])
        );
    }
    Ok(html)
}

/// The page, with the plots after the first of `tables`.
pub fn page(results: &Results, notes: &[String], tables: &[Table]) -> Result<String> {
    let mut sections: Vec<String> = tables.iter().map(table).collect();
    sections.insert(1, figures(results)?);
    let notes: String = notes
        .iter()
        .map(|note| format!("<p>{}</p>\n", escape(note)))
        .collect();
    Ok(include_str!("page.html").replacen("<!-- body -->", &(notes + &sections.concat()), 1))
}
