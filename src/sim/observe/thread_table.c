#include "sim/observe/thread_table.h"

bool thread_table_init(ThreadTable *thread_table, uint32_t processors) {
    *thread_table = (ThreadTable){0};
    thread_table->rows = arena_allocate(&thread_table->arena, processors * sizeof(void **));
    if (thread_table->rows) thread_table->processors = processors;
    return thread_table->rows != NULL;
}

void thread_table_free(ThreadTable *thread_table) {
    arena_free(&thread_table->arena);
}

void *thread_table_add(ThreadTable *thread_table, uint32_t processor, unsigned row, size_t size) {
    if (!thread_table->rows[processor])
        thread_table->rows[processor] =
            arena_allocate(&thread_table->arena, THREAD_TABLE_ROWS * sizeof(void *));
    void *record = thread_table->rows[processor] ? arena_allocate(&thread_table->arena, size) : NULL;
    if (record) thread_table->rows[processor][row] = record;
    thread_table->failed |= !record;
    return record;
}

void thread_table_visit(const ThreadTable *thread_table, ThreadTableVisitor *visit, void *context) {
    for (uint32_t processor = 0; processor < thread_table->processors; processor++)
        for (unsigned row = 0; thread_table->rows[processor] && row < THREAD_TABLE_ROWS; row++)
            if (thread_table->rows[processor][row])
                visit(context, processor, row, thread_table->rows[processor][row]);
}
