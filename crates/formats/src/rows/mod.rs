//! Files of rows that do not say what they are: edge lists, adjacency lists and matrices.
//!
//! The first rows are taken as a `Sample`. `shape` tells from it what the rows are. If they are a table of edges,
//! `heading` finds what stands above the data, `ends` picks the two columns, and `doubts` warns or refuses if the
//! table could be something else.

pub mod adjacency;
pub mod cells;
pub mod column;
mod comments;
pub mod counts;
mod doubts;
pub mod edge_list;
mod ends;
pub mod header;
mod heading;
pub mod matrix;
mod other_ends;
pub mod sample;
mod separator;
pub mod shape;
mod table;
pub mod two_rows;
