//! The functions of SCIP's library that scip-sys does not bind.

use std::ffi::{c_int, c_uint, c_void};

/// Told of each clique that tclique finds.
type CliqueFound = unsafe extern "C" fn(
    data: *mut c_void,
    clique: *mut c_int,
    size: c_int,
    weight: c_int,
    min_weight: *mut c_int,
    accept: *mut c_uint,
    stop: *mut c_uint,
);

/// Copies those of `nodes` that are adjacent to `node` to `adjacent`, and returns their number.
type SelectAdjacent = unsafe extern "C" fn(
    graph: *mut c_void,
    node: c_int,
    nodes: *mut c_int,
    count: c_int,
    adjacent: *mut c_int,
) -> c_int;

unsafe extern "C" {
    /// From `tclique/tclique.h`. `graph` and `data` are opaque to it, and handed back to the callbacks.
    pub fn tcliqueMaxClique(
        count_nodes: Option<unsafe extern "C" fn(graph: *mut c_void) -> c_int>,
        weights: Option<unsafe extern "C" fn(graph: *mut c_void) -> *const c_int>,
        is_edge: Option<unsafe extern "C" fn(graph: *mut c_void, a: c_int, b: c_int) -> c_uint>,
        select_adjacent: Option<SelectAdjacent>,
        graph: *mut c_void,
        found: Option<CliqueFound>,
        data: *mut c_void,
        best: *mut c_int,
        best_size: *mut c_int,
        best_weight: *mut c_int,
        max_first_weight: c_int,
        min_weight: c_int,
        max_tree_nodes: c_int,
        backtrack_frequency: c_int,
        max_zero_extensions: c_int,
        fixed_node: c_int,
        tree_nodes: *mut c_int,
        status: *mut c_int,
    );

    /// Adds `lhs <= sum of values[i] * vars[i] <= rhs` to SCIP's symmetry detection graph.
    pub fn SCIPextendPermsymDetectionGraphLinear(
        scip: *mut c_void,
        graph: *mut c_void,
        vars: *mut *mut c_void,
        values: *mut f64,
        count: c_int,
        cons: *mut c_void,
        lhs: f64,
        rhs: f64,
        success: *mut c_uint,
    ) -> c_uint;
}
