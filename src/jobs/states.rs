//! Which parts are done. A part's result may name new parts, so this is a walk down from the manifest.

use std::io::ErrorKind;

use stabsym_base::error::{Error, Result};
use stabsym_solver::split::Subproblem;

use super::Job;
use super::files::{self, Manifest, PartEntry, PartResult};

/// The state of some parts, and of all that came from them.
#[derive(Default)]
pub struct PartStates {
    /// The parts that have no result, sorted.
    pub open: Vec<PartEntry>,
    /// The number of parts that have a result.
    pub done: usize,
    /// The search nodes of those parts.
    pub nodes: u64,
    /// The processor time of those parts.
    pub seconds: f64,
    /// The files that could not be used, and why.
    pub faults: Vec<String>,
}

impl Job {
    /// The subproblems of a part.
    pub(super) fn read_part(&self, entry: &PartEntry) -> Result<Vec<Subproblem>> {
        let path = self.part_file(entry.number);
        match files::read(&path, Some(&self.id))? {
            (subproblems, checksum) if checksum == entry.checksum => Ok(subproblems),
            _ => Err(Error::input(
                path.display(),
                Some(1),
                "foreign: it holds another part",
            )),
        }
    }

    /// The result of a part, if it has one. Its sets are checked, and become the components' best if they are.
    pub(super) fn read_result(&self, entry: &PartEntry) -> Result<Option<PartResult>> {
        let path = self.result_file(entry.number);
        let result: PartResult = match files::read(&path, Some(&self.id)) {
            Err(Error::Io { source, .. }) if source.kind() == ErrorKind::NotFound => {
                return Ok(None);
            }
            read => read?.0,
        };
        let refuse = |cause: &str| Err(Error::input(path.display(), Some(1), cause));
        // New parts have larger numbers than their parents, so the walk ends.
        let in_order = result.open.iter().all(|new| new.number > entry.number);
        if (result.part, &result.part_checksum) != (entry.number, &entry.checksum) || !in_order {
            return refuse("foreign: it is the result of another part");
        } else if !result.sets.iter().all(|set| self.offer(set)) {
            return refuse("damaged: its set is not stable");
        }
        // This result proves nothing about the subproblems of its new parts. If one of those is lost
        // unsolved, this part must be solved again.
        for new in result
            .open
            .iter()
            .filter(|new| !self.has_readable_result(new))
        {
            if let Err(error) = self.read_part(new) {
                return refuse(&format!("a part that it left open is lost ({error})"));
            }
        }
        Ok(Some(result))
    }

    fn has_readable_result(&self, entry: &PartEntry) -> bool {
        let read = files::read::<PartResult>(&self.result_file(entry.number), Some(&self.id));
        read.is_ok_and(|(result, _)| result.part_checksum == entry.checksum)
    }

    /// Whether a script that counts up to `split --parts` may ask for the part `number`. If the
    /// manifest does not say how far that is, any number is taken for a job without parts.
    fn was_asked_for(&self, number: usize) -> bool {
        let Manifest {
            parts, parts_asked, ..
        } = &self.manifest;
        parts_asked.map_or(parts.is_empty(), |asked| number < asked)
    }

    /// The entry of the part `number`; `None` for a part that was asked for but not needed.
    fn entry(&self, number: usize) -> Result<Option<PartEntry>> {
        let path = self.part_file(number);
        if let Some(entry) = self.manifest.parts.get(number) {
            Ok(Some(entry.clone()))
        } else if path.exists() {
            let (subproblems, checksum): (Vec<Subproblem>, _) = files::read(&path, Some(&self.id))?;
            let entry = PartEntry::new(number, &subproblems)?;
            Ok(Some(PartEntry { checksum, ..entry }))
        } else if self.was_asked_for(number) {
            Ok(None)
        } else {
            let cause = format!("it has no part {number}; they count from 0");
            Err(Error::input(self.folder.display(), None, cause))
        }
    }

    /// The state of the parts with these `numbers`, or of the whole job if there are none.
    pub fn part_states(&self, numbers: &[usize]) -> Result<PartStates> {
        let mut waiting = Vec::new();
        if numbers.is_empty() {
            waiting.clone_from(&self.manifest.parts);
        }
        for &number in numbers {
            waiting.extend(self.entry(number)?);
        }
        let mut states = PartStates::default();
        while let Some(entry) = waiting.pop() {
            match self.read_result(&entry) {
                Ok(Some(result)) => {
                    states.done += 1;
                    states.nodes += result.nodes;
                    states.seconds += result.seconds;
                    waiting.extend(result.open);
                }
                Ok(None) => states.open.push(entry),
                // An error without a line is a later release's format, which must not be overwritten.
                Err(error @ Error::Input { line: None, .. }) => return Err(error),
                Err(error) => {
                    states
                        .faults
                        .push(format!("{error}; part {} stays open", entry.number));
                    states.open.push(entry);
                }
            }
        }
        states.open.sort_by_key(|entry| entry.number);
        states.open.dedup_by_key(|entry| entry.number);
        Ok(states)
    }
}
