mod archives;
mod documents;
mod numbered;
mod rows;
mod support;
mod weights;
