// Host threads that each run one partition. The caller is member 0.
#ifndef SIM_NETWORK_THREAD_POOL_H
#define SIM_NETWORK_THREAD_POOL_H

#include "sim/network/exchange.h"

enum { MAX_JOBS = 256 };

typedef struct Crew Crew;
typedef void CrewTask(void *context, unsigned member);

Crew *crew_new(unsigned size, Error *error);
void crew_free(Crew *crew);

// Has every member do the task, and waits for all.
void crew_run(Crew *crew, CrewTask *task, void *context);

// For use within a task.
Exchange *crew_exchange(Crew *crew);

#endif
