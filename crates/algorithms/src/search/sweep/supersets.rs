//! Sets of slots, indexed for the question whether one of them contains a given set.
//!
//! A block of 64 sets has a word for each slot, which says which of the sets hold it. So a few
//! words' intersection answers for the whole block. The unions of the blocks are indexed likewise.

use stabsym_base::work::Work;

/// A set of slots.
pub type Slots = u128;
/// The number of slots.
pub const SLOTS: usize = Slots::BITS as usize;

const BLOCK: usize = u64::BITS as usize;
/// So many words are intersected between two looks at the result.
const STRIDE: usize = 8;
/// The work of looking through one block.
const BLOCK_WORK: Work = 14;

/// For each slot, the sets that hold it.
type Block = [u64; SLOTS];

/// The index.
#[derive(Default)]
pub struct Supersets {
    blocks: Vec<Block>,
    unions: Vec<Block>,
    count: usize,
    /// The slots of the set at hand. The first is repeated to fill the last stride.
    wanted: Vec<u8>,
    /// The work since it was last taken.
    pub work: Work,
}

/// The sets in `block` that hold all of `wanted`.
#[inline(always)]
fn containing(block: &Block, wanted: &[u8]) -> u64 {
    let mut containing = u64::MAX;
    for stride in wanted.as_chunks::<STRIDE>().0 {
        for &slot in stride {
            containing &= block[usize::from(slot) % SLOTS];
        }
        if containing == 0 {
            break;
        }
    }
    containing
}

impl Supersets {
    /// Forgets all sets.
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.unions.clear();
        self.count = 0;
    }

    fn want(&mut self, mut set: Slots) {
        self.wanted.clear();
        while set != 0 {
            self.wanted.push(set.trailing_zeros() as u8);
            set &= set - 1;
        }
        if let Some(&first) = self.wanted.first() {
            let length = self.wanted.len().next_multiple_of(STRIDE);
            self.wanted.resize(length, first);
        }
    }

    /// Looks at the newest sets first, since those are most like the wanted one.
    fn holds_wanted(&mut self) -> bool {
        for (number, unions) in self.unions.iter().enumerate().rev() {
            // A block can hold a superset only if its union is one.
            let mut candidates = containing(unions, &self.wanted);
            self.work += BLOCK_WORK;
            // Any set contains the empty one, and the index has a set since it has a block.
            if self.wanted.is_empty() {
                return true;
            }
            while let Some(place) = candidates.checked_ilog2() {
                candidates ^= 1 << place;
                self.work += BLOCK_WORK;
                if containing(&self.blocks[BLOCK * number + place as usize], &self.wanted) != 0 {
                    return true;
                }
            }
        }
        false
    }

    fn add_wanted(&mut self) {
        let block = self.count / BLOCK;
        self.blocks.resize(block + 1, [0; SLOTS]);
        self.unions.resize(block / BLOCK + 1, [0; SLOTS]);
        for &slot in &self.wanted {
            self.blocks[block][usize::from(slot)] |= 1 << (self.count % BLOCK);
            self.unions[block / BLOCK][usize::from(slot)] |= 1 << (block % BLOCK);
        }
        self.count += 1;
    }

    /// Adds `set`, unless one of the sets contains it. Returns whether it did.
    pub fn add_if_new(&mut self, set: Slots) -> bool {
        self.want(set);
        let is_new = !self.holds_wanted();
        if is_new {
            self.add_wanted();
        }
        is_new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_plain_list() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut index = Supersets::default();
        let mut list: Vec<Slots> = Vec::new();
        for _ in 0..3 * BLOCK * BLOCK {
            let thinning = (0..rng.usize(1..7)).map(|_| rng.u128(..));
            let set = thinning.fold(Slots::MAX, |set, mask| set & mask);
            let is_new = list.iter().all(|other| set & !other != 0);
            assert_eq!(index.add_if_new(set), is_new);
            list.extend(is_new.then_some(set));
        }
        assert!((BLOCK * BLOCK + 1..5 * BLOCK * BLOCK / 2).contains(&list.len()));
    }
}
