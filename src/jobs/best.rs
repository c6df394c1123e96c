//! Sharing the best sets through the folder. Each has a file named for its weight, so that no writer undoes another.

use std::cmp::Reverse;
use std::path::PathBuf;

use stabsym_base::error::Result;
use stabsym_base::graph::{Vertex, Weight};

use super::files::{self, BEST, Envelope};
use super::job::Job;
use crate::cluster::stored;

impl Job {
    /// Adopts the folder's sets where they are better. Returns the folder's best weight for each component.
    pub(super) fn fetch_best(&self) -> Result<Vec<Weight>> {
        let parse_name = |path: PathBuf| {
            let (component, weight) = path.file_stem()?.to_str()?.split_once('-')?;
            Some((
                component.parse::<usize>().ok()?,
                Reverse(weight.parse::<Weight>().ok()?),
                path,
            ))
        };
        let mut offers: Vec<_> = stored::json_files(&self.folder.join(BEST))?
            .into_iter()
            .filter_map(parse_name)
            .collect();
        offers.sort();
        let starts = self.components.iter().zip(&self.manifest.components);
        let mut shared: Vec<Weight> = starts
            .map(|(own, stored)| own.graph.weight_of(&stored.start))
            .collect();
        for (index, Reverse(weight), path) in offers {
            let Some(component) = self.components.get(index) else {
                continue;
            };
            // The name of a file only says which to read. Its set is checked before it prunes anything.
            if weight > component.incumbent.value() {
                match files::read::<Vec<Vertex>>(&path, Some(&self.id)) {
                    Ok((set, _)) => _ = component.offer_checked(&set),
                    Err(error) => log::debug!("{error}"),
                }
            }
            if weight <= component.incumbent.value() {
                shared[index] = shared[index].max(weight);
            }
        }
        Ok(shared)
    }

    /// Adopts the folder's sets where they are better, and stores ours where those are.
    pub(super) fn exchange_best(&self) -> Result<()> {
        let shared = self.fetch_best()?;
        let folder = self.folder.join(BEST);
        for (index, component) in self.components.iter().enumerate() {
            let set = component.incumbent.set();
            let weight = component.graph.weight_of(&set);
            if weight > shared[index] {
                stored::make_folder(&folder)?;
                let path = folder.join(format!("{index}-{weight}.json"));
                stored::write(&path, &Envelope::new(Some(&self.id), &set)?)?;
            }
        }
        Ok(())
    }
}
