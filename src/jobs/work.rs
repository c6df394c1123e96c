//! Solving parts, and leaving what there was no time for as new ones.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Job;
use super::files::{Outcome, PartEntry, Sealed};
use crate::cluster::{self, spell_seconds, stored};
use crate::error::{Error, Result};
use crate::search::{Work, allowance};
use crate::solver::divide::{self, Subproblem};
use crate::solver::{Context, Options, Settings};
use crate::stop::Stop;
use crate::threads;

/// How many parts the rest of one becomes. So the parts that are too large spread over more and more cores.
const NEW_PARTS: usize = 4;
/// How often the best sets are exchanged. Thousands of workers may share one file server.
const EXCHANGE: Duration = Duration::from_secs(2);

impl Job {
    /// Stores a new part under a number above `parent`'s that no other worker has taken.
    fn add_part(&self, parent: usize, subproblems: &[Subproblem]) -> Result<PartEntry> {
        let numbers = stored::json_files(&self.folder.join("parts"))?;
        let taken = numbers
            .iter()
            .filter_map(|path| path.file_stem()?.to_str()?.parse::<usize>().ok())
            .max();
        let (sealed, first) = (
            Sealed::new(Some(&self.id), &subproblems)?,
            self.manifest.parts.len(),
        );
        let mut number = first.max(taken.unwrap_or(0).max(parent) + 1);
        while self.result_file(number).exists()
            || !stored::create(&self.part_file(number), &sealed)?
        {
            number += 1;
        }
        PartEntry::new(number, subproblems)
    }

    fn record(
        &self,
        entry: &PartEntry,
        left: &[Vec<Subproblem>],
        nodes: u64,
        seconds: f64,
    ) -> Result<()> {
        let outcome = Outcome {
            part: entry.number,
            part_checksum: entry.checksum.clone(),
            open: left
                .iter()
                .map(|part| self.add_part(entry.number, part))
                .collect::<Result<_>>()?,
            sets: entry
                .bounds
                .keys()
                .map(|&index| (index, self.components[index].incumbent.set()))
                .collect(),
            nodes,
            seconds,
        };
        let (path, sealed) = (
            self.result_file(entry.number),
            Sealed::new(Some(&self.id), &outcome)?,
        );
        stored::make_folder(&self.folder.join("results"))?;
        // Another worker may have done the same part. Its result stays, unless ours is whole or that one is damaged.
        if left.is_empty() || !(stored::create(&path, &sealed)? || self.read_result(entry).is_ok())
        {
            stored::write(&path, &sealed)?;
        }
        Ok(())
    }

    /// Solves one part on `threads` cores, until `stop` or until it has done `patience` counted work on a subproblem.
    pub(super) fn solve_part(
        &self,
        entry: &PartEntry,
        options: &Options,
        threads: usize,
        patience: Work,
    ) -> Result<()> {
        let (start, subproblems) = (Instant::now(), self.read_part(entry)?);
        log::info!("part {} starts", entry.number);
        let side_by_side = threads.min(subproblems.len()).max(1);
        let (context, left) = (
            Context::new(&options.clone().threads(threads / side_by_side))?,
            Mutex::new(Vec::new()),
        );
        // Each subproblem is visited even after a stop, to be left whole.
        cluster::in_parallel(&subproblems, side_by_side, &Stop::default(), |subproblem| {
            let component = &self.components[subproblem.component];
            let rest = divide::conquer(&context, component, subproblem, &mut allowance(patience))?;
            left.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .extend((!rest.is_empty()).then_some(rest));
            Ok(())
        })?;
        let left = left.into_inner().unwrap_or_else(PoisonError::into_inner);
        let left = if left.is_empty() {
            Vec::new()
        } else {
            divide::regroup(&context, &self.components, left, NEW_PARTS)
        };
        let (nodes, seconds) = (context.figures().nodes, start.elapsed().as_secs_f64());
        self.record(entry, &left, nodes, seconds * side_by_side as f64)?;
        match left.len() {
            0 => log::info!(
                "part {} is solved, in {}",
                entry.number,
                spell_seconds(seconds)
            ),
            count => log::info!(
                "part {} was stopped after {}; its rest is {count} new parts",
                entry.number,
                spell_seconds(seconds)
            ),
        }
        Ok(())
    }

    /// The options that the job was split with.
    pub(super) fn options(&self, stop: &Stop) -> Result<Options> {
        let settings =
            Settings::from_text(&self.manifest.settings, &self.manifest.settings_content)?;
        Ok(Options {
            settings,
            stop: stop.clone(),
            ..Options::default()
        })
    }

    fn solve_open(&self, numbers: &[usize], threads: usize, stop: &Stop) -> Result<()> {
        let (options, mut rng) = (
            self.options(stop)?,
            fastrand::Rng::with_seed(std::process::id().into()),
        );
        while !stop.requested() {
            let survey = self.survey(numbers)?;
            survey.faults.iter().for_each(|fault| log::warn!("{fault}"));
            let (mut open, lost): (Vec<_>, Vec<_>) = survey
                .open
                .into_iter()
                .partition(|entry| self.read_part(entry).is_ok());
            if open.is_empty() {
                let lost = lost
                    .iter()
                    .try_for_each(|entry| self.read_part(entry).map(drop));
                return lost.map_err(|error| {
                    Error::Invalid(format!(
                        "{error}; the same `split` into a new folder writes it again"
                    ))
                });
            }
            // Workers that were given the same parts should not all start with the same one.
            rng.shuffle(&mut open);
            let workers = threads.min(open.len());
            cluster::in_parallel(&open, workers, stop, |entry| {
                match self.read_result(entry) {
                    Ok(Some(_)) => Ok(()),
                    _ => self.solve_part(entry, &options, threads / workers, Work::MAX),
                }
            })?;
        }
        Ok(())
    }

    /// Solves the parts with these `numbers` and all that came from them, or else all open ones, until `stop`.
    pub fn work(&self, numbers: &[usize], threads: usize, stop: &Stop) -> Result<()> {
        self.fetch_best()?;
        let exchange = || {
            self.exchange_best()
                .unwrap_or_else(|error| log::warn!("cannot share the best set: {error}"))
        };
        threads::with_ticks(EXCHANGE, exchange, || {
            self.solve_open(numbers, threads, stop)
        })
        .and(self.exchange_best())
    }
}
