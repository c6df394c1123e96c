/* What stabsym needs from nauty that its -sys crate does not bind. `src/native.rs` declares the same. */
#ifndef STABSYM_SHIM_H
#define STABSYM_SHIM_H

/* Traces, with its own first six arguments. It ends with the status NAUKILLED once `stop(stop_data)` is true.
 * Stopped or not, it leaves no memory behind. */
void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data);

#endif
