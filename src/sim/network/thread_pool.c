#include "sim/network/thread_pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/os/backoff.h"
#include "support/os/clock.h"
#include "support/os/resources.h"

#define SPIN_TIME (MILLISECOND / 20)
#define MOST_SAVED (50 * MILLISECOND)
#define LONGEST_REST (2 * SECOND)

enum { REST_PER_LOSS = 25 };

// Two sets take turns, so that one barrier a window is enough: nobody writes a set while another still reads
// it.
typedef struct Outbox {
    _Alignas(CACHE_LINE) Summary summary;
    Buffer *outgoing;
} Outbox;

typedef struct Member {
    Outbox outboxes[2];
    _Alignas(CACHE_LINE) unsigned swaps;
    unsigned number;
    Backoff backoff;
    uint64_t work;
    pthread_t thread;
    struct ThreadPool *thread_pool;
} Member;

struct ThreadPool {
    Exchange exchange;
    Member *members;
    unsigned started;
    pid_t process;        // that has the threads
    ThreadPoolTask *task; // NULL ends the threads
    void *context;
    pthread_mutex_t lock;
    pthread_cond_t released;
    _Alignas(CACHE_LINE) atomic_uint missing;
    atomic_uint round, sleepers;
};

static void barrier(Member *member) {
    ThreadPool *thread_pool = member->thread_pool;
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
    for (backoff_begin(&member->backoff); backoff_pause(&member->backoff);)
        if (atomic_load_explicit(&thread_pool->round, memory_order_acquire) != round) return;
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
    Outbox *own = &thread_pool->members[self].outboxes[set];
    own->summary = mailbox->summary;
    for (unsigned other = 0; mailbox->summary.flags & FLAG_IN_TRANSIT && other < exchange->size; other++) {
        Buffer spare = own->outgoing[other];
        own->outgoing[other] = mailbox->outgoing[other];
        spare.size = 0;
        mailbox->outgoing[other] = spare;
    }
    barrier(&thread_pool->members[self]);
    for (unsigned other = 0; other < exchange->size; other++) {
        const Outbox *theirs = &thread_pool->members[other].outboxes[set];
        summary_merge(&mailbox->summary, &theirs->summary);
        if (theirs->summary.flags & FLAG_IN_TRANSIT && theirs->outgoing[self].size)
            buffer_append(&mailbox->incoming, theirs->outgoing[self].data, theirs->outgoing[self].size);
    }
}

static void do_task(Member *member) {
    uint64_t start = resources_thread_time();
    member->backoff.spent = 0;
    member->thread_pool->task(member->thread_pool->context, member->number);
    uint64_t time = resources_thread_time() - start;
    member->work = time - earlier(time, member->backoff.spent);
    barrier(member);
}

static void *serve(void *argument) {
    Member *member = argument;
    ThreadPool *thread_pool = member->thread_pool;
    pthread_mutex_lock(&thread_pool->lock); // held until it is known how many have started
    pthread_mutex_unlock(&thread_pool->lock);
    for (barrier(member); thread_pool->task; barrier(member)) do_task(member);
    return NULL;
}

static void stop_members(ThreadPool *thread_pool) {
    if (thread_pool->started == 1 || thread_pool->process != getpid()) return;
    thread_pool->task = NULL;
    barrier(&thread_pool->members[0]);
    for (; thread_pool->started > 1; thread_pool->started--)
        pthread_join(thread_pool->members[thread_pool->started - 1].thread, NULL);
}

// Gives an errno value; then none runs. Signals are left to the caller's thread.
static int start_members(ThreadPool *thread_pool) {
    // After a fork, the lock and the condition still count the parent's threads.
    thread_pool->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    thread_pool->released = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    atomic_store(&thread_pool->sleepers, 0);
    thread_pool->process = getpid();
    thread_pool->started = 1;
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
    if (failure) stop_members(thread_pool);
    return failure;
}

bool thread_pool_run(ThreadPool *thread_pool, ThreadPoolTask *task, void *context) {
    if (thread_pool->exchange.size == 1) {
        task(context, 0);
        return true;
    }
    if (thread_pool->process != getpid()) start_members(thread_pool);
    if (thread_pool->started < thread_pool->exchange.size) return false;
    thread_pool->task = task;
    thread_pool->context = context;
    barrier(&thread_pool->members[0]);
    do_task(&thread_pool->members[0]);
    return true;
}

uint64_t thread_pool_work(const ThreadPool *thread_pool) {
    uint64_t work = 0;
    for (unsigned number = 0; number < thread_pool->exchange.size; number++)
        work += thread_pool->members[number].work;
    return work;
}

Exchange *thread_pool_exchange(ThreadPool *thread_pool) {
    return &thread_pool->exchange;
}

static bool add_members(ThreadPool *thread_pool, unsigned size) {
    thread_pool->members = aligned_alloc(CACHE_LINE, size * sizeof(Member));
    if (!thread_pool->members) return false;
    thread_pool->exchange = (Exchange){.size = size, .size_here = size, .swap = swap};
    bool whole = true;
    Backoff backoff = {.spin_time = size > 1 && size <= resources_cores() ? SPIN_TIME : 0};
    for (unsigned number = 0; number < size; number++) {
        thread_pool->members[number] =
            (Member){.number = number, .backoff = backoff, .thread_pool = thread_pool};
        for (unsigned set = 0; set < 2; set++) {
            thread_pool->members[number].outboxes[set].outgoing = calloc(size, sizeof(Buffer));
            whole = whole && thread_pool->members[number].outboxes[set].outgoing;
        }
    }
    return whole;
}

ThreadPool *thread_pool_new(unsigned size, Error *error) {
    ThreadPool *thread_pool = aligned_alloc(CACHE_LINE, sizeof *thread_pool);
    error_format(error, "out of memory");
    if (!thread_pool) return NULL;
    *thread_pool = (ThreadPool){.started = 1};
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
    stop_members(thread_pool);
    for (unsigned number = 0; number < thread_pool->exchange.size; number++) {
        for (unsigned set = 0; set < 2; set++) {
            Buffer *outgoing = thread_pool->members[number].outboxes[set].outgoing;
            for (unsigned other = 0; outgoing && other < thread_pool->exchange.size; other++)
                buffer_free(&outgoing[other]);
            free(outgoing);
        }
    }
    free(thread_pool->members);
    free(thread_pool);
}

// A loss is paid from what was saved. If that does not do, the threads rest for so long that trying again
// costs little.
void governor_review(Governor *governor, uint64_t start, uint64_t end, uint64_t work) {
    uint64_t earned = governor->saved + work, spent = end - start;
    governor->saved = earlier(earned - earlier(earned, spent), MOST_SAVED);
    if (spent > earned)
        governor->serial_until = end + earlier(REST_PER_LOSS * (spent - earned), LONGEST_REST);
}
