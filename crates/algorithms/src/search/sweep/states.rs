//! The states of a sweep, from one vertex to the next.

use std::cmp::Reverse;
use std::collections::VecDeque;

use stabsym_base::graph::{Graph, NONE, Vertex, Weight, bits};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::order::Order;
use super::supersets::{SLOTS, Slots, Supersets};

tuning! {
    /// Dominated states are purged once the states have grown by this factor. Less purges more often.
    GROWTH: usize = 4, "factor";
    /// The sweep gives up if a purge leaves over half so many states. Each takes up to 64 bytes.
    MAX_STATES: usize = 3_000_000, "states";
    /// The sweep gives up beyond so many entries of its history. Each takes 12 bytes.
    MAX_HISTORY: usize = 16_000_000, "entries";
    /// The forecast looks at so many of the fronts ahead.
    FORECAST_POINTS: usize = 32, "fronts";
}

/// The work for each state of one step, and of a purge beside that in the index.
const STEP_WORK: Work = 4;
const PURGE_WORK: Work = 110;
/// A purge calls `spend` after so many states.
const STATES_PER_POLL: usize = 2048;
/// The steps whose choices a state can hold, and so the most between two purges.
const RECENT_STEPS: usize = u32::BITS as usize;

/// A stable set of decided vertices.
#[derive(Clone, Copy)]
struct State {
    /// The vertices of the front that it blocks.
    blocked: Slots,
    weight: Weight,
    /// Its choices up to the last purge, or `NONE` if it had taken nothing.
    history: u32,
    /// The steps since then in which it has taken the vertex.
    recent: u32,
}

/// The vertices that a state took between two purges. Many states share their older entries.
struct Entry {
    earlier: u32,
    first_step: u32,
    taken: u32,
}

/// A sweep in progress.
pub struct Sweep<'a> {
    graph: &'a Graph,
    order: Order,
    /// The vertices decided so far, and at the last purge.
    steps: usize,
    purged_at: usize,
    is_decided: Vec<bool>,
    /// The slot of each vertex of the front, as a set; the others have the empty set.
    slot_of: Vec<Slots>,
    spare_slots: VecDeque<Slots>,
    front: Slots,
    states: Vec<State>,
    history: Vec<Entry>,
    index: Supersets,
    /// The states that purges have removed.
    pub dominated: u64,
    /// The states of all steps.
    pub nodes: u64,
    work: Work,
}

impl<'a> Sweep<'a> {
    /// Starts with the empty set.
    pub fn new(graph: &'a Graph, order: Order) -> Self {
        let empty = State {
            blocked: 0,
            weight: 0,
            history: NONE,
            recent: 0,
        };
        Self {
            graph,
            order,
            steps: 0,
            purged_at: 0,
            is_decided: vec![false; graph.n()],
            slot_of: vec![0; graph.n()],
            spare_slots: (0..SLOTS).map(|slot| 1 << slot).collect(),
            front: 0,
            states: vec![empty],
            history: Vec::new(),
            index: Supersets::default(),
            dominated: 0,
            nodes: 0,
            work: 0,
        }
    }

    /// Moves the front past `v`. Returns the slot that `v` had, and those of its undecided
    /// neighbours.
    fn pass(&mut self, v: Vertex) -> (Slots, Slots) {
        self.is_decided[v as usize] = true;
        let mut neighbours = 0;
        for &u in self.graph.neighbours(v) {
            let slot = &mut self.slot_of[u as usize];
            if *slot == 0 && !self.is_decided[u as usize] {
                *slot = self.spare_slots.pop_front().expect("the order fits");
            }
            neighbours |= *slot;
        }
        let own = std::mem::take(&mut self.slot_of[v as usize]);
        self.spare_slots.extend((own != 0).then_some(own));
        self.front = (self.front | neighbours) & !own;
        (own, neighbours)
    }

    /// Decides the next vertex. Each state leaves it out, and also takes it unless it is blocked.
    fn step(&mut self) {
        let v = self.order.vertices[self.steps];
        let (own, neighbours) = self.pass(v);
        debug_assert_eq!(
            self.front.count_ones() as usize,
            self.order.widths[self.steps]
        );
        debug_assert!(self.steps - self.purged_at < RECENT_STEPS);
        let choice = 1 << (self.steps - self.purged_at);
        for place in 0..self.states.len() {
            let state = self.states[place];
            // The slot will be given to another vertex, which must not inherit the mark.
            self.states[place].blocked &= !own;
            if state.blocked & own == 0 {
                self.states.push(State {
                    blocked: state.blocked | neighbours,
                    weight: state.weight + self.graph.weight(v),
                    history: state.history,
                    recent: state.recent | choice,
                });
            }
        }
        self.steps += 1;
        self.nodes += self.states.len() as u64;
    }

    /// Moves the recent choices of all states into the history.
    fn record(&mut self) {
        for state in self.states.iter_mut().filter(|state| state.recent != 0) {
            let place = self.history.len() as u32;
            self.history.push(Entry {
                earlier: std::mem::replace(&mut state.history, place),
                first_step: self.purged_at as u32,
                taken: std::mem::take(&mut state.recent),
            });
        }
        self.purged_at = self.steps;
    }

    /// Removes the dominated states, for as long as `spend` allows. Returns whether it still does.
    fn purge(&mut self, spend: Spend) -> bool {
        // Whatever completes a dominated state also completes the state that dominates it, to a set
        // that is as heavy. This order puts that one first, since a subset is the smaller number.
        // So a state can go if an earlier one leaves free all that it leaves free.
        let rank = |state: &State| (Reverse(state.weight), state.blocked);
        self.states.sort_unstable_by_key(rank);
        self.index.clear();
        let before = self.states.len();
        let mut seen = 0;
        let mut goes_on = true;
        self.states.retain(|state| {
            debug_assert_eq!(state.blocked & !self.front, 0);
            seen += 1;
            self.index.work += PURGE_WORK;
            if goes_on && (seen % STATES_PER_POLL == 0 || seen == before) {
                let work = std::mem::take(&mut self.index.work);
                self.work += work;
                goes_on = spend(work);
            }
            !goes_on || self.index.add_if_new(self.front & !state.blocked)
        });
        debug_assert!(!self.states.is_empty());
        self.dominated += (before - self.states.len()) as u64;
        self.record();
        goes_on
    }

    /// Makes steps up to the next purge. Returns whether `spend` and the memory allow more.
    pub fn advance(&mut self, spend: Spend) -> bool {
        let most = (GROWTH.get() * self.states.len()).min(MAX_STATES.get());
        let last_step = self.graph.n().min(self.steps + RECENT_STEPS);
        let nodes_before = self.nodes;
        while self.steps < last_step && self.states.len() <= most {
            self.step();
        }
        self.index.work += STEP_WORK * (self.nodes - nodes_before);
        let goes_on = self.purge(spend);
        let has_room = 2 * self.states.len() <= MAX_STATES.get();
        goes_on && has_room && self.history.len() <= MAX_HISTORY.get()
    }

    /// The work so far, and an estimate of the rest: the states grow exponentially with the front.
    pub fn work_done_and_left(&self) -> (f64, f64) {
        let (behind, ahead) = self.order.widths.split_at(self.steps);
        let width = behind.last().map_or(1, |&width| width.max(1)) as f64;
        let now = self.states.len() as f64;
        let states = |&later: &usize| now.powf(later as f64 / width);
        let stride = ahead.len() / FORECAST_POINTS.get() + 1;
        let nodes = stride as f64 * ahead.iter().step_by(stride).map(states).sum::<f64>();
        let work = self.work as f64;
        (work, nodes * work / self.nodes.max(1) as f64)
    }

    /// A heaviest set, once all vertices are decided.
    pub fn optimal_set(&self) -> Option<Vec<Vertex>> {
        if self.steps < self.graph.n() {
            return None;
        }
        let best = self.states.iter().max_by_key(|state| state.weight)?;
        let entry = |place: u32| self.history.get(place as usize);
        let mut set = Vec::new();
        for own in std::iter::successors(entry(best.history), |own| entry(own.earlier)) {
            let taken = [own.taken.into()];
            let steps = bits::ones(&taken).map(|step| own.first_step + step);
            set.extend(steps.map(|step| self.order.vertices[step as usize]));
        }
        // The set is rebuilt from the history, and its weight is about to be claimed as the optimum.
        assert_eq!(self.graph.weight_of(&set), best.weight);
        debug_assert!(self.graph.is_stable(&set));
        Some(set)
    }
}
