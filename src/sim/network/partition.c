#include "sim/network/partition.h"

#include <stdlib.h>

#include "sim/engine/scheduler.h"
#include "sim/engine/step.h"
#include "sim/machine/switch/fast_path.h"
#include "sim/machine/unit_memory.h"
#include "sim/network/prefetch.h"

enum {
    // The reference engine really runs the ROM in every unit of a network up to this size, instead of leaving
    // units dormant; so comparing engines also checks that fast path.
    MAX_WAKEFUL_PROCESSORS = 256,
    VISITS_BETWEEN_MEMORY_CHECKS = 64,
    SMALL_PARTITION = 64,
    // With fewer visits in a window, or fewer processors, prefetching only costs.
    CACHED_VISITS = 16,
    CACHED_PROCESSORS = 1024,
};

static void check_memory(Partition *partition) {
    if (partition->count > SMALL_PARTITION &&
        !memory_watch_check(&partition->memory_watch, &partition->state))
        partition_run_out_of_memory(&partition->state);
}

static bool wire(Partition *partition, Processor *processor) {
    const NetworkSetup *setup = partition->setup;
    FOR_EACH_BIT (link, setup->external_links)
        processor_connect(processor, link, EXTERNAL_INDEX * LINKS + link);
    if (!setup->topology) return true;
    for (unsigned link = 0; link < LINKS; link++) {
        LinkEnd peer = topology_peer(setup->topology, processor->index, link);
        if (peer != NO_LINK_END) processor_connect(processor, link, peer);
    }
    if (setup->bare) return true;
    processor->id = FIRST_ID + processor->index;
    Buffer *routes = &partition->routes;
    routes->size = 0;
    return topology_routes(setup->topology, processor->index, routes) &&
           router_load(&processor->router, &partition->state.objects, routes->data,
                       (uint32_t)BUFFER_COUNT(routes, Route));
}

Processor *partition_processor(Partition *partition, uint32_t index) {
    Processor **slot = &partition->processors[index - partition->first];
    if (LIKELY(*slot)) return *slot;
    Processor *processor = processor_new(&partition->state, index);
    if (!processor || !wire(partition, processor)) {
        partition_run_out_of_memory(&partition->state);
        return NULL;
    }
    return *slot = processor;
}

void partition_reschedule(Partition *partition, const Processor *processor) {
    event_queue_note(&partition->event_queue, processor->index - partition->first,
                     processor_next_event(processor));
}

// Has the first `count` units run the ROM, those that do not yet.
static void reset_units(Partition *partition, uint32_t index, unsigned count) {
    Processor *processor = count ? partition_processor(partition, index) : NULL;
    if (!processor) return;
    partition->busy += processor->turn_due == NEVER;
    for (unsigned unit = 0; unit < count; unit++)
        if (unit_is_dormant(&processor->units[unit]))
            processor_reset_unit(processor, unit, unit < setup_booted_units(partition->setup, index));
    (partition->runner ? scheduler_admit : step_admit)(processor, 0);
    partition_reschedule(partition, processor);
}

void partition_wake_units(Partition *partition, uint32_t index) {
    if (setup_processors(partition->setup) <= MAX_WAKEFUL_PROCESSORS) reset_units(partition, index, UNITS);
}

static void init_state(PartitionState *state, const NetworkSetup *setup) {
    partition_state_init(state);
    state->observers = setup->observers;
    state->alone = !setup->topology;
    state->listens = setup->external_links != 0;
    state->latency = setup->latency;
    state->processor_count = setup->external_links ? 0 : setup_processors(setup);
    state->image = setup->image;
    state->shared_image = setup->shared_image;
    state->peripherals = setup->peripherals;
}

void partition_init(Partition *partition, const NetworkSetup *setup, CodeCache *code, unsigned number,
                    unsigned partitions) {
    uint32_t total = setup_processors(setup), share = exchange_share(total, partitions);
    uint32_t first = (uint32_t)earlier((uint64_t)number * share, total),
             count = (uint32_t)earlier(share, total - first);
    *partition = (Partition){.setup = setup,
                             .number = number,
                             .partitions = partitions,
                             .first = first,
                             .count = count,
                             .share = share,
                             .memory_watch.sharers = setup->cluster ? setup->cluster->size_here : setup->jobs,
                             .first_posted = NEVER};
    PartitionState *state = &partition->state;
    init_state(state, setup);
    partition->runner = code ? runner_new(code) : NULL;
    partition->mailbox.outgoing = calloc(partitions, sizeof(Buffer));
    partition->processors = partition_allocate(state, (count + 1) * sizeof(Processor *));
    partition->due = partition_allocate(state, (count + 1) * sizeof(uint32_t));
    if ((code && !partition->runner) || !partition->mailbox.outgoing ||
        !event_queue_init(&partition->event_queue, &state->objects, count))
        partition_run_out_of_memory(state);
    for (uint32_t i = 0; i < count && !state->out_of_memory; i++) {
        if (!partition->runner) partition_wake_units(partition, first + i);
        reset_units(partition, first + i, setup_booted_units(setup, first + i));
        if (i % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
    }
}

void partition_free(Partition *partition) {
    if (partition->runner) runner_free(partition->runner);
    for (unsigned other = 0; partition->mailbox.outgoing && other < partition->partitions; other++)
        buffer_free(&partition->mailbox.outgoing[other]);
    free(partition->mailbox.outgoing);
    buffer_free(&partition->mailbox.incoming);
    buffer_free(&partition->outside);
    buffer_free(&partition->routes);
    partition_state_free(&partition->state);
}

static NEVER_INLINE void post(Partition *partition, const Transit *transit) {
    if (transit->to & TRANSIT_NOTE) {
        partition->take_note(partition->observer_context, transit);
        return;
    }
    uint32_t index = transit->to / LINKS;
    Buffer *box = index == EXTERNAL_INDEX ? &partition->outside
                                          : &partition->mailbox.outgoing[index / partition->share];
    if (!buffer_append(box, transit, sizeof *transit)) partition_run_out_of_memory(&partition->state);
    if (index != EXTERNAL_INDEX)
        partition->first_posted = earlier(partition->first_posted, signal_tick(transit->signal));
}

ALWAYS_INLINE void hand_over(Partition *partition, Processor *processor, const Transit *transit) {
    if (UNLIKELY(processor->halted)) return;
    ASSERT(signal_tick(transit->signal) >= partition->window_end);
    unsigned link = transit->to % LINKS;
    uint64_t due = processor->switch_due;
    if (signal_kind(transit->signal) != TOKEN_NONE)
        link_accept_token(processor, link, transit->signal);
    else if (!partition->early_credits ||
             !fast_path_credit(processor, link, transit->signal, partition->window_end))
        link_accept(processor, link, transit->signal);
    if (processor->switch_due < due)
        event_queue_note(&partition->event_queue, processor->index - partition->first, processor->switch_due);
}

void partition_deliver(Partition *partition, Buffer *transits) {
    const Transit *transit = transits->data;
    for (size_t left = BUFFER_COUNT(transits, Transit); left; left--, transit++) {
        uint32_t number = transit->to / LINKS - partition->first; // wraps round for an earlier partition's
        if (UNLIKELY(number >= partition->count))
            post(partition, transit);
        else if (LIKELY(partition->processors[number]) || partition_processor(partition, transit->to / LINKS))
            hand_over(partition, partition->processors[number], transit);
    }
    transits->size = 0;
}

ALWAYS_INLINE void choose_observers(Partition *partition, const Processor *processor) {
    if (UNLIKELY(partition->choose_observers))
        partition->state.observers = partition->choose_observers(partition->observer_context, processor);
}

ALWAYS_INLINE void visit(Partition *partition, Processor *processor, uint64_t horizon) {
    choose_observers(partition, processor);
    uint64_t turn_before = processor->turn_due;
    partition->state.until = partition->window_end;
    if (UNLIKELY(processor->unsettled_units)) memory_open(processor);
    if (partition->runner)
        scheduler_run(processor, partition->runner, horizon);
    else
        step_run(processor);
    if (UNLIKELY(processor->unsettled_units)) memory_close(processor);
    uint64_t turn_after = processor->turn_due;
    partition->busy += (uint32_t)((turn_after != NEVER) - (turn_before != NEVER));
    partition->activity = later(partition->activity, processor->now + 1);
    event_queue_note(&partition->event_queue, processor->index - partition->first,
                     processor_next_event(processor));
    if (++partition->visits % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
}

void partition_skip_loading(Partition *partition, uint64_t horizon) {
    if (!partition->runner || partition->setup->external_links) return;
    uint32_t count = event_queue_take(&partition->event_queue, 1, partition->due);
    for (uint32_t i = 0; i < count && !partition->state.out_of_memory; i++) {
        Processor *processor = partition->processors[partition->due[i]];
        choose_observers(partition, processor);
        const Observer *observers = partition->state.observers;
        if (!observers || !observers->every_turn) scheduler_skip_loading(processor, horizon);
        partition_reschedule(partition, processor);
        if (i % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
    }
}

static void visit_all(Partition *partition, uint32_t count, uint64_t horizon) {
    Processor *const *processors = partition->processors;
    const uint32_t *due = partition->due;
    uint32_t prefetched = count >= CACHED_VISITS && partition->count >= CACHED_PROCESSORS ? count - 7 : 0;
    for (uint32_t i = 0; i < count && !partition->state.out_of_memory; i++) {
        if (i < prefetched) {
            prefetch_processor(processors[due[i + 7]]);
            prefetch_links_and_thread(processors[due[i + 4]], partition->window_end);
            prefetch_stack(processors[due[i + 2]], partition->window_end);
            prefetch_ports(processors[due[i + 1]], partition->window_end);
        }
        visit(partition, processors[due[i]], horizon);
        if (partition->state.transits.size) partition_deliver(partition, &partition->state.transits);
    }
}

uint64_t partition_run(Partition *partition, uint64_t end, uint64_t horizon) {
    partition->window_end = end;
    const Observer *observers = partition->setup->observers;
    partition->early_credits = partition->runner && !(observers && observers->every_turn);
    PartitionState *state = &partition->state;
    uint32_t count = event_queue_take(&partition->event_queue, end, partition->due);
    visit_all(partition, count, horizon);
    return state->alone && count && !state->out_of_memory ? state->until : end;
}

static uint32_t own_flags(const Partition *partition) {
    const PartitionState *state = &partition->state;
    const Processor *first = partition->first == 0 && partition->processors ? partition->processors[0] : NULL;
    return (partition->busy ? FLAG_BUSY : 0) |
           ((first && first->starved_lines) || state->listens || partition->outside.size ? FLAG_LISTENING
                                                                                         : 0) |
           (partition->first_posted != NEVER ? FLAG_IN_TRANSIT : 0) |
           (state->wants_pause || (partition->outside.size && partition->busy) ? FLAG_PAUSE : 0) |
           (state->out_of_memory || state->journal.failed || partition->mailbox.incoming.failed
                ? FLAG_OUT_OF_MEMORY
                : 0) |
           (state->unhandled_fault ? FLAG_UNHANDLED_FAULT : 0) | (state->line_failed ? FLAG_LINE_FAILED : 0);
}

Summary partition_summarise(Partition *partition, uint32_t flags) {
    uint64_t next = partition->state.out_of_memory
                        ? NEVER
                        : earlier(event_queue_first(&partition->event_queue), partition->first_posted);
    Summary summary = {next, partition->activity, partition->state.halt, flags | own_flags(partition)};
    partition->first_posted = NEVER;
    partition->state.wants_pause = false;
    return summary;
}

Counters partition_counters(Partition *partition, uint64_t tick) {
    Counters counters = partition->state.counters;
    uint64_t dormant = (uint64_t)partition->count * UNITS;
    for (uint32_t i = 0; partition->processors && i < partition->count; i++) {
        Processor *processor = partition->processors[i];
        if (!processor) continue;
        if (partition->runner) scheduler_catch_up(processor, tick);
        for (unsigned unit = 0; unit < UNITS; unit++) {
            dormant -= !unit_is_dormant(&processor->units[unit]);
            counters.instructions += unit_cycles(&processor->units[unit]);
        }
    }
    if (tick > 0) counters.instructions += dormant;
    return counters;
}
