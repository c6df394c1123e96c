//! `stabsym report DIR`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use stabsym_base::error::{Error, Result};
use stabsym_formats::atomic;

use super::terminal;
use crate::experiment::campaign;
use crate::experiment::report::{Report, Section, Style};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder of a campaign
    dir: PathBuf,
    /// How to write the report [default: what the name of --out says, or else text]
    #[arg(long, value_enum)]
    format: Option<Style>,
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Only this table [default: all; for CSV, 2]
    #[arg(long, value_enum)]
    table: Option<Section>,
    /// The settings that the others are compared with [default: paper-default, or else the first]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Also write each plot into this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let dir = &arguments.dir;
    let out = arguments.out.as_deref();
    dir.read_dir().map_err(Error::io(dir))?;
    let records = campaign::read_all(dir)?;
    if let Some(run) = records
        .iter()
        .find(|run| out.is_some_and(|out| atomic::is_same_file(out, &run.path)))
    {
        return Err(Error::input(
            run.path.display(),
            None,
            "`--out` would overwrite this run",
        ));
    }
    let report = Report::new(dir, &records, arguments.baseline.as_deref())?;
    let named = out
        .and_then(Path::extension)
        .and_then(|end| Style::from_str(end.to_str()?, true).ok());
    let style = arguments.format.or(named).unwrap_or(Style::Text);
    if style == Style::Csv {
        for note in report.notes() {
            log::info!("{note}");
        }
    }
    let text = report.render(style, arguments.table)?;
    if let Some(folder) = &arguments.plots {
        report.write_plots(folder)?;
    }
    let write = |out: &mut dyn std::io::Write| out.write_all(text.as_bytes());
    match out {
        Some(path) => atomic::write(path, write),
        None => terminal::print(write),
    }
}
