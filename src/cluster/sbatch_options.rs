//! The user's own options for `sbatch`, as far as stabsym must know of them.

use std::collections::BTreeSet;

use stabsym_base::error::{Error, Result};

/// An option of `sbatch`, which takes a long name in any unambiguous abbreviation.
pub struct Flag {
    short: &'static str,
    long: &'static str,
    shortest_abbreviation: &'static str,
}

/// The indices of the array's tasks.
pub const ARRAY: Flag = Flag {
    short: "-a",
    long: "--array",
    shortest_abbreviation: "--ar",
};
/// Where a task's output goes.
pub const OUTPUT: Flag = Flag {
    short: "-o",
    long: "--output",
    shortest_abbreviation: "--ou",
};
/// A task's time limit.
pub const TIME: Flag = Flag {
    short: "-t",
    long: "--time",
    shortest_abbreviation: "--time",
};

impl Flag {
    fn is_called(&self, name: &str) -> bool {
        self.long.starts_with(name) && name.starts_with(self.shortest_abbreviation)
    }

    /// The value that `sbatch` would use: the last in `options`, or else that of the environment `variable`.
    pub fn value(&self, options: &[String], variable: &str) -> Option<String> {
        let mut value = None;
        let mut words = options.iter().map(String::as_str);
        while let Some(word) = words.next() {
            if word == self.short || self.is_called(word) {
                value = words.next();
            } else if let Some(attached) = word.strip_prefix(self.short) {
                value = Some(attached);
            } else if let Some((name, attached)) = word.split_once('=')
                && self.is_called(name)
            {
                value = Some(attached);
            }
        }
        value
            .map(str::to_owned)
            .or_else(|| std::env::var(variable).ok())
    }
}

/// The indices that one piece of an array names: `7`, `0-15`, or `0-15:4`.
fn range(piece: &str) -> Option<impl Iterator<Item = usize>> {
    let (span, step) = piece.split_once(':').unwrap_or((piece, "1"));
    let (first, last) = span.split_once('-').unwrap_or((span, span));
    let first: usize = first.parse().ok()?;
    let last: usize = last.parse().ok()?;
    let step: usize = step.parse().ok()?;
    (first <= last && step > 0).then(|| (first..=last).step_by(step))
}

/// The lowest `most` indices of the value of `--array`, such as `0,6,16-32:2%4`.
pub fn array_indices(array: &str, most: usize) -> Result<Vec<usize>> {
    let unreadable = || {
        Error::Invalid(format!(
            "sbatch's --array={array} is not of a form like 0,6,16-32:2%4; \
             `--max-tasks N` is the simple way to a smaller array"
        ))
    };
    let (pieces, running_at_once) = array.split_once('%').unwrap_or((array, "0"));
    running_at_once.parse::<usize>().map_err(|_| unreadable())?;
    let mut indices = BTreeSet::new();
    for piece in pieces.split(',') {
        indices.extend(range(piece).ok_or_else(unreadable)?.take(most));
    }
    Ok(indices.into_iter().take(most).collect())
}

/// The value of `--time` in seconds, or `None` if it sets no limit.
pub fn time_in_seconds(time: &str) -> Option<f64> {
    const DAY: f64 = 86_400.0;
    const HOUR: f64 = 3600.0;
    const MINUTE: f64 = 60.0;
    let fields: Option<Vec<f64>> = time.split(['-', ':']).map(|f| f.parse().ok()).collect();
    let fields = fields?;
    let units: &[f64] = if time.contains('-') {
        &[DAY, HOUR, MINUTE, 1.0]
    } else if fields.len() == 3 {
        &[HOUR, MINUTE, 1.0]
    } else {
        &[MINUTE, 1.0]
    };
    let seconds: f64 = fields.iter().zip(units).map(|(f, unit)| f * unit).sum();
    (seconds > 0.0).then_some(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(flag: &Flag, line: &str) -> Option<String> {
        let options: Vec<String> = line.split(' ').map(String::from).collect();
        flag.value(&options, "NO_SUCH_VARIABLE")
    }

    #[test]
    fn an_option_is_found_in_every_spelling() {
        for line in [
            "--array=1-3",
            "--array 1-3",
            "--arr=1-3 --time=5",
            "-a 1-3",
            "-a1-3",
            "--array=7 -a 1-3",
        ] {
            assert_eq!(value(&ARRAY, line).as_deref(), Some("1-3"), "{line}");
        }
        assert_eq!(value(&ARRAY, "--account=a --comment=--array=1"), None);
        assert_eq!(value(&TIME, "--time-min=5 --tmp=1"), None);
    }

    #[test]
    fn arrays_are_read_as_slurm_reads_them() {
        let indices = |array| array_indices(array, 5).ok();
        assert_eq!(indices("0-2%1"), Some(vec![0, 1, 2]));
        assert_eq!(indices("9,1-7:3,4"), Some(vec![1, 4, 7, 9]));
        assert_eq!(indices("1-4000000000"), Some(vec![1, 2, 3, 4, 5]));
        for bad in ["", "3-1", "1-5:0", "a", "1%\nrm"] {
            assert_eq!(indices(bad), None, "{bad}");
        }
    }

    #[test]
    fn times_are_read_as_slurm_reads_them() {
        let times = ["5", "5:30", "2:00:30", "1-2", "1-0:5", "1-0:0:5"];
        let seconds = [300.0, 330.0, 7230.0, 93_600.0, 86_700.0, 86_405.0];
        assert_eq!(times.map(time_in_seconds), seconds.map(Some));
        assert_eq!(["0", "UNLIMITED"].map(time_in_seconds), [None, None]);
    }
}
