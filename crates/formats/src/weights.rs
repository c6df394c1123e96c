//! Vertex weights as a file gives them, and the whole numbers that the solver gets for them.

use stabsym_base::decimal::Decimal;
use stabsym_base::graph::{MAX_TOTAL_WEIGHT, NONE, Vertex, Weight};
use stabsym_base::memory;

/// The weights that have been read so far. A vertex without one weighs 1.
#[derive(Default)]
pub struct Weights {
    /// For each vertex, its place in `given`, or `NONE`.
    slots: Vec<Vertex>,
    /// Each weight with its line.
    given: Vec<(Decimal, u64)>,
    /// Whether any is written with a point or an exponent. Whole numbers are meant exactly, and are never rounded.
    has_floats: bool,
    has_decimal_comma: bool,
    /// The first line with a weight such as `1.200`, whose point may set off thousands.
    first_grouped: Option<u64>,
}

/// Weights in whole units of `10^-decimals`.
pub struct Scaled {
    /// One for each vertex.
    pub units: Vec<Weight>,
    /// The number of decimal places.
    pub decimals: i32,
    /// The weights as they were given, if `units` had to be rounded.
    pub unrounded: Option<Vec<Decimal>>,
}

impl Weights {
    /// Gives `v` the weight in `field`; `false` if it has one already, which it keeps.
    pub fn give(&mut self, v: Vertex, field: &[u8], line: u64) -> Result<bool, String> {
        let weight = Decimal::parse(field).map_err(|cause| format!("the weight {cause}"))?;
        let missing = (v as usize + 1).saturating_sub(self.slots.len());
        memory::try_reserve(&mut self.slots, missing)
            .and(memory::try_reserve(&mut self.given, 1))
            .map_err(|_| "out of memory for the weights")?;
        self.slots.resize(self.slots.len() + missing, NONE);
        if self.slots[v as usize] != NONE {
            return Ok(false);
        }
        self.slots[v as usize] = self.given.len() as Vertex;
        self.given.push((weight, line));
        self.has_floats |= field.iter().any(|byte| b".,eE".contains(byte));
        self.has_decimal_comma |= field.contains(&b',');
        if matches!(field, [.., b'.', _, _, _]) && field[0] != b'0' {
            self.first_grouped.get_or_insert(line);
        }
        Ok(true)
    }

    /// The first line with a weight such as `1.200`, if other weights have a decimal comma.
    pub fn doubtful_point(&self) -> Option<u64> {
        self.first_grouped.filter(|_| self.has_decimal_comma)
    }

    /// The number of vertices that have a weight.
    pub fn count(&self) -> usize {
        self.given.len()
    }

    /// The weight that `v` was given, with its line.
    pub fn of(&self, v: Vertex) -> Option<&(Decimal, u64)> {
        self.given.get(*self.slots.get(v as usize)? as usize)
    }

    /// The sum of the weights that were given.
    pub fn total(&self) -> Decimal {
        self.given.iter().map(|(weight, _)| weight.clone()).sum()
    }

    /// Moves the weight of each vertex `v` to `places[v]`.
    pub fn renumber(&mut self, places: &[Vertex]) {
        for (slot, &place) in std::mem::take(&mut self.slots).into_iter().zip(places) {
            let length = self.slots.len().max(place as usize + 1);
            self.slots.resize(length, NONE);
            self.slots[place as usize] = slot;
        }
    }

    /// The weights of the vertices `0..n`.
    fn all<'a>(&'a self, n: usize, one: &'a Decimal) -> impl Iterator<Item = &'a Decimal> {
        (0..n as Vertex).map(move |v| self.of(v).map_or(one, |(weight, _)| weight))
    }

    /// Scales the weights of `n` vertices to whole numbers. The error is a line and a cause.
    ///
    /// Where not all decimal places fit, each weight is rounded away from zero.
    pub fn scale(&self, n: usize) -> Result<Scaled, (u64, String)> {
        if self.given.is_empty() {
            return Ok(Scaled {
                units: vec![1; n],
                decimals: 0,
                unrounded: None,
            });
        }
        let unweighted = Decimal::new((n - self.count()) as i64, 0);
        let sizes = self.given.iter().map(|(weight, _)| weight.abs());
        let total = sizes.sum::<Decimal>() + &unweighted;
        let mut decimals = total.places();
        if total.ceiling_at(decimals) > MAX_TOTAL_WEIGHT {
            if !self.has_floats {
                let heaviest = self.given.iter().max_by_key(|(weight, _)| weight.abs());
                let cause = "the weights sum to more than can be held exactly (the limit is 2^62)";
                return Err((heaviest.map_or(1, |&(_, line)| line), cause.into()));
            }
            // Rounding adds less than one unit to each |w(v)|, so n units are kept free.
            while total.ceiling_at(decimals) > MAX_TOTAL_WEIGHT - n as Weight {
                decimals -= 1;
            }
        }

        let one = Decimal::new(1, 0);
        // Each weight keeps its sign, and w'(v) ≥ w(v) where w(v) > 0. Some optimal set has only such vertices, so
        // a bound for the rounded weights w' holds for the given weights w.
        let away_from_zero = |weight: &Decimal| {
            if weight.is_negative() {
                weight.floor_at(decimals)
            } else {
                weight.ceiling_at(decimals)
            }
        };
        let units: Vec<Weight> = self.all(n, &one).map(away_from_zero).collect();
        debug_assert!(units.iter().map(|unit| unit.abs()).sum::<Weight>() <= MAX_TOTAL_WEIGHT);
        let is_kept = |(weight, &units)| weight == &Decimal::new(units, decimals);
        let exact = decimals == total.places() || self.all(n, &one).zip(&units).all(is_kept);
        Ok(Scaled {
            unrounded: (!exact).then(|| self.all(n, &one).cloned().collect()),
            units,
            decimals,
        })
    }
}

impl Scaled {
    /// What the user must know, if the weights were rounded.
    pub fn warning(&self) -> Option<String> {
        let gains = (self.unrounded.as_ref()?.iter().zip(&self.units))
            .map(|(weight, &units)| (Decimal::new(units, self.decimals) - weight).abs());
        let most = gains.sum::<Decimal>().ceiling_at(self.decimals);
        Some(format!(
            "the weights have too many digits to be added exactly, so the search rounds them to multiples of 1e{0}; \
             the optimum can differ by at most {most}e{0}",
            -self.decimals
        ))
    }
}
