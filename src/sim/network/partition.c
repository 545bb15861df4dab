#include "sim/network/partition.h"

#include <stdlib.h>

#include "sim/engine/scheduler.h"
#include "sim/engine/step.h"
#include "sim/machine/switch/fast_path.h"
#include "sim/network/prefetch.h"
#include "support/clock.h"
#include "support/resources.h"

enum {
    // The reference engine really runs the ROM in every unit of a network up to this size, instead of leaving
    // units dormant; so comparing engines also checks that shortcut.
    MAX_WAKEFUL_PROCESSORS = 256,
    VISITS_BETWEEN_MEMORY_CHECKS = 256,
    SMALL_PARTITION = 64,
    CACHED_PROCESSORS = 64, // up to this many in a window, prefetching only costs
};

// Touched pages are what counts, and the kernel kills a process rather than refuse it one. So stop before
// that.
static void check_memory(Partition *partition) {
    if (partition->count <= SMALL_PARTITION || clock_now() - partition->memory_checked < 50 * MILLISECOND)
        return;
    if (resources_free_memory() < (128 + 32 * partition->partitions) * MEBIBYTE)
        board_run_out_of_memory(&partition->board);
    partition->memory_checked = clock_now();
}

static bool wire(Partition *partition, Processor *processor) {
    const NetworkSetup *setup = partition->setup;
    FOR_EACH_BIT (link, setup->outside_links)
        processor_connect(processor, link, OUTSIDE_INDEX * LINKS + link);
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
           router_load(&processor->router, &partition->board.state, routes->data,
                       (uint32_t)BUFFER_COUNT(routes, Route));
}

Processor *partition_processor(Partition *partition, uint32_t index) {
    Processor **slot = &partition->processors[index - partition->first];
    if (LIKELY(*slot)) return *slot;
    Processor *processor = processor_new(&partition->board, index);
    if (!processor || !wire(partition, processor)) {
        board_run_out_of_memory(&partition->board);
        return NULL;
    }
    return *slot = processor;
}

void partition_reschedule(Partition *partition, const Processor *processor) {
    agenda_note(&partition->agenda, processor->index - partition->first, processor_next_event(processor));
}

static unsigned booted_units(const NetworkSetup *setup, uint32_t index) {
    if (!setup->image || (setup->boot == BOOT_FIRST && index > 0)) return 0;
    return setup->boot == BOOT_UNITS ? UNITS : 1;
}

static void reset(Partition *partition, uint32_t index) {
    unsigned booted = booted_units(partition->setup, index);
    bool wakeful = !partition->runner && setup_processors(partition->setup) <= MAX_WAKEFUL_PROCESSORS;
    Processor *processor = booted || wakeful ? partition_processor(partition, index) : NULL;
    if (!processor) return;
    for (unsigned unit = 0; unit < (wakeful ? UNITS : booted); unit++)
        processor_reset_unit(processor, unit, unit < booted);
    (partition->runner ? ahead_admit : step_admit)(processor, 0);
    partition->busy += processor->turn_due != NEVER;
    partition_reschedule(partition, processor);
}

static void init_board(Board *board, const NetworkSetup *setup) {
    board_init(board);
    board->observers = setup->observers;
    board->alone = !setup->topology;
    board->listens = setup->outside_links != 0;
    board->latency = setup->latency;
    board->processor_count = setup->outside_links ? 0 : setup_processors(setup);
    board->image = setup->image;
    board->peripherals = setup->peripherals;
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
                             .memory_checked = clock_now(),
                             .first_posted = NEVER};
    Board *board = &partition->board;
    init_board(board, setup);
    partition->runner = code ? runner_new(code) : NULL;
    partition->mail.outgoing = calloc(partitions, sizeof(Buffer));
    partition->processors = board_allocate(board, (count + 1) * sizeof(Processor *));
    partition->due = board_allocate(board, (count + 1) * sizeof(uint32_t));
    if ((code && !partition->runner) || !partition->mail.outgoing ||
        !agenda_init(&partition->agenda, &board->state, count))
        board_run_out_of_memory(board);
    for (uint32_t i = 0; i < count && !board->out_of_memory; i++) {
        reset(partition, first + i);
        if (i % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
    }
}

void partition_free(Partition *partition) {
    if (partition->runner) runner_free(partition->runner);
    for (unsigned other = 0; partition->mail.outgoing && other < partition->partitions; other++)
        buffer_free(&partition->mail.outgoing[other]);
    free(partition->mail.outgoing);
    buffer_free(&partition->mail.incoming);
    buffer_free(&partition->outside);
    buffer_free(&partition->routes);
    board_free(&partition->board);
}

static NEVER_INLINE void post(Partition *partition, const Transit *transit) {
    uint32_t index = transit->to / LINKS;
    Buffer *box =
        index == OUTSIDE_INDEX ? &partition->outside : &partition->mail.outgoing[index / partition->share];
    if (!buffer_append(box, transit, sizeof *transit)) board_run_out_of_memory(&partition->board);
    if (index != OUTSIDE_INDEX)
        partition->first_posted = earlier(partition->first_posted, signal_tick(transit->signal));
}

// A processor with an earlier event is still to be visited in this window, and will be rescheduled then.
ALWAYS_INLINE void hand_over(Partition *partition, Processor *processor, const Transit *transit) {
    unsigned link = transit->to % LINKS;
    if (partition->runner && shortcut_credit(processor, link, transit->signal, partition->window_start))
        return;
    if (processor->halted) return;
    link_accept(processor, link, transit->signal);
    if (processor->switch_due >= partition->window_end)
        agenda_note(&partition->agenda, transit->to / LINKS - partition->first, processor->switch_due);
}

void partition_deliver(Partition *partition, Buffer *transits) {
    const Transit *transit = transits->data;
    for (size_t left = BUFFER_COUNT(transits, Transit); left; left--, transit++) {
        uint32_t number = transit->to / LINKS - partition->first;
        if (UNLIKELY(number >= partition->count))
            post(partition, transit);
        else if (LIKELY(partition->processors[number]) || partition_processor(partition, transit->to / LINKS))
            hand_over(partition, partition->processors[number], transit);
    }
    transits->size = 0;
}

static void visit(Partition *partition, Processor *processor, uint64_t horizon) {
    uint64_t turn_before = processor->turn_due;
    partition->board.until = partition->window_end;
    if (partition->runner)
        ahead_run(processor, partition->runner, horizon);
    else
        step_run(processor);
    uint64_t turn_after = processor->turn_due;
    partition->busy += (uint32_t)((turn_after != NEVER) - (turn_before != NEVER));
    partition->effort +=
        EFFORT_OF_VISIT + (turn_before < turn_after && turn_after != NEVER ? turn_after - turn_before : 0);
    partition->activity = later(partition->activity, processor->now + 1);
    partition_reschedule(partition, processor);
    if (++partition->visits % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
}

void partition_skip_loading(Partition *partition, uint64_t horizon) {
    if (!partition->runner || partition->setup->outside_links) return;
    uint32_t count = agenda_take(&partition->agenda, 1, partition->due);
    for (uint32_t i = 0; i < count && !partition->board.out_of_memory; i++) {
        Processor *processor = partition->processors[partition->due[i]];
        ahead_skip_loading(processor, horizon);
        partition_reschedule(partition, processor);
        if (i % VISITS_BETWEEN_MEMORY_CHECKS == 0) check_memory(partition);
    }
}

uint64_t partition_run(Partition *partition, uint64_t start, uint64_t end, uint64_t horizon) {
    partition->window_start = start;
    partition->window_end = end;
    Board *board = &partition->board;
    uint32_t count = agenda_take(&partition->agenda, end, partition->due);
    for (uint32_t i = 0; i < count && !board->out_of_memory; i++) {
        if (count >= CACHED_PROCESSORS && i + 3 < count) {
            prefetch_processor(partition->processors[partition->due[i + 3]]);
            prefetch_first_thread(partition->processors[partition->due[i + 2]]);
            prefetch_working_set(partition->processors[partition->due[i + 1]]);
        }
        visit(partition, partition->processors[partition->due[i]], horizon);
        if (board->transits.size) partition_deliver(partition, &board->transits);
    }
    return board->alone && count && !board->out_of_memory ? board->until : end;
}

static uint32_t own_news(const Partition *partition) {
    const Board *board = &partition->board;
    const Processor *first = partition->first == 0 && partition->processors ? partition->processors[0] : NULL;
    return (partition->busy ? NEWS_BUSY : 0) |
           ((first && first->starved_lines) || board->listens || partition->outside.size ? NEWS_LISTENING
                                                                                         : 0) |
           (partition->first_posted != NEVER ? NEWS_IN_TRANSIT : 0) |
           (partition->outside.size && partition->busy ? NEWS_PAUSE : 0) |
           (board->out_of_memory || board->journal.failed || partition->mail.incoming.failed
                ? NEWS_OUT_OF_MEMORY
                : 0) |
           (board->unhandled_fault ? NEWS_UNHANDLED_FAULT : 0) | (board->line_failed ? NEWS_LINE_FAILED : 0);
}

Summary partition_summarise(Partition *partition, uint32_t news) {
    uint64_t next = partition->board.out_of_memory
                        ? NEVER
                        : earlier(agenda_first(&partition->agenda), partition->first_posted);
    Summary summary = {next, partition->activity, partition->board.halt, news | own_news(partition)};
    partition->first_posted = NEVER;
    return summary;
}

Counters partition_counters(Partition *partition, uint64_t tick) {
    Counters counters = partition->board.counters;
    uint64_t dormant = (uint64_t)partition->count * UNITS;
    for (uint32_t i = 0; partition->processors && i < partition->count; i++) {
        Processor *processor = partition->processors[i];
        if (!processor) continue;
        if (partition->runner) ahead_catch_up(processor, tick);
        for (unsigned unit = 0; unit < UNITS; unit++) {
            dormant -= processor->units[unit].memory != NULL;
            counters.instructions += unit_cycles(&processor->units[unit]);
        }
    }
    if (tick > 0) counters.instructions += dormant;
    return counters;
}
