/* A call of Traces that can be stopped alone and at once, and then gives back all of its memory.
 *
 * Traces as released has one request to stop for the whole process. It looks at that only between the nodes of
 * its search tree, which can be minutes apart, and answers by returning before its clean-up. So this file
 * compiles the source of Traces and of its Schreier-Sims code once more, unchanged, with some names bound anew:
 *
 * - `nauty_kill_request` asks the caller.
 * - `for` and `while` look at the caller's flag, and leave by `longjmp` once it is set.
 * - `malloc` and `free` keep a list of the live blocks, which are freed at the end of the call. */

#include "shim.h"

#ifdef STABSYM_HAS_TRACES_SOURCE

/* The public names must not clash with those of the library's own copy. */
#define Traces stabsym_own_traces
#define refine_tr stabsym_own_refine_tr
#define traces_freedyn stabsym_own_traces_freedyn
#define addgenerator stabsym_own_addgenerator
#define addpermutation stabsym_own_addpermutation
#define condaddgenerator stabsym_own_condaddgenerator
#define deleteunmarked stabsym_own_deleteunmarked
#define dumpschreier stabsym_own_dumpschreier
#define expandschreier stabsym_own_expandschreier
#define filtercount stabsym_own_filtercount
#define findpermutation stabsym_own_findpermutation
#define freeschreier stabsym_own_freeschreier
#define getorbits stabsym_own_getorbits
#define getorbitsmin stabsym_own_getorbitsmin
#define grouporder stabsym_own_grouporder
#define multcount stabsym_own_multcount
#define newgroup stabsym_own_newgroup
#define pruneset stabsym_own_pruneset
#define schreier_check stabsym_own_schreier_check
#define schreier_fails stabsym_own_schreier_fails
#define schreier_freedyn stabsym_own_schreier_freedyn
#define schreier_gens stabsym_own_schreier_gens
#define ran_init stabsym_own_ran_init
#define ran_init_2 stabsym_own_ran_init_2
#define ran_init_time stabsym_own_ran_init_time
#define ran_nextran stabsym_own_ran_nextran

/* All that the two files include, before any name of C changes its meaning. */
#include "gtools.h"
#include "schreier.h"
#include "naurng.c"

#include <setjmp.h>
#include <stdatomic.h>
#include <stddef.h>

/* The header of an allocation. The union keeps the bytes behind it aligned for any type. */
typedef union Block {
    struct {
        union Block *previous, *next;
    };
    max_align_t alignment;
} Block;

static const atomic_bool never;

static _Thread_local Block *live_blocks;
static _Thread_local int (*should_stop)(void *);
static _Thread_local void *should_stop_data;
static _Thread_local const atomic_bool *is_aborted;
static _Thread_local jmp_buf exit_point;

static _Noreturn __attribute__((cold, noinline)) void leave(void) {
    longjmp(exit_point, 1);
}

static void *listed_malloc(size_t size) {
    Block *block = malloc(sizeof(Block) + size);
    /* Traces would end the process. */
    if (!block) leave();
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
/* The flag is read where a loop starts, so at most one innermost loop runs after it is set. A `while` can
 * end a `do`, and so takes the test into its condition. */
#define IS_ABORTED atomic_load_explicit(is_aborted, memory_order_relaxed)
#define for if (IS_ABORTED) leave(); else for
#define while(...) while ((IS_ABORTED ? leave() : (void)0), (__VA_ARGS__))
#include "schreier.c"
#include "traces.c"
#undef for
#undef while

/* Frees all that a call left, and resets the static variables, so that the thread can call Traces again. */
static void clean_up(void) {
    is_aborted = &never;
    /* These structures may be half built, so they are forgotten rather than walked. */
    gpB = NULL;
    gensB = NULL;
    schreier_freelist = NULL;
    permnode_freelist = NULL;
    SG_INIT(redgraph);
    traces_freedyn();
    schreier_freedyn();
    while (live_blocks) listed_free(live_blocks + 1);
}

int stabsym_traces_can_stop(void) {
    return 1;
}

void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data, const void *aborted) {
    should_stop = stop;
    should_stop_data = stop_data;
    is_aborted = aborted;
    /* Each call draws the same random numbers, whatever the thread did before. */
    kissx = KISSX;
    kissy = KISSY;
    kissz = KISSZ;
    kissc = KISSC;
    if (setjmp(exit_point) == 0) Traces(graph, order, cells, orbits, options, stats, NULL);
    else ((TracesStats *)stats)->errstatus = NAUKILLED;
    clean_up();
}

#else

void Traces(void *, int *, int *, int *, void *, void *, void *);

int stabsym_traces_can_stop(void) {
    return 0;
}

/* Without the source, a call runs to its end, where Traces cleans up by itself. */
void stabsym_traces(void *graph, int *order, int *cells, int *orbits, void *options, void *stats,
                    int (*stop)(void *), void *stop_data, const void *aborted) {
    Traces(graph, order, cells, orbits, options, stats, 0);
}

#endif
