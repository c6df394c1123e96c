/* What stabsym needs from SCIP and nauty that their -sys crates do not bind. */
#ifndef STABSYM_SHIM_H
#define STABSYM_SHIM_H

/* SCIP's tclique. The graph and data pointers are opaque to it, and handed back to the callbacks. */
void tcliqueMaxClique(
    int (*count_nodes)(void *graph),
    const int *(*weights)(void *graph),
    unsigned (*is_edge)(void *graph, int a, int b),
    int (*select_adjacent)(void *graph, int node, int *nodes, int count, int *adjacent),
    void *graph,
    void (*found)(void *data, int *clique, int size, int weight, int *min_weight, unsigned *accept, unsigned *stop),
    void *data, int *best, int *best_size, int *best_weight, int max_first_weight, int min_weight,
    int max_tree_nodes, int backtrack_frequency, int max_zero_extensions, int fixed_node,
    int *tree_nodes, int *status);

/* SCIP: adds lhs <= sum of values times vars <= rhs to its symmetry detection graph. */
unsigned SCIPextendPermsymDetectionGraphLinear(void *scip, void *graph, void **vars, double *values, int count,
                                               void *cons, double lhs, double rhs, unsigned *success);

/* Traces, with its own first six arguments. It ends with the status NAUKILLED once `stop(stop_data)` is true.
 * Stopped or not, it leaves no memory behind. */
void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data);

#endif
