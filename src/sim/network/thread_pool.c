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
    struct ThreadPool *thread_pool;
} Member;

struct ThreadPool {
    Exchange exchange;
    Member *members;
    unsigned started, spins;
    ThreadPoolTask *task; // NULL sends the members home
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
static bool yield_briefly(ThreadPool *thread_pool) {
    uint64_t before = clock_now();
    if (before < atomic_load_explicit(&thread_pool->crowded_until, memory_order_relaxed)) return false;
    sched_yield();
    uint64_t after = clock_now();
    if (after - before > SLOW_YIELD)
        atomic_store_explicit(&thread_pool->crowded_until, after + CROWDED_TIME, memory_order_relaxed);
    return true;
}

static void barrier(ThreadPool *thread_pool) {
    unsigned round = atomic_load(&thread_pool->round);
    if (atomic_fetch_sub(&thread_pool->missing, 1) == 1) {
        atomic_store_explicit(&thread_pool->missing, thread_pool->started, memory_order_relaxed);
        atomic_store(&thread_pool->round, round + 1);
        if (!atomic_load(&thread_pool->sleepers)) return;
        pthread_mutex_lock(&thread_pool->lock);
        pthread_cond_broadcast(&thread_pool->released);
        pthread_mutex_unlock(&thread_pool->lock);
        return;
    }
    for (unsigned tries = 0; tries < thread_pool->spins + YIELDS; tries++) {
        if (atomic_load_explicit(&thread_pool->round, memory_order_acquire) != round) return;
        if (tries < thread_pool->spins)
            relax();
        else if (!yield_briefly(thread_pool))
            break;
    }
    pthread_mutex_lock(&thread_pool->lock);
    atomic_fetch_add(&thread_pool->sleepers, 1);
    while (atomic_load(&thread_pool->round) == round)
        pthread_cond_wait(&thread_pool->released, &thread_pool->lock);
    atomic_fetch_sub(&thread_pool->sleepers, 1);
    pthread_mutex_unlock(&thread_pool->lock);
}

static void swap(Exchange *exchange, unsigned self, Mailbox *mailbox) {
    ThreadPool *thread_pool = (ThreadPool *)exchange;
    unsigned set = thread_pool->members[self].swaps++ % 2;
    Postbox *own = &thread_pool->members[self].postboxes[set];
    own->summary = mailbox->summary;
    for (unsigned other = 0; mailbox->summary.flags & FLAG_IN_TRANSIT && other < exchange->size; other++) {
        Buffer spare = own->outgoing[other];
        own->outgoing[other] = mailbox->outgoing[other];
        spare.size = 0;
        mailbox->outgoing[other] = spare;
    }
    barrier(thread_pool);
    for (unsigned other = 0; other < exchange->size; other++) {
        const Postbox *theirs = &thread_pool->members[other].postboxes[set];
        summary_merge(&mailbox->summary, &theirs->summary);
        if (theirs->summary.flags & FLAG_IN_TRANSIT && theirs->outgoing[self].size)
            buffer_append(&mailbox->incoming, theirs->outgoing[self].data, theirs->outgoing[self].size);
    }
}

static void *serve(void *argument) {
    Member *member = argument;
    ThreadPool *thread_pool = member->thread_pool;
    pthread_mutex_lock(&thread_pool->lock); // held until it is known how many have started
    pthread_mutex_unlock(&thread_pool->lock);
    for (barrier(thread_pool); thread_pool->task; barrier(thread_pool)) {
        thread_pool->task(thread_pool->context, member->number);
        barrier(thread_pool);
    }
    return NULL;
}

void thread_pool_run(ThreadPool *thread_pool, ThreadPoolTask *task, void *context) {
    thread_pool->task = task;
    thread_pool->context = context;
    barrier(thread_pool);
    task(context, 0);
    barrier(thread_pool);
}

Exchange *thread_pool_exchange(ThreadPool *thread_pool) {
    return &thread_pool->exchange;
}

static bool add_members(ThreadPool *thread_pool, unsigned size) {
    thread_pool->members = aligned_alloc(CACHE_LINE, size * sizeof(Member));
    if (!thread_pool->members) return false;
    thread_pool->exchange = (Exchange){.size = size, .swap = swap};
    bool whole = true;
    for (unsigned number = 0; number < size; number++) {
        thread_pool->members[number] = (Member){.number = number, .thread_pool = thread_pool};
        for (unsigned set = 0; set < 2; set++) {
            thread_pool->members[number].postboxes[set].outgoing = calloc(size, sizeof(Buffer));
            whole = whole && thread_pool->members[number].postboxes[set].outgoing;
        }
    }
    return whole;
}

// Gives an errno value. Signals are left to the caller's thread.
static int start_members(ThreadPool *thread_pool) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_mutex_lock(&thread_pool->lock);
    int failure = 0;
    while (!failure && thread_pool->started < thread_pool->exchange.size) {
        Member *member = &thread_pool->members[thread_pool->started];
        failure = pthread_create(&member->thread, NULL, serve, member);
        thread_pool->started += !failure;
    }
    atomic_store(&thread_pool->missing, thread_pool->started);
    pthread_mutex_unlock(&thread_pool->lock);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return failure;
}

ThreadPool *thread_pool_new(unsigned size, Error *error) {
    ThreadPool *thread_pool = aligned_alloc(CACHE_LINE, sizeof *thread_pool);
    error_format(error, "out of memory");
    if (!thread_pool) return NULL;
    *thread_pool = (ThreadPool){
        .started = 1, .missing = 1, .lock = PTHREAD_MUTEX_INITIALIZER, .released = PTHREAD_COND_INITIALIZER};
    thread_pool->spins = size > 1 && size <= resources_cores() ? SPINS : 0;
    if (add_members(thread_pool, size)) {
        int failure = start_members(thread_pool);
        if (!failure) return thread_pool;
        error_format(error, "cannot start %u host threads: %s; try fewer --jobs", size, strerror(failure));
    }
    thread_pool_free(thread_pool);
    return NULL;
}

void thread_pool_free(ThreadPool *thread_pool) {
    if (!thread_pool) return;
    thread_pool->task = NULL;
    barrier(thread_pool);
    for (unsigned number = 1; number < thread_pool->started; number++)
        pthread_join(thread_pool->members[number].thread, NULL);
    for (unsigned number = 0; number < thread_pool->exchange.size; number++) {
        for (unsigned set = 0; set < 2; set++) {
            Buffer *outgoing = thread_pool->members[number].postboxes[set].outgoing;
            for (unsigned other = 0; outgoing && other < thread_pool->exchange.size; other++)
                buffer_free(&outgoing[other]);
            free(outgoing);
        }
    }
    free(thread_pool->members);
    free(thread_pool);
}
