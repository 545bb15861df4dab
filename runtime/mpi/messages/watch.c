// MPI_Iprobe. A dropped message takes a round trip to find, longer than one MPI_Iprobe lasts. So a few
// patterns stay posted as watches, and a later call with the same pattern gets the answer.
#include <nop.h>

#include "mpi/messages/message.h"

enum {
    WATCHES = 4,
    WATCH_TICKS = 1 << 18 // before another pattern may take its place
};

typedef struct Watch {
    Request probe; // its state is 0 if the watch is free
    int peer, context, tag;
    bool is_stale; // a receive may have taken what it finds
    nop_word since;
} Watch;

static Watch watches[WATCHES];

static inline bool overlap(int a, int b) {
    return a == b || a == ANY || b == ANY;
}

void __mpi_forget_probes(const Envelope *receive) {
    for (Watch *watch = watches; watch < watches + WATCHES; watch++)
        if (watch->context == receive->context && overlap(watch->peer, receive->peer) &&
            overlap(watch->tag, receive->tag))
            watch->is_stale = true;
}

static void stop(Request *probe) {
    if (probe->state != PENDING) return;
    __mpi_cancel(probe);
    __mpi_await(probe);
}

// The watch that has this pattern, or else one that has just been given it. NULL if all are in use.
static Watch *watch_for(const Request *probe) {
    const Envelope *pattern = &probe->envelope;
    Watch *spare = NULL;
    for (Watch *watch = watches; watch < watches + WATCHES; watch++) {
        bool is_free = !watch->probe.state || watch->is_stale;
        if (!is_free && watch->peer == pattern->peer && watch->tag == pattern->tag &&
            watch->context == pattern->context)
            return watch;
        if (is_free || (!spare && nop_now() - watch->since > WATCH_TICKS)) spare = watch;
    }
    if (!spare) return NULL;
    stop(&spare->probe);
    __mpi_has_watches = true;
    *spare = (Watch){*probe, pattern->peer, pattern->context, pattern->tag, false, nop_now()};
    __mpi_hand_over(&spare->probe.envelope);
    return spare;
}

int MPI_Iprobe(int rank, int tag, MPI_Comm comm, int *flag, MPI_Status *status) {
    if (__mpi_enter(CALL_Iprobe, comm) || is_null(flag)) return rank_state.error;
    Request once, *probe = &once;
    if (__mpi_prepare_probe(&once, rank, tag)) {
        Watch *watch = watch_for(&once);
        if (watch) {
            probe = &watch->probe;
            __mpi_progress(REPLY_AT_ONCE);
        } else {
            __mpi_hand_over(&once.envelope);
            stop(&once);
        }
    }
    *flag = probe->state == COMPLETE && !(probe->envelope.flags & IS_CANCELLED);
    if (*flag) {
        __mpi_report(probe, status);
        probe->state = 0;
    }
    return rank_state.error;
}
