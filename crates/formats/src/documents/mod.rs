//! Formats that declare their vertices, often with attributes, and then their edges.

pub mod document;
pub mod dot;
pub mod gml;
pub mod json;
mod json_keys;
pub mod json_values;
mod nodes;
pub mod pajek;
pub mod python;
pub mod sections;
mod tokens;
pub mod xml;
mod xml_encoding;
