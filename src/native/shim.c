#include "shim.h"

extern volatile int nauty_kill_request;
void schreier_freedyn(void);
void nausparse_freedyn(void);
void nautil_freedyn(void);

void stabsym_traces_kill(int requested) { nauty_kill_request = requested; }

void stabsym_traces_release(void) {
    schreier_freedyn();
    nausparse_freedyn();
    nautil_freedyn();
}
