//! How far a forecast that some engine will finish is believed. This *hope* runs from 0 to 1.

table! {
    /// The hope before the first forecast. More lets the search start with less competition.
    AT_FIRST: f64 = 0.5, "hope";
    /// A rest of so many times the work done is within reach, and gives full hope.
    REACH: f64 = 20.0, "factor";
    /// Counts as done from the start, so that a short search is within reach at once.
    ADVANCE: f64 = 1e8, "work";
    /// Hope is gone this far beyond reach. More keeps the others waiting on hopeless trees.
    DECADES: f64 = 3.0, "powers of ten";
    /// Samples of deeper trees die out early and say too little, so they are trusted less.
    TRUSTED_DEPTH: f64 = 40.0, "vertices of mean weight";
    /// However deep the tree, its sample counts for this much.
    MIN_TRUST: f64 = 0.15, "fraction";
    /// And for this much in a dense graph, where the other engines seldom win.
    MIN_TRUST_IF_DENSE: f64 = 0.8, "fraction";
    /// The other engines keep this much of their claim even under full hope, as it may be false.
    ROOM_KEPT: f64 = 0.1, "fraction";
}
