mod archives;
mod damage;
mod documents;
mod edge_lists;
mod numbered;
mod rows;
mod simplification;
pub(crate) mod support;
mod weights;
