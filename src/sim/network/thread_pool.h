// Host threads that each run one partition. The caller is member 0.
#ifndef SIM_NETWORK_THREAD_POOL_H
#define SIM_NETWORK_THREAD_POOL_H

#include "sim/network/exchange.h"

enum { MAX_JOBS = 256 };

typedef struct ThreadPool ThreadPool;
typedef void ThreadPoolTask(void *context, unsigned member);

ThreadPool *thread_pool_new(unsigned size, Error *error);
void thread_pool_free(ThreadPool *thread_pool);

// Has every member do the task, and waits for all. The child of a fork gets new threads; false if it cannot,
// and then nothing was done.
bool thread_pool_run(ThreadPool *thread_pool, ThreadPoolTask *task, void *context);

// The nanoseconds on a core that the members have spent on the latest task, other than in waiting for each
// other.
uint64_t thread_pool_work(const ThreadPool *thread_pool);

// For use within a task.
Exchange *thread_pool_exchange(ThreadPool *thread_pool);

// Threads lose time where windows hold little work, and where other programs take their cores, since all wait
// for the slowest. A governor weighs the time that they take against the work that they do. All zeros is a
// new one.
typedef struct Governor {
    uint64_t saved;        // lately, in nanoseconds
    uint64_t serial_until; // in host time: one thread is to do all the work until then
} Governor;

void governor_review(Governor *governor, uint64_t start, uint64_t end, uint64_t work);

#endif
