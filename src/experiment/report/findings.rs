//! The paper's findings as comparisons of two settings, each with a verdict.

use std::ops::Range;

use super::means::Ratio;
use super::results::Results;
use super::table::{Cell, Column, Table, decimals};
use crate::experiment::paper::{self, BASELINE, WHOLE};

const CAPTION: &str = "Each ratio is of the first settings to the second, with the authors' in \
    brackets and a 95% bootstrap interval over the graphs. A finding has held if the ratio of the \
    times is as claimed. It is uncertain if the interval includes both answers. A finding on \
    whole stabilisers is not the paper's.";

/// A ratio of times below this is a notable gain. It lies between the authors' 0.85 for presolving,
/// which they call a gain of about 15%, and their 0.94 for plain cuts, which they call little.
const NOTABLE_GAIN: f64 = 0.9;
/// How far from 1 the ratio of two settings that are level may be.
const LEVEL: f64 = 0.05;

/// What a finding says of the ratio of two times.
#[derive(Clone, Copy)]
enum Claim {
    Faster,
    NotablyFaster,
    NotNotablyFaster,
    Level,
}

struct Finding {
    text: &'static str,
    settings: &'static str,
    against: &'static str,
    claim: Claim,
}

const FINDINGS: [Finding; 8] = [
    Finding {
        text: "presolving gains about 15%",
        settings: "sst-pre-str",
        against: BASELINE,
        claim: Claim::NotablyFaster,
    },
    Finding {
        text: "the added edges matter",
        settings: "sst-pre-str",
        against: "sst-pre-str-ne",
        claim: Claim::Faster,
    },
    Finding {
        text: "stringent is level with largest",
        settings: "sst-pre-str",
        against: "sst-pre-max",
        claim: Claim::Level,
    },
    Finding {
        text: "stringent beats smallest",
        settings: "sst-pre-str",
        against: "sst-pre-min",
        claim: Claim::Faster,
    },
    Finding {
        text: "largest beats smallest",
        settings: "sst-pre-max",
        against: "sst-pre-min",
        claim: Claim::Faster,
    },
    Finding {
        text: "SST cuts alone gain little",
        settings: "sstc-str",
        against: BASELINE,
        claim: Claim::NotNotablyFaster,
    },
    Finding {
        text: "clique cuts beat plain cuts",
        settings: "sstcc",
        against: "sstc-str",
        claim: Claim::Faster,
    },
    Finding {
        text: "whole stabilisers gain",
        settings: WHOLE,
        against: "sstcc-pre-str",
        claim: Claim::Faster,
    },
];

impl Claim {
    /// The ratios that bear it out.
    fn range(self) -> Range<f64> {
        match self {
            Self::Faster => 0.0..1.0,
            Self::NotablyFaster => 0.0..NOTABLE_GAIN,
            Self::NotNotablyFaster => NOTABLE_GAIN..f64::INFINITY,
            Self::Level => 1.0 - LEVEL..1.0 + LEVEL,
        }
    }

    fn text(self) -> String {
        let Range { start, end } = self.range();
        match self {
            Self::Faster | Self::NotablyFaster => format!("below {end:.2}"),
            Self::NotNotablyFaster => format!("above {start:.2}"),
            Self::Level => format!("{start:.2} to {end:.2}"),
        }
    }

    fn verdict(self, ratio: Ratio) -> &'static str {
        let range = self.range();
        let held = range.contains(&ratio.value);
        let certain = ratio.interval.is_some_and(|(low, high)| {
            if held {
                range.contains(&low) && range.contains(&high)
            } else {
                high < range.start || low >= range.end
            }
        });
        match (held, certain) {
            (true, true) => "held",
            (true, false) => "held, but uncertain",
            (false, false) => "not held, but uncertain",
            (false, true) => "not held",
        }
    }
}

/// The row of `finding`, if the campaign has both of its settings.
fn row(results: &Results, finding: &Finding) -> Option<Vec<Cell>> {
    let own = results.position(finding.settings)?;
    let other = results.position(finding.against)?;
    let time = results.time_ratio(own, other)?;
    let nodes = results.node_ratio(own, other);
    let printed = |figure| {
        let ratio = paper::ratio(finding.settings, finding.against, figure)?;
        Some(format!("{ratio:.2}"))
    };
    Some(vec![
        Cell::name(finding.text),
        Cell::name(finding.settings),
        Cell::name(finding.against),
        Cell::figure(finding.claim.text()),
        Cell::pair(
            decimals(Some(time.value), 2),
            printed(paper::Figure::Seconds),
        ),
        Cell::figure(time.interval_text()),
        Cell::pair(
            decimals(nodes.map(|nodes| nodes.value), 2),
            printed(paper::Figure::Nodes),
        ),
        Cell::figure(nodes.map(Ratio::interval_text).unwrap_or_default()),
        Cell::name(finding.claim.verdict(time)),
    ])
}

/// The table, with a row for each finding that the campaign has the settings for.
pub fn table(results: &Results) -> Table {
    Table {
        title: "The findings",
        caption: CAPTION.into(),
        columns: vec![
            Column::own("finding"),
            Column::own("settings"),
            Column::own("against"),
            Column::own("claim"),
            Column::paired("time ratio"),
            Column::own("time interval"),
            Column::paired("node ratio"),
            Column::own("node interval"),
            Column::own("verdict"),
        ],
        rows: FINDINGS
            .iter()
            .filter_map(|finding| row(results, finding))
            .collect(),
    }
}
