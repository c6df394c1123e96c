//! The bound: which candidates must be branched on, if the others are to weigh no more than a budget.
//!
//! Greedy cliques cover as many candidates as the budget pays for (San Segundo's BBMC; with weights,
//! Tavares's splitting). Each further vertex is then assumed to be in the set, and unit propagation
//! looks for cliques that cannot all be met together with it. Such a conflict pays for the vertex, and
//! uses those cliques up (the MaxSAT reasoning of Li, Jiang and Manyà).
//!
//! The cliques are also stored eight abreast, so that one pass of vector code finds all that have at
//! most one vertex left.

use super::space::Aligned;
use super::words::{Set, and, count, first, flip, is_empty, minus, or};
use crate::graph::kernels::{Isa, Lanes};
use crate::graph::{Weight, bits};
use crate::search::{MILLI, Work};

/// The most cliques in a cover; further candidates are branched on.
const MAX_CLIQUES: usize = 64 * 256;
/// A node cannot be paused, so its reasoning ends here.
const MAX_WORK: Work = 10 * MILLI;
/// More tries shrink the tree by less than they cost.
const FAILED_LITERAL_TRIES: u32 = 3;

/// Buffers for [`Cover`], reused at every node.
#[derive(Default)]
pub struct Scratch {
    sets: Aligned,
    lanes: Aligned,
    removed: Aligned,
    flags: Vec<u64>,
    trail: Vec<u32>,
    weights: Vec<Weight>,
    rest: Vec<Weight>,
    undo: Vec<(u32, Weight)>,
}

/// The cliques of one node. Sets of cliques are bit sets too, in pages of 64.
pub struct Cover<'a, I, const W: usize> {
    isa: I,
    rows: &'a [Set<W>],
    size: usize,
    sets: &'a mut [Set<W>],
    lanes: &'a mut [[Lanes; W]],
    /// The cliques that are not used up, those not yet met in a propagation, and those in its conflict.
    usable: &'a mut [u64],
    open: &'a mut [u64],
    conflict: &'a mut [u64],
    /// The cliques that a propagation met, and the vertices that each removed.
    trail: &'a mut [u32],
    removed: &'a mut [Set<W>],
    weights: &'a mut Vec<Weight>,
    rest: &'a mut Vec<Weight>,
    undo: &'a mut Vec<(u32, Weight)>,
    pub work: Work,
}

impl Scratch {
    /// An empty cover with room for `room` cliques.
    #[inline(always)]
    pub fn cover<'a, I: Isa, const W: usize>(
        &'a mut self,
        isa: I,
        rows: &'a [Set<W>],
        room: usize,
    ) -> Cover<'a, I, W> {
        let (room, pages) = (room.next_multiple_of(64), room.div_ceil(64));
        if self.trail.len() < room {
            self.trail.resize(room, 0);
            self.flags.resize(3 * pages, 0);
        }
        let (usable, rest) = self.flags.split_at_mut(pages);
        let (open, rest) = rest.split_at_mut(pages);
        Cover {
            isa,
            rows,
            size: 0,
            sets: self.sets.reserve(room * W).as_chunks_mut().0,
            lanes: self
                .lanes
                .reserve(room * W)
                .as_chunks_mut()
                .0
                .as_chunks_mut()
                .0,
            usable,
            open,
            conflict: &mut rest[..pages],
            trail: &mut self.trail,
            removed: self.removed.reserve(room * W).as_chunks_mut().0,
            weights: &mut self.weights,
            rest: &mut self.rest,
            undo: &mut self.undo,
            work: 30,
        }
    }
}

impl<I: Isa, const W: usize> Cover<'_, I, W> {
    #[inline(always)]
    fn store(&mut self, clique: usize, set: Set<W>) {
        self.sets[clique] = set;
        for (lanes, word) in self.lanes[clique / 8].iter_mut().zip(set) {
            lanes[clique % 8] = word;
        }
    }

    /// Adds a greedy clique among `open`, which is not empty.
    #[inline(always)]
    fn grow(&mut self, mut open: Set<W>) -> Set<W> {
        let mut clique = [0; W];
        for i in 0..W {
            // Only the current word lies on the path from one vertex to the next.
            let mut word = open[i];
            while word != 0 {
                let row = &self.rows[64 * i + word.trailing_zeros() as usize];
                clique[i] |= word & word.wrapping_neg();
                word &= row[i];
                open = and(open, row);
            }
        }
        self.store(self.size, clique);
        self.size += 1;
        clique
    }

    #[inline(always)]
    fn pages(&self) -> usize {
        self.size.div_ceil(64)
    }

    #[inline(always)]
    fn make_all_usable(&mut self) {
        for page in 0..self.pages() {
            self.usable[page] = !0 >> (64 * (page + 1)).saturating_sub(self.size);
        }
    }

    /// Among the cliques `among` of a page, those with no vertex in `alive`, and those with at most one.
    #[inline(always)]
    fn thin(&mut self, page: usize, among: u64, alive: &Set<W>) -> (u64, u64) {
        let (mut empty, mut thin) = (0, 0);
        let blocks = (self.size - 64 * page).min(64).div_ceil(8);
        for (block, lanes) in self.lanes[8 * page..][..blocks].iter().enumerate() {
            let found = self.isa.thin(lanes, alive);
            empty |= u64::from(found.0) << (8 * block);
            thin |= u64::from(found.1) << (8 * block);
        }
        self.work += 11 + (blocks * W) as Work;
        (empty & among, thin & among)
    }

    /// Propagates among the `open` cliques, of which only `alive` vertices are left, and extends the trail
    /// from `steps`. Returns a clique that has no vertex left, if one comes up.
    #[inline(always)]
    fn propagate(&mut self, alive: &mut Set<W>, steps: &mut usize) -> Option<usize> {
        loop {
            let before = *steps;
            for page in 0..self.pages() {
                let (empty, mut single) = self.thin(page, self.open[page], alive);
                if empty != 0 {
                    return Some(64 * page + empty.trailing_zeros() as usize);
                }
                self.open[page] &= !single;
                while single != 0 {
                    let clique = 64 * page + single.trailing_zeros() as usize;
                    single &= single - 1;
                    let left = and(*alive, &self.sets[clique]);
                    if is_empty(&left) {
                        return Some(clique);
                    }
                    self.meet(clique, first(&left), alive, steps);
                }
            }
            if *steps == before {
                return None;
            }
        }
    }

    /// Meets `clique` in `v`.
    #[inline(always)]
    fn meet(&mut self, clique: usize, v: usize, alive: &mut Set<W>, steps: &mut usize) {
        (self.trail[*steps], self.removed[*steps]) = (clique as u32, and(*alive, &self.rows[v]));
        *alive = minus(*alive, &self.rows[v]);
        *steps += 1;
        self.work += 6 + W as Work;
    }

    /// Adds to the conflict the clique that `failed`, and those on the trail that emptied it.
    #[inline(always)]
    fn explain(&mut self, failed: usize, steps: usize) {
        let mut needed = self.sets[failed];
        bits::insert(self.conflict, failed as u32);
        for (&clique, removed) in self.trail[..steps].iter().zip(&self.removed[..steps]).rev() {
            if !is_empty(&and(needed, removed)) {
                bits::insert(self.conflict, clique);
                needed = or(needed, &self.sets[clique as usize]);
            }
        }
    }

    /// Whether the `open` cliques cannot all be met by `alive` vertices. If so, the cliques to blame join the conflict.
    #[inline(always)]
    fn refute(&mut self, mut alive: Set<W>) -> bool {
        let mut steps = 0;
        if let Some(failed) = self.propagate(&mut alive, &mut steps) {
            self.explain(failed, steps);
            return true;
        }
        if !(8..=64).contains(&self.size) {
            return false;
        }
        // Failed literals: a clique with two vertices left, each of which leads to a conflict.
        let (open, conflict, mut tries) = (self.open[0], self.conflict[0], FAILED_LITERAL_TRIES);
        for clique in bits::ones(&[open.reverse_bits()]).map(|bit| 63 - bit as usize) {
            let mut left = and(alive, &self.sets[clique]);
            if count(&left) > 2 {
                continue;
            }
            while !is_empty(&left) {
                let (v, mut alive, mut steps) = (first(&left), alive, steps);
                self.open[0] = open & !(1 << clique);
                self.meet(clique, v, &mut alive, &mut steps);
                let Some(failed) = self.propagate(&mut alive, &mut steps) else {
                    break;
                };
                self.explain(failed, steps);
                left = flip(left, v);
            }
            if is_empty(&left) {
                return true;
            }
            (self.conflict[0], tries) = (conflict, tries - 1);
            if tries == 0 {
                break;
            }
        }
        false
    }

    /// Finds `v` a place in a clique, if need be by moving the one vertex in its way (Tomita's Re-NUMBER).
    #[inline(always)]
    fn place(&mut self, v: usize) -> bool {
        let strangers = minus([!0; W], &self.rows[v]);
        for page in 0..self.pages() {
            let (empty, mut single) = self.thin(page, self.usable[page], &strangers);
            if empty != 0 {
                let clique = 64 * page + empty.trailing_zeros() as usize;
                self.store(clique, flip(self.sets[clique], v));
                return true;
            }
            while single != 0 {
                let clique = 64 * page + single.trailing_zeros() as usize;
                single &= single - 1;
                let u = first(&and(strangers, &self.sets[clique]));
                for other in 0..self.pages() {
                    let (empty, _) =
                        self.thin(other, self.usable[other], &minus([!0; W], &self.rows[u]));
                    if empty != 0 {
                        let home = 64 * other + empty.trailing_zeros() as usize;
                        self.store(home, flip(self.sets[home], u));
                        self.store(clique, flip(flip(self.sets[clique], u), v));
                        return true;
                    }
                }
            }
        }
        false
    }

    /// The vertices to branch on, so that no stable set of the others has more than `budget` vertices.
    #[inline(always)]
    pub fn unweighted(&mut self, candidates: Set<W>, budget: usize, maxsat: bool) -> Set<W> {
        let mut left = candidates;
        self.work += (count(&left) * (4 + W / 2) + 8 * budget) as Work;
        while self.size < budget && !is_empty(&left) {
            left = minus(left, &self.grow(left));
        }
        if !maxsat || budget < 2 || is_empty(&left) {
            return left;
        }
        self.make_all_usable();
        let mut untried = left;
        while !is_empty(&untried) && self.work < MAX_WORK {
            let v = first(&untried);
            untried = flip(untried, v);
            if self.place(v) {
                left = flip(left, v);
            }
        }
        // Vertices that exclude each other can share their conflicts' cliques, since at most one is in the set.
        let (pages, mut untried) = (self.pages(), left);
        while !is_empty(&untried) && self.work < MAX_WORK {
            self.conflict[..pages].fill(0);
            let mut group = untried;
            while !is_empty(&group) {
                let v = first(&group);
                (group, untried) = (flip(group, v), flip(untried, v));
                for page in 0..pages {
                    self.open[page] = self.usable[page];
                }
                if self.refute(minus([!0; W], &self.rows[v])) {
                    (left, group) = (flip(left, v), and(group, &self.rows[v]));
                }
            }
            let mut usable = 0;
            for page in 0..pages {
                self.usable[page] &= !self.conflict[page];
                usable += self.usable[page].count_ones();
            }
            if usable < 2 {
                break;
            }
        }
        left
    }

    /// Takes `amount` off the weight of `clique`.
    #[inline(always)]
    fn draw(&mut self, clique: u32, amount: Weight) {
        self.undo.push((clique, amount));
        self.weights[clique as usize] -= amount;
        if self.weights[clique as usize] == 0 {
            bits::remove(self.usable, clique);
        }
    }

    /// Pays for `v` with cliques that it can join, and then with conflicts. If that fails, nothing changes.
    #[inline(always)]
    fn absorb(&mut self, v: usize, mut owed: Weight, covered: &Set<W>) -> bool {
        let (alive, pages) = (minus(*covered, &self.rows[v]), self.pages());
        self.undo.clear();
        let mut joined = 0;
        for page in 0..pages {
            let (mut empty, _) = self.thin(page, self.usable[page], &alive);
            while empty != 0 && owed > 0 {
                let clique = 64 * page + empty.trailing_zeros() as usize;
                empty &= empty - 1;
                owed -= self.weights[clique];
                self.draw(clique as u32, self.weights[clique]);
                joined += 1;
            }
        }
        while owed > 0 {
            for page in 0..pages {
                (self.open[page], self.conflict[page]) = (self.usable[page], 0);
            }
            if !self.refute(alive) {
                break;
            }
            let amount = bits::ones(&self.conflict[..pages])
                .fold(owed, |least, c| least.min(self.weights[c as usize]));
            for page in 0..pages {
                for bit in bits::ones(&[self.conflict[page]]) {
                    self.draw(64 * page as u32 + bit, amount);
                }
            }
            owed -= amount;
            self.work += 15;
        }
        // A clique that v joins keeps its weight, and may still be part of later conflicts.
        for i in 0..if owed > 0 { self.undo.len() } else { joined } {
            let (clique, amount) = self.undo[i];
            self.weights[clique as usize] += amount;
            bits::insert(self.usable, clique);
            if owed <= 0 {
                self.store(clique as usize, flip(self.sets[clique as usize], v));
            }
        }
        owed <= 0
    }

    /// The room that [`Self::weighted`] needs for `candidates`.
    #[inline(always)]
    pub fn room_for(candidates: &Set<W>) -> usize {
        (count(candidates) + 1).min(MAX_CLIQUES)
    }

    /// The vertices to branch on, so that no stable set of the others weighs more than `budget`.
    #[inline(always)]
    pub fn weighted(
        &mut self,
        weights: &[Weight],
        candidates: Set<W>,
        mut budget: Weight,
        maxsat: bool,
    ) -> Set<W> {
        let mut left = candidates;
        self.rest.clear();
        self.rest.extend_from_slice(weights);
        self.weights.clear();
        while budget > 0 && !is_empty(&left) && self.size < MAX_CLIQUES {
            let clique = self.grow(left);
            let mut amount = budget;
            for v in bits::ones(&clique) {
                amount = amount.min(self.rest[v as usize]);
                self.work += 9 + W as Work;
            }
            for v in bits::ones(&clique) {
                self.rest[v as usize] -= amount;
                left[v as usize / 64] ^= u64::from(self.rest[v as usize] == 0) << (v % 64);
            }
            self.weights.push(amount);
            budget -= amount;
            self.work += 20;
        }
        if !maxsat || is_empty(&left) {
            return left;
        }
        self.make_all_usable();
        let (mut covered, mut untried) = (minus(candidates, &left), left);
        for clique in 0..self.size {
            self.store(clique, and(covered, &self.sets[clique]));
        }
        // With few cliques, one failure makes further ones likely.
        let mut patience = 1 + self.size / 16;
        while !is_empty(&untried) && patience > 0 && self.work < MAX_WORK {
            let v = first(&untried);
            untried = flip(untried, v);
            if self.absorb(v, weights[v], &covered) {
                (left, covered) = (flip(left, v), flip(covered, v));
            } else {
                patience -= 1;
            }
        }
        left
    }
}
