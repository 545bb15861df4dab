#include "sim/network/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "support/clock.h"
#include "support/resources.h"

// Windows are short, so a waiting member first spins, then yields, and only then sleeps.
enum { SPINS = 4000, YIELDS = 400 };
#define SLOW_YIELD (MILLISECOND / 2)
#define CROWDED_TIME (100 * MILLISECOND)

// Two sets take turns, so that one barrier a window is enough: nobody writes a set while another still reads
// it.
typedef struct Postbox {
    _Alignas(CACHE_LINE) Summary summary;
    Buffer *outgoing;
} Postbox;

typedef struct Member {
    Postbox postboxes[2];
    _Alignas(CACHE_LINE) unsigned swaps;
    unsigned number;
    pthread_t thread;
    struct Crew *crew;
} Member;

struct Crew {
    Exchange exchange;
    Member *members;
    unsigned started, spins;
    CrewTask *task; // NULL sends the members home
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t released;
    _Alignas(CACHE_LINE) atomic_uint missing;
    atomic_uint round, sleepers;
    _Atomic uint64_t crowded_until; // in host time
};

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

// Yielding to another member is quick, but another program would keep the core for a whole time slice. Once
// that has happened, this refuses for a while.
static bool yield_briefly(Crew *crew) {
    uint64_t before = clock_now();
    if (before < atomic_load_explicit(&crew->crowded_until, memory_order_relaxed)) return false;
    sched_yield();
    uint64_t after = clock_now();
    if (after - before > SLOW_YIELD)
        atomic_store_explicit(&crew->crowded_until, after + CROWDED_TIME, memory_order_relaxed);
    return true;
}

static void barrier(Crew *crew) {
    unsigned round = atomic_load(&crew->round);
    if (atomic_fetch_sub(&crew->missing, 1) == 1) {
        atomic_store_explicit(&crew->missing, crew->started, memory_order_relaxed);
        atomic_store(&crew->round, round + 1);
        if (!atomic_load(&crew->sleepers)) return;
        pthread_mutex_lock(&crew->lock);
        pthread_cond_broadcast(&crew->released);
        pthread_mutex_unlock(&crew->lock);
        return;
    }
    for (unsigned tries = 0; tries < crew->spins + YIELDS; tries++) {
        if (atomic_load_explicit(&crew->round, memory_order_acquire) != round) return;
        if (tries < crew->spins)
            relax();
        else if (!yield_briefly(crew))
            break;
    }
    pthread_mutex_lock(&crew->lock);
    atomic_fetch_add(&crew->sleepers, 1);
    while (atomic_load(&crew->round) == round) pthread_cond_wait(&crew->released, &crew->lock);
    atomic_fetch_sub(&crew->sleepers, 1);
    pthread_mutex_unlock(&crew->lock);
}

static void swap(Exchange *exchange, unsigned self, Mail *mail) {
    Crew *crew = (Crew *)exchange;
    unsigned set = crew->members[self].swaps++ % 2;
    Postbox *own = &crew->members[self].postboxes[set];
    own->summary = mail->summary;
    for (unsigned other = 0; mail->summary.news & NEWS_IN_TRANSIT && other < exchange->size; other++) {
        Buffer spare = own->outgoing[other];
        own->outgoing[other] = mail->outgoing[other];
        spare.size = 0;
        mail->outgoing[other] = spare;
    }
    barrier(crew);
    for (unsigned other = 0; other < exchange->size; other++) {
        const Postbox *theirs = &crew->members[other].postboxes[set];
        summary_merge(&mail->summary, &theirs->summary);
        if (theirs->summary.news & NEWS_IN_TRANSIT && theirs->outgoing[self].size)
            buffer_append(&mail->incoming, theirs->outgoing[self].data, theirs->outgoing[self].size);
    }
}

static void *serve(void *argument) {
    Member *member = argument;
    Crew *crew = member->crew;
    pthread_mutex_lock(&crew->lock); // held until it is known how many have started
    pthread_mutex_unlock(&crew->lock);
    for (barrier(crew); crew->task; barrier(crew)) {
        crew->task(crew->context, member->number);
        barrier(crew);
    }
    return NULL;
}

void crew_run(Crew *crew, CrewTask *task, void *context) {
    crew->task = task;
    crew->context = context;
    barrier(crew);
    task(context, 0);
    barrier(crew);
}

Exchange *crew_exchange(Crew *crew) {
    return &crew->exchange;
}

static bool add_members(Crew *crew, unsigned size) {
    crew->members = aligned_alloc(CACHE_LINE, size * sizeof(Member));
    if (!crew->members) return false;
    crew->exchange = (Exchange){.size = size, .swap = swap};
    bool whole = true;
    for (unsigned number = 0; number < size; number++) {
        crew->members[number] = (Member){.number = number, .crew = crew};
        for (unsigned set = 0; set < 2; set++) {
            crew->members[number].postboxes[set].outgoing = calloc(size, sizeof(Buffer));
            whole = whole && crew->members[number].postboxes[set].outgoing;
        }
    }
    return whole;
}

// Gives an errno value. Signals are left to the caller's thread.
static int start_members(Crew *crew) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_mutex_lock(&crew->lock);
    int failure = 0;
    while (!failure && crew->started < crew->exchange.size) {
        Member *member = &crew->members[crew->started];
        failure = pthread_create(&member->thread, NULL, serve, member);
        crew->started += !failure;
    }
    atomic_store(&crew->missing, crew->started);
    pthread_mutex_unlock(&crew->lock);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

Crew *crew_new(unsigned size, Error *error) {
    Crew *crew = aligned_alloc(CACHE_LINE, sizeof *crew);
    error_format(error, "out of memory");
    if (!crew) return NULL;
    *crew = (Crew){
        .started = 1, .missing = 1, .lock = PTHREAD_MUTEX_INITIALIZER, .released = PTHREAD_COND_INITIALIZER};
    crew->spins = size > 1 && size <= resources_cores() ? SPINS : 0;
    if (add_members(crew, size)) {
        int failure = start_members(crew);
        if (!failure) return crew;
        error_format(error, "cannot start %u host threads: %s; try fewer --jobs", size, strerror(failure));
    }
    crew_free(crew);
    return NULL;
}

void crew_free(Crew *crew) {
    if (!crew) return;
    crew->task = NULL;
    barrier(crew);
    for (unsigned number = 1; number < crew->started; number++)
        pthread_join(crew->members[number].thread, NULL);
    for (unsigned number = 0; number < crew->exchange.size; number++) {
        for (unsigned set = 0; set < 2; set++) {
            Buffer *outgoing = crew->members[number].postboxes[set].outgoing;
            for (unsigned other = 0; outgoing && other < crew->exchange.size; other++)
                buffer_free(&outgoing[other]);
            free(outgoing);
        }
    }
    free(crew->members);
    free(crew);
}
