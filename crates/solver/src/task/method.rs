//! The choice between the automatic method and one forced engine.

use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::parameters::METHOD;
use crate::engine_list::{EngineKind, Role};

/// Which engines prove the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// All that are switched on and suit the component.
    Auto,
    /// This one, whatever its switch says.
    Forced(EngineKind),
}

impl Method {
    /// The automatic method, and each engine that proves bounds.
    fn all() -> impl Iterator<Item = Self> {
        let kinds = EngineKind::ALL.iter().copied();
        let provers = kinds.filter(|kind| kind.role() != Role::Heuristic);
        std::iter::once(Self::Auto).chain(provers.map(Self::Forced))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Forced(kind) => kind.name(),
        }
    }

    fn letter(self) -> Option<char> {
        match self {
            Self::Auto => Some('a'),
            Self::Forced(kind) => kind.entry().letter,
        }
    }

    /// Its name as one word, which needs no quotes in a shell.
    pub fn word(self) -> String {
        self.name().replace(' ', "-")
    }

    /// The line of a settings file that chooses it.
    pub fn line(self) -> String {
        let value = self.letter().map_or_else(|| self.word(), String::from);
        format!("{METHOD} = {value}")
    }

    /// Reads a name or a letter. The error says what was expected.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let is_meant = |method: &Self| {
            let is_letter = method.letter().is_some_and(|own| text.chars().eq([own]));
            is_letter || text == method.name() || text == method.word()
        };
        Self::all().find(is_meant).ok_or_else(|| {
            let letters: String = Self::all().filter_map(Self::letter).collect();
            let words: Vec<String> = Self::all().map(Self::word).collect();
            format!(
                "one of the letters {letters:?} or of the names {}",
                words.join(", ")
            )
        })
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Method>> = LazyLock::new(|| Method::all().collect());
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        // Clap takes only strings that live for ever.
        static WORDS: LazyLock<Vec<String>> =
            LazyLock::new(|| Method::all().map(Method::word).collect());
        let word = WORDS[Self::all().position(|own| own == *self)?].as_str();
        let help = match self {
            Self::Auto => "share the time between all engines, by how they do",
            Self::Forced(kind) => kind.entry().help,
        };
        Some(PossibleValue::new(word).alias(self.name()).help(help))
    }
}
