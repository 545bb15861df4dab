#include "sim/debug/ranks.h"

#include "sim/machine/thread_control.h"

uint32_t ranks_count(const Network *network, const Symbolizer *symbolizer) {
    const NetworkSetup *setup = &network->setup;
    const Symbols *symbols = setup->image ? symbolizer_program(symbolizer, 0)->symbols : NULL;
    if (!symbols_find_label(symbols, "MPI_Init", &(uint32_t){0}) &&
        !symbols_find_label(symbols, "MPI_Init_thread", &(uint32_t){0}))
        return 0;
    return setup->boot == BOOT_FIRST ? 1 : setup_processors(setup);
}

bool thread_is_rank(const View *view) {
    return view->thread && view->thread->index == MPI_RANK_THREAD && mpi_rank_exists(view->processor);
}

bool thread_is_library_own(const View *view) {
    return mpi_thread_is_internal(view->processor, view->thread);
}

bool thread_is_idle(const Processor *processor, const Thread *thread) {
    return thread->state == THREAD_RUNNING && thread->ip == IDLE_IP && thread_is_blocked(processor, thread);
}
