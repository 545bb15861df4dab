// The part of network.h through which real time, input and other simulators reach the first processor.
#include "sim/network/network.h"

#include "sim/engine/scheduler.h"

uint64_t network_idle_ticks(const Network *network) {
    const RunState *run = &network->run;
    return run->idle_until >= LAST_TICK ? NEVER : run->idle_owed + (run->idle_until - run->now);
}

void network_pass_time(Network *network, uint64_t ticks) {
    RunState *run = &network->run;
    if (ticks > run->idle_owed) run->now += earlier(ticks - run->idle_owed, run->idle_until - run->now);
    run->idle_owed = 0;
}

void network_skip_wait(Network *network) {
    if (network->run.state != NETWORK_WAITING) return;
    network_pass_time(network, NEVER);
    network->run.state = NETWORK_PAUSED;
}

unsigned network_starved_lines(const Network *network) {
    const Processor *first = network_processor(network, 0);
    return first ? first->starved_lines : 0;
}

void network_retry_lines(Network *network) {
    Processor *first = network_processor(network, 0);
    if (!first) return;
    lines_retry(first, network->run.now);
    partition_reschedule(&network->partitions[0], first);
}

Buffer *network_outgoing(Network *network) {
    return &network->partitions[0].outside;
}

bool network_hand_in(Network *network, unsigned link, TokenKind kind, Word value, Word destination) {
    Partition *partition = &network->partitions[0];
    Processor *processor = partition_processor(partition, 0);
    uint64_t tick = later(network->run.now, DORMANT_TICKS);
    if (!processor || !link_accept(processor, link, signal_make(tick, kind, value, destination)))
        return false;
    partition_reschedule(partition, processor);
    network->run.state = NETWORK_PAUSED;
    return true;
}

void network_listen(Network *network, bool listens) {
    PartitionState *state = &network->partitions[0].state;
    if (state->listens && !listens && network->run.state == NETWORK_WAITING)
        network->run.state = NETWORK_PAUSED;
    state->listens = listens;
}

uint64_t network_next_event(const Network *network) {
    const Processor *first = network_processor(network, 0);
    return first ? processor_next_event(first) : NEVER;
}

// Leaves every thread blocked on nothing.
static void freeze_threads(Processor *processor) {
    for (unsigned index = 0; index < THREADS; index++) {
        Thread *thread = processor_thread(processor, index);
        for (unsigned kind = 0; thread && kind < EVENT_KINDS; kind++) thread->awaited[kind] = 0;
    }
    for (unsigned unit = 0; unit < UNITS; unit++) {
        processor->units[unit].ready = 0;
        processor->units[unit].next = NULL;
        processor->due[unit] = NEVER;
    }
    processor->timed = 0;
    processor->turn_due = processor->deadline = NEVER;
}

void network_resume_switch(Network *network) {
    Partition *partition = &network->partitions[0];
    Processor *processor = partition->processors[0];
    if (partition->runner) scheduler_catch_up(processor, network->run.now);
    for (unsigned unit = 0; unit < UNITS; unit++)
        if (unit_is_dormant(&processor->units[unit]) && !processor_rouse_unit(processor, unit)) return;
    freeze_threads(processor);
    for (unsigned line = 0; processor->lines && line < LINES; line++) line_detach(processor, line);
    processor->halted = false;
    partition->busy = 0;
    partition->state.halt.tick = network->run.summary.halt.tick = NEVER;
    network->run.state = NETWORK_PAUSED;
    partition_reschedule(partition, processor);
}

void network_halt(Network *network, uint8_t status) {
    network->run.summary.halt = (Halt){.tick = later(network->run.now, 1) - 1, .status = status};
    network->run.state = NETWORK_HALTED;
    if (network_processor(network, 0)) lines_flush(network_processor(network, 0), NEVER);
}
