// An observer's own record for each thread, made when it is first needed.
#ifndef SIM_OBSERVE_THREAD_TABLE_H
#define SIM_OBSERVE_THREAD_TABLE_H

#include "isa/isa.h"
#include "support/arena.h"

// After the threads comes a row for what belongs to the processor as a whole.
enum { ROW_SWITCH = THREADS, THREAD_TABLE_ROWS };

typedef struct ThreadTable {
    void ***rows; // by processor, then by row
    uint32_t processors;
    Arena arena;
    bool failed; // memory ran out
} ThreadTable;

bool thread_table_init(ThreadTable *thread_table, uint32_t processors);
void thread_table_free(ThreadTable *thread_table);

// NULL if there is no record yet.
static inline void *thread_table_find(const ThreadTable *thread_table, uint32_t processor, unsigned row) {
    return thread_table->rows[processor] ? thread_table->rows[processor][row] : NULL;
}

// A new record is all zeros. NULL when out of memory.
void *thread_table_add(ThreadTable *thread_table, uint32_t processor, unsigned row, size_t size);

static inline void *thread_table_get(ThreadTable *thread_table, uint32_t processor, unsigned row,
                                     size_t size) {
    void *record = thread_table_find(thread_table, processor, row);
    return record ? record : thread_table_add(thread_table, processor, row, size);
}

typedef void ThreadTableVisitor(void *context, uint32_t processor, unsigned row, void *record);
void thread_table_visit(const ThreadTable *thread_table, ThreadTableVisitor *visit, void *context);

#endif
