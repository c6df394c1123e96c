//! A table of our figures beside the authors', as text, Markdown, LaTeX and CSV. A name stays text in each.

use stabsym_base::error::{Error, Result};
use stabsym_formats::tame;

/// The longest line of a paragraph of text.
const LINE_WIDTH: usize = 110;

/// A column.
pub struct Column {
    /// Its heading.
    pub name: &'static str,
    /// Whether the paper has it too.
    paired: bool,
}

/// One place in a table.
#[derive(Default)]
pub struct Cell {
    /// A name, or our figure.
    pub ours: String,
    /// The authors' figure.
    pub theirs: Option<String>,
    /// Whether the two differ.
    pub differs: bool,
    /// Whether it is a name, which may hold anything.
    pub is_name: bool,
}

/// A table.
pub struct Table {
    /// Its heading.
    pub title: &'static str,
    /// How to read it.
    pub caption: String,
    /// The columns.
    pub columns: Vec<Column>,
    /// The rows, each with a cell per column.
    pub rows: Vec<Vec<Cell>>,
}

impl Column {
    /// A column that the paper lacks.
    pub fn own(name: &'static str) -> Self {
        Self {
            name,
            paired: false,
        }
    }

    /// A column that the paper has too.
    pub fn paired(name: &'static str) -> Self {
        Self { name, paired: true }
    }
}

impl Cell {
    /// A name.
    pub fn name(name: &str) -> Self {
        Self {
            ours: name.into(),
            is_name: true,
            ..Self::default()
        }
    }

    /// A figure that only we have.
    pub fn figure(ours: String) -> Self {
        Self::pair(ours, None)
    }

    /// Our figure and the authors'.
    pub fn pair(ours: String, theirs: Option<String>) -> Self {
        Self {
            ours,
            theirs,
            ..Self::default()
        }
    }

    /// Marks the cell if its two figures differ.
    pub fn marked(self, differs: bool) -> Self {
        Self { differs, ..self }
    }

    fn plain(&self) -> String {
        let star = if self.differs { "*" } else { "" };
        tame(match &self.theirs {
            Some(theirs) => format!("{star}{} ({theirs})", self.ours),
            None => format!("{star}{}", self.ours),
        })
    }

    /// Our figure or name. A spreadsheet would take some names for formulas, so those get an apostrophe.
    fn for_spreadsheet(&self) -> String {
        let is_formula = self.is_name && self.ours.trim_start().starts_with(['=', '+', '-', '@']);
        let guard = if is_formula { "'" } else { "" };
        format!("{guard}{}", tame(&self.ours))
    }
}

/// `value` with so many decimal `places`, or nothing.
pub fn decimals(value: Option<f64>, places: usize) -> String {
    value.map_or(String::new(), |value| format!("{value:.places$}"))
}

/// `text` in lines that fit a terminal.
pub fn text_paragraph(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in tame(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LINE_WIDTH => line.extend([word, " "]),
            _ => lines.push(format!("{word} ")),
        }
    }
    lines
        .iter()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        // Not every renderer takes a backslash before these, and a colon can start a link.
        '<' | '>' | '&' | '|' | '\\' => format!("&#{};", u32::from(c)),
        '`' | '*' | '_' | '[' | ']' | '!' | '~' | '$' | '#' | '@' => format!("\\{c}"),
        _ => c.into(),
    };
    tame(text)
        .chars()
        .map(escape)
        .collect::<String>()
        .replace("://", "\\://")
}

/// `text` as a paragraph of Markdown.
pub fn markdown_paragraph(text: &str) -> String {
    markdown(text) + "\n"
}

fn latex(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // At the start of a row, these would be arguments of the `\\` before it.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.into(),
    };
    tame(text).chars().map(escape).collect()
}

/// `text` as a paragraph of LaTeX.
pub fn latex_paragraph(text: &str) -> String {
    latex(text) + "\n"
}

impl Table {
    /// The headings, and then the rows.
    fn lines(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let headings = self
            .columns
            .iter()
            .map(|column| escape(column.name))
            .collect();
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|cell| escape(&cell.plain())).collect());
        [headings].into_iter().chain(rows).collect()
    }

    /// Whether a column holds names, which stand at the left.
    pub fn holds_names(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].is_name)
    }

    fn alignments<'a>(&self, names: &'a str, figures: &'a str) -> Vec<&'a str> {
        (0..self.columns.len())
            .map(|column| {
                if self.holds_names(column) {
                    names
                } else {
                    figures
                }
            })
            .collect()
    }

    /// With aligned columns.
    pub fn text(&self) -> String {
        let lines = self.lines(str::to_owned);
        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let layout: Vec<(usize, bool)> = (0..self.columns.len())
            .map(|i| (width(i), self.holds_names(i)))
            .collect();
        let pad = |(cell, &(width, left)): (&String, _)| {
            if left {
                format!("{cell:width$}")
            } else {
                format!("{cell:>width$}")
            }
        };
        let line = |cells: &Vec<String>| {
            cells
                .iter()
                .zip(&layout)
                .map(pad)
                .collect::<Vec<_>>()
                .join("  ")
        };
        let body: String = lines
            .iter()
            .map(|cells| format!("{}\n", line(cells).trim_end()))
            .collect();
        format!(
            "{}\n\n{body}\n{}",
            self.title,
            text_paragraph(&self.caption)
        )
    }

    /// As Markdown.
    pub fn markdown(&self) -> String {
        let mut lines: Vec<String> = self
            .lines(markdown)
            .iter()
            .map(|cells| format!("| {} |\n", cells.join(" | ")))
            .collect();
        lines.insert(
            1,
            format!("|{}|\n", self.alignments("---", "--:").join("|")),
        );
        format!(
            "## {}\n\n{}\n{}",
            self.title,
            lines.concat(),
            markdown_paragraph(&self.caption)
        )
    }

    /// As LaTeX.
    pub fn latex(&self) -> String {
        let mut lines: Vec<String> = self
            .lines(latex)
            .iter()
            .map(|cells| cells.join(" & ") + " \\\\\n")
            .collect();
        lines.insert(1, "\\midrule\n\\endhead\n".into());
        let columns = self.alignments("l", "r").concat();
        let caption = latex(&self.caption);
        format!(
            "% {}. It needs the packages booktabs and longtable.\n\\begin{{longtable}}{{{columns}}}\n\\toprule\n{}\\bottomrule\n\
             \\caption{{{caption}}}\n\\end{{longtable}}\n",
            self.title,
            lines.concat()
        )
    }

    /// The lines of the CSV file. Where any cell differs, a last column names those that do.
    fn csv_lines(&self) -> Vec<Vec<String>> {
        let any_differs = self.rows.iter().flatten().any(|cell| cell.differs);
        let mut headings = Vec::new();
        for column in &self.columns {
            let name = column.name.replace(' ', "_");
            headings.push(name.clone());
            if column.paired {
                headings.push(format!("paper_{name}"));
            }
        }
        if any_differs {
            headings.push("differs".into());
        }
        let mut lines = vec![headings];
        for row in &self.rows {
            let mut line = Vec::new();
            let mut differing = Vec::new();
            for (cell, column) in row.iter().zip(&self.columns) {
                line.push(cell.for_spreadsheet());
                if column.paired {
                    line.push(cell.theirs.clone().unwrap_or_default());
                }
                if cell.differs {
                    differing.push(column.name);
                }
            }
            if any_differs {
                line.push(differing.join(" "));
            }
            lines.push(line);
        }
        lines
    }

    /// As CSV, with the authors' figures in columns of their own.
    pub fn csv(&self) -> Result<String> {
        let mut bytes = Vec::new();
        let mut writer = csv::Writer::from_writer(&mut bytes);
        for line in self.csv_lines() {
            writer
                .write_record(line)
                .map_err(|error| Error::Internal(error.to_string()))?;
        }
        drop(writer);
        Ok(String::from_utf8_lossy(&bytes).into())
    }
}
