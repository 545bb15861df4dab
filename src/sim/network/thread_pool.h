// Host threads that each run one partition. The caller is member 0.
#ifndef SIM_NETWORK_THREAD_POOL_H
#define SIM_NETWORK_THREAD_POOL_H

#include "sim/network/exchange.h"

enum { MAX_JOBS = 256 };

typedef struct ThreadPool ThreadPool;
typedef void ThreadPoolTask(void *context, unsigned member);

ThreadPool *thread_pool_new(unsigned size, Error *error);
void thread_pool_free(ThreadPool *thread_pool);

// Has every member do the task, and waits for all.
void thread_pool_run(ThreadPool *thread_pool, ThreadPoolTask *task, void *context);

// For use within a task.
Exchange *thread_pool_exchange(ThreadPool *thread_pool);

#endif
