//! Normal forms of sets.

table! {
    /// With fewer, a very regular set may get several forms. With more, a symmetric one is dearer.
    MAX_TIES: usize = 64, "images";
    /// The stabilisers under one group take up to about five times as many bytes.
    MAX_STORED_POINTS: usize = 16_000_000, "points";
}
