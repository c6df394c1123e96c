//! SCIP's `tclique`, the maximum weight clique routine that the paper separates with.

use std::ffi::{c_int, c_uint, c_void};

use stabsym_algorithms::cuts::Conflicts;
use stabsym_base::graph::Vertex;

use crate::native;

/// tclique's weights are integers; this one stands for 1.
const ONE: f64 = 10_000.0;
/// So many weights of at most [`ONE`] add up within tclique's 32 bits.
const MAX_VERTICES: usize = 100_000;

struct Search<'a> {
    conflicts: &'a Conflicts,
    vertices: Vec<Vertex>,
    weights: Vec<c_int>,
}

struct Found {
    cliques: Vec<Vec<c_int>>,
    most: usize,
}

/// # Safety
/// `graph` is the pointer that `heavy_cliques` passed.
unsafe fn search<'a>(graph: *mut c_void) -> &'a Search<'a> {
    // SAFETY: as the caller promises.
    unsafe { &*graph.cast() }
}

unsafe extern "C" fn count(graph: *mut c_void) -> c_int {
    // SAFETY: tclique hands our pointer back.
    unsafe { search(graph) }.vertices.len() as c_int
}

unsafe extern "C" fn weights(graph: *mut c_void) -> *const c_int {
    // SAFETY: tclique hands our pointer back.
    unsafe { search(graph) }.weights.as_ptr()
}

unsafe extern "C" fn is_edge(graph: *mut c_void, a: c_int, b: c_int) -> c_uint {
    // SAFETY: tclique hands our pointer back.
    let search = unsafe { search(graph) };
    search
        .conflicts
        .adjacent(search.vertices[a as usize], search.vertices[b as usize])
        .into()
}

unsafe extern "C" fn select(
    graph: *mut c_void,
    node: c_int,
    nodes: *mut c_int,
    count: c_int,
    out: *mut c_int,
) -> c_int {
    let mut kept = 0;
    for i in 0..count as usize {
        // SAFETY: both arrays hold `count` entries. They may be one array, so no slices are made of
        // them.
        unsafe {
            let other = nodes.add(i).read();
            out.add(kept).write(other);
            kept += is_edge(graph, node, other) as usize;
        }
    }
    kept as c_int
}

unsafe extern "C" fn found(
    data: *mut c_void,
    clique: *mut c_int,
    size: c_int,
    weight: c_int,
    least: *mut c_int,
    accept: *mut c_uint,
    stop: *mut c_uint,
) {
    // SAFETY: `data` is our `Found`, the clique has `size` entries, and the rest is tclique's to be
    // written.
    unsafe {
        let found = &mut *data.cast::<Found>();
        found
            .cliques
            .push(std::slice::from_raw_parts(clique, size as usize).to_vec());
        // Raising the least weight only part of the way yields several good cliques instead of one
        // best.
        *least += (weight - *least) / 4 + 1;
        (*accept, *stop) = (0, (found.cliques.len() >= found.most).into());
    }
}

/// Up to `most` cliques among `vertices` whose `x` sums to more than `least`, from up to `nodes`
/// tree nodes.
pub fn heavy_cliques(
    conflicts: &Conflicts,
    vertices: impl Iterator<Item = Vertex>,
    x: &[f64],
    least: f64,
    most: usize,
    nodes: i32,
) -> Vec<Vec<Vertex>> {
    let scaled = vertices.map(|v| (v, (x[v as usize].min(1.0) * ONE + 1e-3) as c_int));
    let (vertices, scaled): (Vec<Vertex>, Vec<c_int>) = scaled
        .filter(|&(_, weight)| weight > 0)
        .take(MAX_VERTICES)
        .unzip();
    let least = (least * ONE) as c_int + 1;
    if scaled.iter().sum::<c_int>() < least || vertices.is_empty() {
        return Vec::new();
    }
    let (mut best, mut size, mut weight, mut status) = (vec![0; vertices.len()], 0, 0, 0);
    let mut search = Search {
        conflicts,
        vertices,
        weights: scaled,
    };
    let mut result = Found {
        cliques: Vec::new(),
        most,
    };
    let graph = (&raw mut search).cast();
    let data = (&raw mut result).cast();
    // SAFETY: the callbacks get back the two pointers above, and `best` has room for every vertex.
    unsafe {
        native::tcliqueMaxClique(
            Some(count),
            Some(weights),
            Some(is_edge),
            Some(select),
            graph,
            Some(found),
            data,
            best.as_mut_ptr(),
            &mut size,
            &mut weight,
            0,
            least,
            nodes,
            nodes / 10,
            0,
            -1,
            std::ptr::null_mut(),
            &mut status,
        );
    }
    let in_graph = |clique: &Vec<c_int>| {
        let clique: Vec<Vertex> = clique
            .iter()
            .map(|&i| search.vertices[i as usize])
            .collect();
        // The rounded weights only decide which cliques are found. A cut needs just the edges.
        debug_assert!(conflicts.is_clique(&clique));
        clique
    };
    result.cliques.iter().map(in_graph).collect()
}
