//! A campaign's results beside the paper's tables.

mod html;
mod instances;
mod means;
mod plots;
mod results;
mod summary;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use results::Results;
use table::Table;

use super::campaign::Record;
use crate::cluster::stored;
use crate::error::Result;
use crate::formats::atomic;

/// How a report is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    /// Aligned columns
    Text,
    /// Markdown tables
    #[value(alias = "md")]
    Markdown,
    /// One table, with a column for each figure
    Csv,
    /// Tables for the booktabs and longtable packages
    #[value(alias = "tex")]
    Latex,
    /// One page that needs no other file, with sortable tables and plots
    Html,
}

/// The report of one campaign.
pub struct Report<'a> {
    results: Results<'a>,
    /// Tables 2 and 3.
    tables: [Table; 2],
}

impl<'a> Report<'a> {
    /// Compares the settings of `records`, the runs in `folder`, with `baseline` or else with the paper's.
    pub fn new(folder: &Path, records: &'a [Record], baseline: Option<&str>) -> Result<Self> {
        let results = Results::new(folder, records, baseline)?;
        Ok(Self {
            tables: [summary::table(&results), instances::table(&results)],
            results,
        })
    }

    /// What a reader must know before comparing the figures.
    pub fn notes(&self) -> &[String] {
        &self.results.notes
    }

    /// The report as text, with both tables or only the one of that number. CSV holds one, and no notes.
    pub fn render(&self, style: Style, only: Option<u8>) -> Result<String> {
        let tables = only.map_or(&self.tables[..], |number| {
            std::slice::from_ref(&self.tables[usize::from(number == 3)])
        });
        let document = |paragraph: fn(&str) -> String, table: fn(&Table) -> String| {
            self.notes()
                .iter()
                .map(|note| paragraph(note))
                .chain(tables.iter().map(table))
                .collect::<Vec<_>>()
                .join("\n")
        };
        Ok(match style {
            Style::Text => document(table::text_paragraph, Table::text),
            Style::Markdown => document(table::markdown_paragraph, Table::markdown),
            Style::Latex => document(table::latex_paragraph, Table::latex),
            Style::Csv => tables[0].csv()?,
            Style::Html => html::page(&self.results, tables)?,
        })
    }

    /// Writes each plot into `folder`, as SVG.
    pub fn write_plots(&self, folder: &Path) -> Result<()> {
        stored::make_folder(folder)?;
        let write = |name: &str, svg: String| {
            atomic::write(&folder.join(format!("{name}.svg")), |out| {
                out.write_all(svg.as_bytes())
            })
        };
        write("solved-over-time", plots::solved_over_time(&self.results)?)?;
        self.results.challengers().try_for_each(|index| {
            let name = format!(
                "scatter-{}",
                stored::file_stem(self.results.settings[index])
            );
            write(&name, plots::scatter(&self.results, index)?)
        })
    }
}
