#include "sim/host/cut_off.h"

#include "sim/machine/thread_control.h"

// Each process adds up its own processors, so that a million of them need no more than one.
typedef struct MainCount {
    uint64_t running;
    bool ended_the_run;
} MainCount;

// The main of a booted C program runs in slot 0.
static void count_mains(void *context, const Processor *processor, Buffer *counts) {
    const Network *network = context;
    if (!counts->size && !buffer_append(counts, &(MainCount){0}, sizeof(MainCount))) return;
    MainCount *count = counts->data;
    unsigned ended = processor->config.mains_ended;
    count->ended_the_run |= ended && processor->index == network->run.summary.halt.processor;
    for (unsigned unit = 0; unit < (network->setup.boot == BOOT_UNITS ? UNITS : 1); unit++) {
        const Thread *thread = processor_thread(processor, unit * SLOTS);
        count->running +=
            !(ended >> unit & 1) && thread && thread->state == THREAD_RUNNING && thread->ip != IDLE_IP;
    }
}

void cut_off_append_warning(Buffer *text, Network *network) {
    if (network->run.summary.halt.tick == NEVER) return;
    Buffer counts = {0};
    MainCount total = {0};
    network_collect(network, count_mains, network, &counts);
    for (size_t i = 0; i < BUFFER_COUNT(&counts, MainCount); i++) {
        total.running += ((const MainCount *)counts.data)[i].running;
        total.ended_the_run |= ((const MainCount *)counts.data)[i].ended_the_run;
    }
    buffer_free(&counts);
    if (!total.ended_the_run || !total.running) return;
    buffer_printf(
        text,
        "nopsim: warning: main ended the run on processor %u and cut off %llu other %s of main; to end only "
        "one copy, call nop_stop(), or use MPI\n",
        network->run.summary.halt.processor, (unsigned long long)total.running,
        total.running == 1 ? "copy" : "copies");
}
