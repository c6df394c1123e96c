//! A campaign's results beside the paper's tables.

mod escape;
mod findings;
mod html;
mod instances;
mod means;
mod notes;
mod plots;
mod results;
mod summary;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use results::Results;
use stabsym_base::error::Result;
use stabsym_formats::atomic;
use table::Table;

use super::campaign::Record;
use crate::cluster::stored;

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

/// One of a report's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
    /// The settings, as in the paper's Table 2
    #[value(name = "2")]
    Settings,
    /// The graphs, as in the paper's Table 3
    #[value(name = "3")]
    Graphs,
    /// The paper's findings, with verdicts
    Findings,
}

/// The report of one campaign.
pub struct Report<'a> {
    results: Results<'a>,
    notes: Vec<String>,
}

impl<'a> Report<'a> {
    /// Compares the settings of `records`, the runs in `folder`, with `baseline` or else with the paper's.
    pub fn new(folder: &Path, records: &'a [Record], baseline: Option<&str>) -> Result<Self> {
        let results = Results::new(folder, records, baseline)?;
        let notes = notes::all(&results, records);
        Ok(Self { results, notes })
    }

    /// What a reader must know before comparing the figures.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn table(&self, section: Section) -> Table {
        match section {
            Section::Settings => summary::table(&self.results),
            Section::Graphs => instances::table(&self.results),
            Section::Findings => findings::table(&self.results),
        }
    }

    /// The table of `only`, or else each that has rows.
    fn tables(&self, only: Option<Section>) -> Vec<Table> {
        if let Some(section) = only {
            return vec![self.table(section)];
        }
        let all = [Section::Settings, Section::Graphs, Section::Findings];
        let tables = all.into_iter().map(|section| self.table(section));
        tables.filter(|table| !table.rows.is_empty()).collect()
    }

    /// The report as text, with all tables or `only` one. CSV holds one table, and no notes.
    pub fn render(&self, style: Style, only: Option<Section>) -> Result<String> {
        let tables = self.tables(only);
        let document = |paragraph: fn(&str) -> String, table: fn(&Table) -> String| {
            let notes = self.notes.iter().map(|note| paragraph(note));
            let blocks: Vec<String> = notes.chain(tables.iter().map(table)).collect();
            blocks.join("\n")
        };
        Ok(match style {
            Style::Text => document(table::text_paragraph, Table::text),
            Style::Markdown => document(table::markdown_paragraph, Table::markdown),
            Style::Latex => document(table::latex_paragraph, Table::latex),
            Style::Csv => tables[0].csv()?,
            Style::Html => html::page(&self.results, &self.notes, &tables)?,
        })
    }

    /// Writes each plot into `folder`, as SVG.
    pub fn write_plots(&self, folder: &Path) -> Result<()> {
        stored::make_folder(folder)?;
        let write = |name: &str, svg: String| {
            let path = folder.join(format!("{name}.svg"));
            atomic::write(&path, |out| out.write_all(svg.as_bytes()))
        };
        write("solved-over-time", plots::solved_over_time(&self.results)?)?;
        for index in self.results.other_settings() {
            let settings = stored::file_stem(self.results.settings[index]);
            write(
                &format!("scatter-{settings}"),
                plots::scatter(&self.results, index)?,
            )?;
        }
        Ok(())
    }
}
