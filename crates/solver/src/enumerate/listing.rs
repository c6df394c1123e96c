//! The library's way to classify the optimal sets of a graph.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;
use stabsym_base::decimal::Decimal;
use stabsym_base::error::{Error, Result};
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::stop::Stop;
use stabsym_base::threads;

use super::action::{GroupAction, InputGroup};
use super::preprocessing::Preprocessing;
use super::search::{Search, Statistics, Strategy};
use crate::solver::restriction::Quotient;
use crate::task::{Options, Problem, Status};

#[derive(Clone, Debug, Default)]
enum Wanted {
    #[default]
    Optimal,
    AtLeast(Decimal),
    AtMost(Decimal),
    AsGoodAs(Decimal),
}

/// Which sets [`enumerate`] lists. The default is one optimal set from each class.
///
/// ```
/// # use stabsym_solver as stabsym;
/// use std::ops::ControlFlow::Continue;
/// use stabsym::{Graph, Listing, Options, Problem};
///
/// let hexagon = Graph::new(6, (0..6).map(|v| (v, (v + 1) % 6)))?;
/// let classes = |options: Options, listing: Listing| {
///     stabsym::enumerate(&hexagon, &options, &listing, |_| Continue(())).map(|census| census.classes)
/// };
/// assert_eq!(classes(Options::default(), Listing::default())?, 1);
/// assert_eq!(classes(Options::default(), Listing::default().at_least(2))?, 2);
/// assert_eq!(classes(Options::default(), Listing::default().at_least(2).no_symmetry())?, 5);
/// let covers = Options::default().problem(Problem::VertexCover);
/// assert_eq!(classes(covers, Listing::default().at_most(4))?, 2);
/// # Ok::<(), stabsym::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Listing {
    wanted: Wanted,
    /// The graph's weights are whole multiples of this decimal place of the threshold.
    places: i32,
    ignores_symmetry: bool,
    pub(super) strategy: Strategy,
}

impl Listing {
    /// Lists the maximal stable sets or cliques of this weight or more, instead of the optimal
    /// ones.
    pub fn at_least(self, weight: i64) -> Self {
        let wanted = Wanted::AtLeast(weight.into());
        Self { wanted, ..self }
    }

    /// Lists the minimal vertex covers of this weight or less, instead of the optimal ones.
    pub fn at_most(self, weight: i64) -> Self {
        let wanted = Wanted::AtMost(weight.into());
        Self { wanted, ..self }
    }

    /// As [`Self::at_least`], or for vertex covers as [`Self::at_most`], for a weight that need not
    /// be whole. [`Instance::enumerate`](crate::Instance::enumerate) has an example.
    pub fn as_good_as(self, weight: Decimal) -> Self {
        let wanted = Wanted::AsGoodAs(weight);
        Self { wanted, ..self }
    }

    /// The same listing for a graph whose weights were multiplied by `10^places`.
    pub(super) fn in_places(self, places: i32) -> Self {
        Self { places, ..self }
    }

    /// Lists every set, as a class of its own under the trivial group.
    pub fn no_symmetry(self) -> Self {
        Self {
            ignores_symmetry: true,
            ..self
        }
    }
}

/// A class of sets that automorphisms map to each other. [`enumerate`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// One set of the class, sorted. It has been checked against the graph.
    pub vertices: Vec<usize>,
    /// Its weight.
    pub value: i64,
    /// The number of automorphisms that map the set to itself.
    pub stabiliser_order: BigUint,
    /// The number of sets in the class.
    pub count: BigUint,
}

/// The result of [`enumerate`], which has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// The number of classes that were passed on.
    pub classes: u64,
    /// The number of sets in those classes.
    pub count: BigUint,
    /// The order of the group, unless the run ended before it was known.
    pub group_order: Option<BigUint>,
    /// What ended the run early, if anything did. A callback that breaks counts as
    /// [`Status::Interrupted`].
    pub stopped_by: Option<Status>,
}

impl Census {
    /// Whether every class was passed on.
    pub fn is_complete(&self) -> bool {
        self.stopped_by.is_none()
    }
}

/// Passes one set from each class of optimal sets to `each`, as they are found, until it breaks.
///
/// Two sets are in one class if an automorphism maps one to the other. Automorphisms keep the
/// weights, the included and the excluded vertices, and permute the orbits of the permutations that
/// sets must be invariant under. `each` is called from the searching threads, one at a time. The
/// start in `options` is not used.
///
/// ```
/// # use stabsym_solver as stabsym;
/// use std::ops::ControlFlow;
/// use stabsym::{BigUint, Graph, Listing, Options};
///
/// let pentagon = Graph::new(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])?;
/// let mut classes = Vec::new();
/// let census = stabsym::enumerate(&pentagon, &Options::default(), &Listing::default(), |class| {
///     classes.push(class);
///     ControlFlow::Continue(())
/// })?;
/// assert!(census.is_complete());
/// assert_eq!((census.classes, census.count), (1, BigUint::from(5u8)));
/// assert_eq!((classes[0].value, &classes[0].stabiliser_order), (2, &BigUint::from(2u8)));
/// # Ok::<(), stabsym::Error>(())
/// ```
///
/// # Errors
/// As for [`solve`](crate::solve). Also [`Error::Invalid`] if `options` has a cutoff, if the
/// listing does not suit the problem, or if more than 16,384 vertices are left after the
/// reductions. A limit in `options` is no error.
pub fn enumerate(
    graph: &Graph,
    options: &Options,
    listing: &Listing,
    mut each: impl FnMut(Class) -> ControlFlow<()> + Send,
) -> Result<Census> {
    let (census, statistics) = run(graph, options, listing, &mut each)?;
    log::debug!("enumeration: {statistics:?}");
    Ok(census)
}

type Callback<'a> = &'a mut (dyn FnMut(Class) -> ControlFlow<()> + Send);

/// [`enumerate`], with what the search did.
pub(super) fn run(
    graph: &Graph,
    options: &Options,
    listing: &Listing,
    each: Callback,
) -> Result<(Census, Statistics)> {
    if options.whole_cutoff().is_some() {
        return Err(Error::Invalid(
            "enumeration takes no cutoff; `at_least` and `at_most` set a threshold".into(),
        ));
    }
    let stop = options.limits();
    let census = Census {
        classes: 0,
        count: BigUint::ZERO,
        group_order: None,
        stopped_by: None,
    };
    let enumeration = Enumeration {
        graph,
        options,
        listing,
        quotient: Quotient::new(graph, options)?,
        stop,
        tally: Mutex::new(Tally { census, each }),
    };
    let statistics = Error::catch(|| enumeration.run())?;
    let tally = enumeration.tally.into_inner();
    let tally = tally.unwrap_or_else(PoisonError::into_inner);
    Ok((tally.census, statistics))
}

/// The totals so far, and the callback that gets each class.
struct Tally<'a> {
    census: Census,
    each: Callback<'a>,
}

/// One call of [`enumerate`].
struct Enumeration<'a, 'b> {
    graph: &'a Graph,
    options: &'a Options,
    listing: &'a Listing,
    quotient: Quotient,
    stop: Stop,
    tally: Mutex<Tally<'b>>,
}

impl<'b> Enumeration<'_, 'b> {
    fn tally(&self) -> std::sync::MutexGuard<'_, Tally<'b>> {
        threads::lock(&self.tally)
    }

    /// The least weight of a wanted set in the quotient graph, unless the optimal sets are wanted.
    fn threshold(&self) -> Result<Option<Weight>> {
        let is_cover = self.options.problem == Problem::VertexCover;
        let total: Weight = self.graph.weights().iter().sum();
        let places = self.listing.places;
        let least = match (&self.listing.wanted, is_cover) {
            (Wanted::Optimal, _) => return Ok(None),
            (Wanted::AtLeast(weight) | Wanted::AsGoodAs(weight), false) => {
                weight.ceiling_at(places)
            }
            (Wanted::AtMost(weight) | Wanted::AsGoodAs(weight), true) => {
                total.saturating_sub(weight.floor_at(places))
            }
            (Wanted::AtLeast(_), true) | (Wanted::AtMost(_), false) => {
                return Err(Error::Invalid(
                    "`at_least` is for stable sets and cliques, and `at_most` for vertex covers"
                        .into(),
                ));
            }
        };
        let blocks = &self.quotient.graph;
        let lightest: Weight = blocks.weights().iter().filter(|&&w| w < 0).sum();
        let least = least.saturating_sub(self.graph.weight_of(&self.quotient.forced));
        Ok(Some(least.clamp(lightest, blocks.positive_weight() + 1)))
    }

    /// The options for solving the quotient graph.
    fn options_for_blocks(&self) -> Options {
        let problem = match self.options.problem {
            Problem::Clique => Problem::Clique,
            _ => Problem::StableSet,
        };
        Options {
            problem,
            settings: self.options.settings.clone(),
            threads: self.options.threads,
            seed: self.options.seed,
            stop: self.stop.clone(),
            ..Options::default()
        }
    }

    fn run(&self) -> Result<Statistics> {
        let threshold = self.threshold()?;
        let halt = || self.stop.requested();
        let mut input_group = None;
        if !self.listing.ignores_symmetry {
            input_group =
                InputGroup::new(self.graph, self.options, &self.quotient.long_orbits, &halt);
            if input_group.is_none() {
                return self.end_early(Statistics::default());
            }
        }
        let input_group = input_group.as_ref();
        let order = input_group.map_or(BigUint::from(1u8), |group| group.order.clone());
        self.tally().census.group_order = Some(order.clone());
        let preprocessing = Preprocessing {
            n: self.graph.n(),
            quotient: &self.quotient,
            input_group,
            options: self.options_for_blocks(),
            allows_clique_pass: !self.listing.strategy.is_thorough,
        };
        let contracted = match preprocessing.contracted(threshold)? {
            Ok(contracted) => contracted,
            Err(limit) => {
                self.tally().census.stopped_by = Some(limit);
                return Ok(Statistics::default());
            }
        };
        let action = match input_group.map(|group| GroupAction::new(group, &contracted, &halt)) {
            Some(None) => return self.end_early(Statistics::default()),
            found => found.flatten(),
        };
        let search = Search {
            contracted: &contracted,
            action: action.as_ref().filter(|found| !found.generators.is_empty()),
            report: &|set, images| {
                self.report(
                    contracted.lift(set),
                    images * contracted.multiplicity(set),
                    &order,
                )
            },
            strategy: self.listing.strategy,
            stop: &self.stop,
            threads: threads::count(self.options.threads),
            seed: self.options.seed,
        };
        let (is_finished, statistics) = search.run()?;
        if is_finished {
            Ok(statistics)
        } else {
            self.end_early(statistics)
        }
    }

    /// Notes why the run did not get to its end, and passes `statistics` on.
    fn end_early(&self, statistics: Statistics) -> Result<Statistics> {
        let stopped_by = &mut self.tally().census.stopped_by;
        *stopped_by = stopped_by.or(self.stop.status());
        let cause = "the automorphism group is too large to hold; the sets can only be listed without symmetry";
        stopped_by
            .map(|_| statistics)
            .ok_or_else(|| Error::Invalid(cause.into()))
    }

    /// Checks the stable set or clique of a class of `count` sets, and passes the class on.
    fn report(
        &self,
        mut set: Vec<Vertex>,
        count: BigUint,
        order: &BigUint,
    ) -> Result<ControlFlow<()>> {
        let is_feasible = match self.options.problem {
            Problem::Clique => self.graph.is_clique(&set),
            _ => self.graph.is_stable(&set),
        };
        let (stabiliser_order, remainder) = num_integer::Integer::div_rem(order, &count);
        if !is_feasible || remainder != BigUint::ZERO {
            return Err(Error::Internal("a listed set failed its check".into()));
        }
        if self.options.problem == Problem::VertexCover {
            set = self.graph.others(&set);
        }
        let class = Class {
            vertices: set.iter().map(|&v| v as usize).collect(),
            value: self.graph.weight_of(&set),
            stabiliser_order,
            count,
        };
        let Tally { census, each } = &mut *self.tally();
        if census.stopped_by.is_some() {
            return Ok(ControlFlow::Break(()));
        }
        census.classes += 1;
        census.count += &class.count;
        let flow = each(class);
        if flow.is_break() {
            census.stopped_by = Some(Status::Interrupted);
        }
        Ok(flow)
    }
}
