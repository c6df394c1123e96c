mod archives;
mod damage;
mod documents;
mod numbered;
mod rows;
mod support;
mod weights;
