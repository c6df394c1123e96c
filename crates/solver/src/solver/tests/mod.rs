mod engines_alone;
mod known_set;
mod precision;
mod remainder;
mod settings;
mod subgraphs;
