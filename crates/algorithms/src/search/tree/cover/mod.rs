//! The bound of a node. Its *budget* is the target less the weight that it has taken. The bound finds
//! as many candidates as it can among which no stable set weighs more than the budget. A better set
//! holds one of the other candidates, so only those are branched on.
//!
//! Greedy cliques cover candidates until their weights add up to the budget (San Segundo's BBMC;
//! with weights, Tavares's splitting). Each further vertex is then assumed to be in the set, and
//! unit propagation looks for a *conflict*: cliques that a set with that vertex cannot all meet.
//! The vertex is then covered at no cost, and those cliques are used up (the MaxSAT reasoning of
//! Li, Jiang and Manyà).

/// Evaluates `$body` through `Isa::inlined_if_narrow`, for sets of `$W` words.
macro_rules! inlined_if_narrow {
    ($isa:expr, $W:ident, $body:block) => {
        $isa.inlined_if_narrow::<$W, _>(
            #[inline(always)]
            || $body,
        )
    };
}

mod cliques;
mod cost;
mod propagation;
mod unweighted;
mod weighted;

pub use cliques::{Cover, Scratch};
