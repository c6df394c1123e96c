/* What stabsym needs from nauty that its -sys crate does not bind. `src/native.rs` declares the same. */
#ifndef STABSYM_SHIM_H
#define STABSYM_SHIM_H

/* Traces, with its own first six arguments. It asks `stop(stop_data)` at each node of its search tree, and reads
 * the atomic boolean `aborted` in each loop. It ends with the status NAUKILLED once either is true, or memory runs
 * out. Stopped or not, it leaves no memory behind. */
void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data, const void *aborted);

/* Whether the build found Traces' source. If not, `stabsym_traces` ignores `stop` and `aborted`. */
int stabsym_traces_can_stop(void);

#endif
