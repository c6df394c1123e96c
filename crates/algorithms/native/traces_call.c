/* A call of Traces that can be stopped alone, and then gives back all of its memory.
 *
 * Traces as released has one request to stop for the whole process, and answers it by returning before its
 * clean-up. What it allocated is then known only to its lost local variables. So this file compiles Traces'
 * source once more, unchanged, with three of its names bound anew: `nauty_kill_request` asks the caller, and
 * `malloc` and `free` keep a list of the live blocks. */

#include "shim.h"

#ifdef STABSYM_HAS_TRACES_SOURCE

/* All that traces.c includes, before any name changes its meaning. */
#include "gtools.h"
#include "schreier.h"

#include <stddef.h>

/* The header of an allocation. The union keeps the bytes behind it aligned for any type. */
typedef union Block {
    struct {
        union Block *previous, *next;
    };
    max_align_t alignment;
} Block;

static _Thread_local Block *live_blocks;
static _Thread_local int (*should_stop)(void *);
static _Thread_local void *should_stop_data;

static void *listed_malloc(size_t size) {
    Block *block = malloc(sizeof(Block) + size);
    if (!block) return NULL;
    block->previous = NULL;
    block->next = live_blocks;
    if (live_blocks) live_blocks->previous = block;
    live_blocks = block;
    return block + 1;
}

static void listed_free(void *memory) {
    if (!memory) return;
    Block *block = (Block *)memory - 1;
    if (block->next) block->next->previous = block->previous;
    if (block->previous) block->previous->next = block->next;
    else live_blocks = block->next;
    free(block);
}

#define malloc listed_malloc
#define free listed_free
#define nauty_kill_request should_stop(should_stop_data)
/* The public functions must not clash with those of the library's own copy. */
#define Traces stabsym_own_traces
#define refine_tr stabsym_own_refine_tr
#define traces_freedyn stabsym_own_traces_freedyn
#include "traces.c"

static void call(sparsegraph *graph, int *order, int *cells, int *orbits, TracesOptions *options,
                 TracesStats *stats, int (*stop)(void *), void *stop_data) {
    should_stop = stop;
    should_stop_data = stop_data;
    Traces(graph, order, cells, orbits, options, stats, NULL);
    if (stats->errstatus == NAUKILLED) {
        /* These also reset Traces' static variables, so that the thread can call it again. */
        freeschreier(&gpB, &gensB);
        SG_FREE(redgraph);
        traces_freedyn();
    }
    while (live_blocks) listed_free(live_blocks + 1);
}

#else

void Traces(void *, int *, int *, int *, void *, void *, void *);

/* Without the source, a call that nobody waits for runs to its end, where Traces cleans up by itself. */
static void call(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                 int (*stop)(void *), void *stop_data) {
    Traces(graph, order, cells, orbits, options, stats, 0);
}

#endif

void schreier_freedyn(void);
void nausparse_freedyn(void);
void nautil_freedyn(void);

void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data) {
    call(graph, order, cells, orbits, options, stats, stop, stop_data);
    schreier_freedyn();
    nausparse_freedyn();
    nautil_freedyn();
}
