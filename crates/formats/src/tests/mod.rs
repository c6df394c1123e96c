mod archives;
mod damage;
mod documents;
mod numbered;
mod rows;
mod simplification;
mod support;
mod weights;
