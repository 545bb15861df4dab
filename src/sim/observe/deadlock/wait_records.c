#include "sim/observe/deadlock/wait_records.h"

#include <string.h>

#include "sim/machine/switch/switch.h"
#include "sim/observe/symbols/symbolizer_frames.h"

typedef struct Survey {
    const Symbolizer *symbolizer;
    size_t most_bytes;
    bool is_cut;
} Survey;

static const Part nobody = {0, NO_PART};

static void record(Survey *survey, Buffer *records, const void *bytes, size_t size) {
    if (records->size + size > survey->most_bytes || !buffer_append(records, bytes, size))
        survey->is_cut = true;
}

static Part own_sender(const Processor *processor, unsigned id) {
    return (Part){processor->index, PART_SENDER + id};
}

// The thread that a destination names, as seen from this processor.
static Part addressee(const Processor *processor, Word destination) {
    Word route = destination >> ROUTE_SHIFT, thread = (destination & LOCAL_MASK) / PORTS;
    if (route == ROUTE_LOCAL || route == processor->id) return (Part){processor->index, thread};
    if (route >= FIRST_ID) return (Part){BY_ID | route, thread};
    if (route < ROUTE_LINK || processor->links[route - ROUTE_LINK].peer == NO_LINK_END) return nobody;
    return (Part){processor->links[route - ROUTE_LINK].peer / LINKS, thread};
}

// Threads

static void consider(Waiter *waiter, WaitReason reason, unsigned port, Part target) {
    if (reason >= waiter->reason) return;
    waiter->reason = (uint8_t)reason;
    waiter->thread.port = (uint8_t)port;
    waiter->target = target;
}

static void survey_input(const Processor *processor, const Thread *thread, unsigned number, Waiter *waiter) {
    const Port *port = thread_port(thread, number);
    if (port->sink.holder != NO_SENDER)
        consider(waiter, WAIT_FOR_HOLDER, number, own_sender(processor, port->sink.holder));
    if (waiter->thread.last_asker == NO_SENDER) waiter->thread.last_asker = port->last_asker;
    unsigned asker = port->last_asker < SENDER_EXCEPTION ? port->last_asker / PORTS
                                                         : port->last_asker - (unsigned)SENDER_EXCEPTION;
    if (asker < THREADS && asker != thread->index)
        consider(waiter, HINT_LAST_SENDER, number, (Part){processor->index, asker});
    FOR_EACH_BIT (line, processor->lines ? processor->lines->attached : 0) {
        Word destination = processor->lines->line[line].destination;
        if (destination == processor_port_number(processor, thread, number) ||
            destination == (Word)thread->index * PORTS + number)
            waiter->thread.line = (uint8_t)line;
    }
}

static void survey_blocked(const Processor *processor, const Thread *thread, Waiter *waiter) {
    unsigned first_port = (unsigned)thread->index * PORTS;
    waiter->thread.opcode = thread->blocked_opcode;
    waiter->thread.outputs = thread->awaited[EVENT_OUTPUT];
    waiter->thread.inputs = thread->awaited[EVENT_INPUT] | thread->awaited[EVENT_END];
    waiter->thread.stdin_is_unused =
        processor->index == 0 && !(processor->lines && (processor->lines->attached >> LINE_STDIN & 1 ||
                                                        processor->lines->line[LINE_STDIN].next_offer));
    FOR_EACH_BIT (port, waiter->thread.outputs)
        consider(waiter, WAIT_TO_SEND, port, own_sender(processor, first_port + port));
    FOR_EACH_BIT (port, waiter->thread.inputs) survey_input(processor, thread, port, waiter);
    for (unsigned i = 0; i < PORTS; i++) {
        unsigned number = (thread->last_port + i) % PORTS; // the latest message first
        if (thread_port(thread, number)->input_count) waiter->thread.unread |= 1u << number;
        if (waiter->thread.inputs && thread_port(thread, number)->output.token != TOKEN_NONE)
            consider(waiter, HINT_UNDELIVERED, number, own_sender(processor, first_port + number));
    }
    if (waiter->thread.inputs)
        waiter->thread.last_receiver =
            addressee(processor, thread_port(thread, thread->last_port)->output.destination);
}

// runtime/nop blocks in a function of this name just so that the report can tell.
static bool lacks_memory(const Survey *survey, CodeSite site) {
    Frame frame = frame_innermost(survey->symbolizer, site, 0);
    while (frame.inlined) frame = frame_inlined_into(&frame);
    const char *name = frame.location.place.function;
    return name && strcmp(name, "spawn_has_no_memory_for_unread_messages") == 0;
}

// MPI's receiver is left out while it works, too: its rank says more.
static bool is_left_out(const Processor *processor, const Thread *thread) {
    return thread->state == THREAD_RUNNING &&
           (mpi_thread_is_internal(processor, thread) ||
            (thread_is_blocked(processor, thread) && thread->ip == IDLE_IP));
}

// A rank that waits in a call waits for its peer, or for its own receiver if that has faulted.
static bool survey_rank(const Processor *processor, Waiter *waiter) {
    MpiRank rank;
    if (waiter->part.number != MPI_RANK_THREAD || !mpi_rank_read(processor, &rank) ||
        (rank.standing != RANK_WAITS && rank.standing != RANK_FINISHED))
        return false;
    const Thread *receiver = processor_thread(processor, RECEIVER_SLOT);
    waiter->thread.is_rank = true;
    if (rank.standing == RANK_FINISHED)
        waiter->state = WAITER_ENDED;
    else if (receiver && receiver->state != THREAD_RUNNING)
        consider(waiter, WAIT_FOR_RANK, 0, (Part){processor->index, RECEIVER_SLOT});
    else if (rank.awaited.kind && rank.awaited.peer >= 0)
        consider(waiter, WAIT_FOR_RANK, 0, (Part){(uint32_t)rank.awaited.peer, MPI_RANK_THREAD});
    return true;
}

static ThreadStack read_stack(const Unit *unit, const Thread *thread, Word *words) {
    uint32_t count = thread->ld1 - thread->sp;
    unit_read(unit, thread->sp, count, words);
    return (ThreadStack){unit_code_site(unit, thread->ip, thread->lc0), thread->sp, words, count};
}

static Callers survey_callers(const Symbolizer *symbolizer, const Unit *unit, const Thread *thread) {
    Word words[MEMORY_WORDS];
    ThreadStack stack = read_stack(unit, thread, words);
    return callers_find(symbolizer, stack.site, stack.words, stack.count);
}

// The library is told by name, since without debug information its functions look like the program's.
Callers survey_mpi_callers(const Symbolizer *symbolizer, const Unit *unit, const Thread *thread) {
    enum { MOST_FRAMES = 64 };
    Word words[MEMORY_WORDS];
    Buffer list = {0};
    frames_unwind(symbolizer, read_stack(unit, thread, words), MOST_FRAMES, &list);
    const Frame *frames = list.data;
    Callers callers = {0};
    bool is_outside = false;
    for (size_t i = 0, kept = 0; i < BUFFER_COUNT(&list, Frame) && kept < MAX_CALLERS; i++) {
        const char *name = frames[i].location.place.function;
        if (is_outside && !frames[i].inlined && frames[i].owner != OWNER_INTERNAL)
            callers.address[kept++] = (uint16_t)frames[i].location.address;
        is_outside |= name && strncmp(name, "MPI_", strlen("MPI_")) == 0;
    }
    buffer_free(&list);
    return callers;
}

static Waiter survey_thread(const Survey *survey, const Processor *processor, const Thread *thread) {
    const Unit *unit = processor_unit_of(processor, thread);
    Waiter waiter = {.part = {processor->index, thread->index},
                     .target = nobody,
                     .state = thread->state != THREAD_RUNNING        ? WAITER_ENDED
                              : thread_is_blocked(processor, thread) ? WAITER_BLOCKED
                                                                     : WAITER_READY,
                     .reason = WAIT_UNEXPLAINED,
                     .thread = {.site = unit_code_site(unit, thread->ip, thread->lc0),
                                .id = processor->id,
                                .last_receiver = nobody,
                                .last_asker = NO_SENDER,
                                .cause = thread->cause,
                                .line = LINES}};
    if (waiter.state == WAITER_BLOCKED && survey_rank(processor, &waiter)) {
        if (waiter.state != WAITER_ENDED)
            waiter.thread.callers = survey_mpi_callers(survey->symbolizer, unit, thread);
        return waiter;
    }
    if (waiter.state != WAITER_ENDED)
        waiter.thread.callers = survey_callers(survey->symbolizer, unit, thread);
    if (waiter.state != WAITER_BLOCKED) return waiter;
    survey_blocked(processor, thread, &waiter);
    waiter.thread.lacks_memory = lacks_memory(survey, waiter.thread.site);
    return waiter;
}

// Senders

static void wait_for(Waiter *waiter, WaitReason reason, Part target) {
    waiter->reason = (uint8_t)reason;
    waiter->target = target;
}

static Part far_end(const Processor *processor, unsigned link) {
    LinkEnd peer = processor->links[link].peer;
    return (Part){peer / LINKS, PART_SENDER + SENDER_LINK + peer % LINKS};
}

static Waiter survey_sender(const Processor *processor, unsigned id, const Sender *sender) {
    Waiter waiter = {
        .part = own_sender(processor, id),
        .target = nobody,
        .state = sender->token == TOKEN_NONE ? WAITER_OPEN : WAITER_STUCK,
        .reason = WAIT_UNEXPLAINED,
        .sender = {addressee(processor, sender->destination), sender->destination, sender->sink}};
    unsigned holder = switch_find_sink(processor, sender->sink)->holder;
    if (holder != id)
        wait_for(&waiter, WAIT_IN_QUEUE, own_sender(processor, holder));
    else if (waiter.state == WAITER_OPEN && id < SENDER_EXCEPTION)
        wait_for(&waiter, WAIT_FOR_THREAD, (Part){processor->index, id / PORTS});
    else if (waiter.state == WAITER_OPEN && id - SENDER_LINK < LINKS)
        wait_for(&waiter, WAIT_UPSTREAM, far_end(processor, id - SENDER_LINK)); // the graph finds its holder
    else if (sender->sink < SINK_LINK)
        wait_for(&waiter, WAIT_FOR_READER, (Part){processor->index, sender->sink / PORTS});
    else if (sender->sink < SINK_LINE)
        wait_for(&waiter, WAIT_FOR_CREDIT, far_end(processor, sender->sink - SINK_LINK));
    else if (sender->sink == SINK_CONFIG)
        wait_for(&waiter, WAIT_FOR_REPLY, own_sender(processor, SENDER_REPLY));
    return waiter;
}

static void collect_senders(Survey *survey, const Processor *processor, unsigned first, unsigned end,
                            Buffer *records) {
    for (unsigned id = first; id < end; id++) {
        const Sender *sender = switch_find_sender(processor, id);
        if (!sender || sender->sink >= SINK_DISCARD) continue;
        Waiter waiter = survey_sender(processor, id, sender);
        record(survey, records, &waiter, sizeof waiter);
    }
}

static void collect_waiters(void *context, const Processor *processor, Buffer *records) {
    for (unsigned index = 0; index < THREADS; index++) {
        const Thread *thread = processor_thread(processor, index);
        if (!thread || is_left_out(processor, thread)) continue;
        Waiter waiter = survey_thread(context, processor, thread);
        record(context, records, &waiter, sizeof waiter);
    }
    for (unsigned index = 0; index < THREADS; index++) {
        const Thread *thread = processor_thread(processor, index);
        if (thread && !mpi_thread_is_internal(processor, thread))
            collect_senders(context, processor, index * PORTS, (index + 1) * PORTS, records);
    }
    collect_senders(context, processor, SENDER_EXCEPTION, SENDERS, records);
}

// Aims

static void record_aim(Survey *survey, const Processor *processor, unsigned part, Word destination,
                       Buffer *records) {
    Part to = addressee(processor, destination);
    Aim aim = {processor->index, to.processor, (uint16_t)part, (uint16_t)(destination & LOCAL_MASK)};
    if (to.number != NO_PART) record(survey, records, &aim, sizeof aim);
}

static void collect_queued(Survey *survey, const Processor *processor, unsigned number, Buffer *records) {
    const Link *link = &processor->links[number];
    for (uint32_t i = 1, count = link_token_count(link); i < count; i++) {
        Word destination = link_token(link, i, processor->now).destination;
        if (destination != link_token(link, i - 1, processor->now).destination)
            record_aim(survey, processor, PART_SENDER + SENDER_LINK + number, destination, records);
    }
}

static void collect_aims(void *context, const Processor *processor, Buffer *records) {
    for (unsigned number = 0; number < LINKS; number++) collect_queued(context, processor, number, records);
    for (unsigned index = 0; index < THREADS; index++) {
        const Thread *thread = processor_thread(processor, index);
        if (thread && mpi_thread_is_internal(processor, thread)) continue;
        for (unsigned port = 0; thread && port < PORTS; port++)
            record_aim(context, processor, index, thread_port(thread, port)->destination, records);
    }
}

static void collect_rank(void *context, const Processor *processor, Buffer *records) {
    MpiRank rank;
    if (mpi_rank_read(processor, &rank)) record(context, records, &rank, sizeof rank);
}

static bool run_survey(Network *network, Collector *collect, Survey own, Buffer *records) {
    Exchange *cluster = network->setup.cluster;
    if (cluster) own.most_bytes /= cluster->size;
    network_collect(network, collect, &own, records);
    return cluster ? cluster->agree(cluster, !own.is_cut) : !own.is_cut;
}

bool survey_waiters(Network *network, const Symbolizer *symbolizer, Buffer *waiters) {
    return run_survey(network, collect_waiters,
                      (Survey){symbolizer, .most_bytes = MAX_WAITERS * sizeof(Waiter)}, waiters);
}

bool survey_aims(Network *network, Buffer *aims) {
    return run_survey(network, collect_aims, (Survey){.most_bytes = MAX_AIMS * sizeof(Aim)}, aims);
}

bool survey_ranks(Network *network, Buffer *ranks) {
    return run_survey(network, collect_rank, (Survey){.most_bytes = MAX_WAITERS * sizeof(MpiRank)}, ranks);
}
