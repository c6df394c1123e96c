//! Tuning numbers. Each changes how fast an answer comes, and none can change the optimum.
//!
//! A technique declares its numbers at the top of its own file, with [`tuning!`](crate::tuning!),
//! and reads them with `get`. They are constants, unless the feature `tuning` is on. Then the
//! environment variable `STABSYM_TUNING` can set any of them, as in
//! `STABSYM_TUNING="scheduler::SLICE=8000000,local_search::MIN_SHARE=0"`. A name is the end of the
//! number's path, and must be long enough to match one number only.

#[cfg(feature = "tuning")]
pub use adjustable::{Declaration, Number, check_overrides, declarations};
#[cfg(not(feature = "tuning"))]
pub use constant::Number;
#[cfg(feature = "tuning")]
#[doc(hidden)]
pub use inventory;

/// Declares tuning numbers, each with a sentence on what it trades, and its unit.
///
/// ```
/// stabsym_base::tuning! {
///     /// More rounds give a tighter bound, and take longer.
///     ROUNDS: usize = 20, "rounds";
/// }
/// assert_eq!(ROUNDS.get(), 20);
/// ```
#[macro_export]
macro_rules! tuning {
    ($($(#[doc = $trade:literal])+ $vis:vis $name:ident: $type:ty = $value:expr, $unit:literal;)*) => {
        $($crate::tuning_number! {
            $(#[doc = $trade])+ #[doc = concat!("\n\nUnit: ", $unit, ".")]
            $vis $name: $type = $value, $unit
        })*
    };
}

#[cfg(not(feature = "tuning"))]
mod constant {
    #[doc(hidden)]
    #[macro_export]
    macro_rules! tuning_number {
        ($(#[$doc:meta])* $vis:vis $name:ident: $type:ty = $value:expr, $unit:literal) => {
            $(#[$doc])* $vis const $name: $crate::tuning::Number<$type> =
                $crate::tuning::Number($value);
        };
    }

    /// A tuning number that is fixed at compile time.
    #[derive(Clone, Copy, Debug)]
    pub struct Number<T>(#[doc(hidden)] pub T);

    impl<T> Number<T> {
        /// Its value. This is no `const fn`, so that all code also builds with the feature `tuning`.
        #[inline(always)]
        pub fn get(self) -> T {
            self.0
        }
    }
}

#[cfg(feature = "tuning")]
mod adjustable {
    use std::str::FromStr;
    use std::sync::{LazyLock, OnceLock};

    use crate::error::{Error, Result};

    const VARIABLE: &str = "STABSYM_TUNING";

    #[doc(hidden)]
    #[macro_export]
    macro_rules! tuning_number {
        ($(#[$doc:meta])* $vis:vis $name:ident: $type:ty = $value:expr, $unit:literal) => {
            $(#[$doc])* $vis static $name: $crate::tuning::Number<$type> =
                $crate::tuning::Number::new(concat!(module_path!(), "::", stringify!($name)), $value);
            $crate::tuning::inventory::submit! {
                $crate::tuning::Declaration {
                    path: concat!(module_path!(), "::", stringify!($name)),
                    unit: $unit,
                    accepts: |text| text.parse::<$type>().is_ok(),
                }
            }
        };
    }

    /// What is known of a number without its type.
    pub struct Declaration {
        /// Its module and name.
        pub path: &'static str,
        /// What it counts.
        pub unit: &'static str,
        /// Whether a text is a value of its type.
        pub accepts: fn(&str) -> bool,
    }

    inventory::collect!(Declaration);

    /// All tuning numbers of the program.
    pub fn declarations() -> impl Iterator<Item = &'static Declaration> {
        inventory::iter::<Declaration>.into_iter()
    }

    /// The settings in [`VARIABLE`], or the reason why they cannot be used.
    static OVERRIDES: LazyLock<Result<Vec<Override>, String>> =
        LazyLock::new(|| parse(&std::env::var(VARIABLE).unwrap_or_default()));

    /// The whole path of a number, and the text of its new value.
    type Override = (&'static str, String);

    fn parse(list: &str) -> Result<Vec<Override>, String> {
        let entries = list.split(',').filter(|entry| !entry.trim().is_empty());
        entries.map(parse_entry).collect()
    }

    fn parse_entry(entry: &str) -> Result<Override, String> {
        let Some((name, value)) = entry.split_once('=') else {
            return Err(format!("{entry:?} is not of the form NAME=VALUE"));
        };
        let (name, value) = (name.trim(), value.trim());
        let ending = format!("::{name}");
        let is_named = |own: &&Declaration| own.path == name || own.path.ends_with(&ending);
        match declarations().filter(is_named).collect::<Vec<_>>()[..] {
            [] => Err(format!("no tuning number is called {name:?}")),
            [number] if (number.accepts)(value) => Ok((number.path, value.to_owned())),
            [number] => Err(format!(
                "{value:?} is no value for {name}, whose unit is {}",
                number.unit
            )),
            ref several => {
                let paths: Vec<&str> = several.iter().map(|number| number.path).collect();
                Err(format!("{name} could be any of {}", paths.join(", ")))
            }
        }
    }

    /// Refuses an unknown name or an unusable value in `STABSYM_TUNING`, before any work starts.
    pub fn check_overrides() -> Result<()> {
        match &*OVERRIDES {
            Ok(_) => Ok(()),
            Err(cause) => Err(Error::Invalid(format!("{VARIABLE}: {cause}"))),
        }
    }

    /// A tuning number that `STABSYM_TUNING` can set.
    pub struct Number<T> {
        path: &'static str,
        default: T,
        value: OnceLock<T>,
    }

    impl<T: Copy + FromStr> Number<T> {
        #[doc(hidden)]
        pub const fn new(path: &'static str, default: T) -> Self {
            Self {
                path,
                default,
                value: OnceLock::new(),
            }
        }

        /// Its value.
        ///
        /// # Panics
        /// If [`check_overrides`] would fail.
        pub fn get(&self) -> T {
            *self.value.get_or_init(|| {
                let overrides = OVERRIDES
                    .as_ref()
                    .unwrap_or_else(|cause| panic!("{VARIABLE}: {cause}"));
                let own = overrides.iter().rfind(|(path, _)| *path == self.path);
                own.and_then(|(_, text)| text.parse().ok())
                    .unwrap_or(self.default)
            })
        }
    }

    #[cfg(test)]
    mod tests {
        use super::parse;

        crate::tuning! {
            /// Stands for any number.
            ROUNDS: u8 = 3, "rounds";
        }

        #[test]
        fn names_and_values_are_checked() {
            let path = concat!(module_path!(), "::ROUNDS");
            assert_eq!(ROUNDS.get(), 3);
            assert_eq!(parse("tests::ROUNDS = 7,"), Ok(vec![(path, "7".into())]));
            assert!(parse("OUNDS=7").unwrap_err().contains("no tuning number"));
            assert!(parse("ROUNDS=700").unwrap_err().contains("is no value"));
            assert!(parse("ROUNDS").unwrap_err().contains("NAME=VALUE"));
        }
    }
}
