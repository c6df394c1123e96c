//! Separates the images of subgraphs that the solver has bounded. Only its own models have it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::cuts::images;
use crate::error::Result;
use crate::scip::{Frequency, Origin, Outcome, Scip, Sol, Var};
use crate::search::Ceiling;

/// The ceilings that the separator knows of. More may come during the solve.
pub type SharedCeilings = Rc<RefCell<Vec<Arc<Ceiling>>>>;

/// Includes the separator, for a graph whose vertices are `vars`.
pub fn include_images(scip: Scip, vars: Vec<Var>) -> Result<SharedCeilings> {
    let ceilings = SharedCeilings::default();
    let known = Rc::clone(&ceilings);
    let work = move |scip: Scip, origin: Origin| {
        if known.borrow().is_empty() {
            return Ok(Outcome::Skipped);
        }
        let cuts = images::violated(&known.borrow(), &scip.values(Sol::CURRENT, &vars));
        scip.add_cuts(origin, &vars, cuts, false)
    };
    scip.include_separator(
        ["stableimages", "images of subgraphs with a known bound"],
        Frequency {
            priority: 20,
            depths: 1,
        },
        Box::new(work),
    )?;
    Ok(ceilings)
}
