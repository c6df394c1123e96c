//! Solving parts, and leaving what there was no time for as new ones.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use stabsym_algorithms::search::tree::MAX_VERTICES;
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;
use stabsym_base::threads::{self, Stack, lock};
use stabsym_solver::split::{self, Subproblem};
use stabsym_solver::task::{Context, Options, Settings};

use super::files::{Envelope, PARTS, PartEntry, PartResult, RESULTS};
use super::job::Job;
use crate::cluster::{spell_seconds, stored};

/// How often the best sets are exchanged. Thousands of workers may share one file server.
const EXCHANGE: Duration = Duration::from_secs(2);
/// Enough for the deepest search.
const STACK: Stack = Stack::ForDepth(MAX_VERTICES);

impl Job {
    /// Stores a new part under a number above `parent`'s that no other worker has taken.
    fn add_part(&self, parent: usize, subproblems: &[Subproblem]) -> Result<PartEntry> {
        let number_of = |path: &PathBuf| path.file_stem()?.to_str()?.parse::<usize>().ok();
        let files = stored::json_files(&self.folder.join(PARTS))?;
        let highest = files.iter().filter_map(number_of).fold(parent, usize::max);
        let envelope = Envelope::new(Some(&self.id), &subproblems)?;
        let mut number = self.manifest.parts.len().max(highest + 1);
        while self.result_file(number).exists()
            || !stored::create(&self.part_file(number), &envelope)?
        {
            number += 1;
        }
        PartEntry::new(number, subproblems)
    }

    /// Stores the result of a part, and what is `left` of it as new parts.
    fn record(
        &self,
        entry: &PartEntry,
        left: &[Vec<Subproblem>],
        nodes: u64,
        seconds: f64,
    ) -> Result<()> {
        let new_parts = left.iter().map(|part| self.add_part(entry.number, part));
        let best_set = |&index: &usize| (index, self.components[index].incumbent.set());
        let result = PartResult {
            part: entry.number,
            part_checksum: entry.checksum.clone(),
            open: new_parts.collect::<Result<_>>()?,
            sets: entry.bounds.keys().map(best_set).collect(),
            nodes,
            seconds,
        };
        let path = self.result_file(entry.number);
        let envelope = Envelope::new(Some(&self.id), &result)?;
        stored::make_folder(&self.folder.join(RESULTS))?;
        // Another worker may have stored a result of this part. That one is replaced only if it is
        // damaged, or if ours leaves nothing open.
        let is_stored = !left.is_empty()
            && (stored::create(&path, &envelope)? || self.read_result(entry).is_ok());
        if !is_stored {
            stored::write(&path, &envelope)?;
        }
        Ok(())
    }

    /// Solves one part on `threads` cores, until the stop in `options`.
    pub(super) fn solve_part(
        &self,
        entry: &PartEntry,
        options: &Options,
        threads: usize,
    ) -> Result<()> {
        let start = Instant::now();
        let subproblems = self.read_part(entry)?;
        log::info!("part {} starts", entry.number);
        let concurrent = threads.min(subproblems.len()).max(1);
        let context = Context::new(&options.clone().threads(threads / concurrent))?;
        let left = Mutex::new(Vec::new());
        // The loop itself must not stop: a subproblem that it skipped would be in no new part.
        let never = Stop::default();
        threads::for_each(concurrent, STACK, &subproblems, &never, |subproblem| {
            let component = &self.components[subproblem.component];
            let rest = split::conquer(&context, component, subproblem)?;
            if !rest.is_empty() {
                lock(&left).push(rest);
            }
            Ok(())
        })?;
        let left = std::mem::take(&mut *lock(&left));
        let new_parts = split::repack(&context, &self.components, left);

        let nodes = context.figures().nodes;
        let seconds = start.elapsed().as_secs_f64();
        self.record(entry, &new_parts, nodes, seconds * concurrent as f64)?;
        let (number, time) = (entry.number, spell_seconds(seconds));
        match new_parts.len() {
            0 => log::info!("part {number} is solved, in {time}"),
            count => {
                log::info!("part {number} was stopped after {time}; its rest is {count} new parts")
            }
        }
        Ok(())
    }

    /// The options that the job was split with.
    pub(super) fn options(&self, stop: &Stop) -> Result<Options> {
        let manifest = &self.manifest;
        Ok(Options {
            settings: Settings::from_text(&manifest.settings, &manifest.settings_content)?,
            stop: stop.clone(),
            in_parts: true,
            ..Options::default()
        })
    }

    /// The open parts among `numbers` and their descendants that can be read. It is an error if
    /// some are open, and none of them can be read.
    fn readable_parts(&self, numbers: &[usize]) -> Result<Vec<PartEntry>> {
        let states = self.part_states(numbers)?;
        for fault in &states.faults {
            log::warn!("{fault}");
        }
        let mut readable = Vec::new();
        let mut first_loss = None;
        for entry in states.open {
            match self.read_part(&entry) {
                Ok(_) => readable.push(entry),
                Err(error) => _ = first_loss.get_or_insert(error),
            }
        }
        match first_loss {
            Some(error) if readable.is_empty() => Err(Error::Invalid(format!(
                "{error}; the same `split` into a new folder writes it again"
            ))),
            _ => Ok(readable),
        }
    }

    fn solve_open(&self, numbers: &[usize], threads: usize, stop: &Stop) -> Result<()> {
        let options = self.options(stop)?;
        let mut rng = fastrand::Rng::with_seed(std::process::id().into());
        while !stop.requested() {
            let mut open = self.readable_parts(numbers)?;
            if open.is_empty() {
                break;
            }
            // Workers that were given the same parts should not all start with the same one.
            rng.shuffle(&mut open);
            let workers = threads.min(open.len());
            threads::for_each(workers, STACK, &open, stop, |entry| {
                match self.read_result(entry) {
                    Ok(Some(_)) => Ok(()),
                    _ => self.solve_part(entry, &options, threads / workers),
                }
            })?;
        }
        Ok(())
    }

    /// Solves the parts with these `numbers` and all that came from them, or else all open ones,
    /// until `stop`.
    pub fn work(&self, numbers: &[usize], threads: usize, stop: &Stop) -> Result<()> {
        self.fetch_best()?;
        let exchange = || {
            if let Err(error) = self.exchange_best() {
                log::warn!("cannot share the best set: {error}");
            }
        };
        let solved = threads::with_ticks(EXCHANGE, exchange, || {
            self.solve_open(numbers, threads, stop)
        });
        solved.and(self.exchange_best())
    }
}
