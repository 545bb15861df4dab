#include "sim/observe/deadlock/wait_text.h"

#include <stdio.h>

#include "sim/observe/deadlock/mpi_text.h"
#include "sim/observe/warnings.h"

#define STEP "      "

enum { FIRST_STEPS_SHOWN = 5, LAST_STEPS_SHOWN = 4 };

PartName wait_name(const WaitGraph *graph, Part part) {
    if (part.processor == EXTERNAL_INDEX) return (PartName){"another simulator"};
    if (part.number == MPI_RANK_THREAD && wait_graph_rank(graph, part.processor)) {
        PartName name;
        snprintf(name.text, sizeof name.text, "rank %u", part.processor);
        return name;
    }
    return name_within(part.processor, graph->in_network,
                       part.number < PART_SENDER ? name_thread(part.number)
                                                 : name_sender(part.number - PART_SENDER));
}

// Leaves out the processor if it is the one that has just been named.
static PartName target_name(const WaitGraph *graph, const Waiter *waiter) {
    bool is_elsewhere = waiter->target.processor != waiter->part.processor;
    unsigned link = waiter->target.number - (PART_SENDER + SENDER_LINK);
    if (link < LINKS && !is_elsewhere) return name_arrival(link);
    return wait_name(&(WaitGraph){.in_network = graph->in_network && is_elsewhere}, waiter->target);
}

// Threads

static void append_wait(Buffer *text, const WaitGraph *graph, const Waiter *waiter) {
    uint32_t inputs = waiter->thread.inputs, outputs = waiter->thread.outputs;
    bool on_several = inputs & (inputs - 1);
    buffer_printf(text, STEP "waits in ");
    append_awaited(text, waiter->thread.opcode, inputs, outputs);
    if (waiter->reason == WAIT_FOR_HOLDER)
        buffer_printf(text, "; port %u is held by %s", waiter->thread.port, target_name(graph, waiter).text);
    else if (waiter->thread.line < LINES)
        buffer_printf(text, "; %s is attached there",
                      waiter->thread.line == LINE_STDIN
                          ? "standard input"
                          : name_sender(SENDER_LINE + waiter->thread.line).text);
    else if (inputs && !outputs)
        buffer_printf(text, "; nobody holds %s", on_several ? "them" : "it");
    buffer_printf(text, "\n");
}

static void append_history(Buffer *text, const Waiter *waiter) {
    unsigned asker = waiter->thread.last_asker;
    if (asker == NO_SENDER)
        buffer_printf(text, STEP "hint: nothing was ever sent there, and no other thread is aimed there%s\n",
                      waiter->thread.stdin_is_unused ? "; standard input (line 0) is not attached" : "");
    else if (asker - SENDER_LINE < LINES)
        buffer_printf(text,
                      STEP "hint: its last input came from %s, which has ended or is attached elsewhere\n",
                      name_sender(asker).text);
    else
        buffer_printf(text, STEP "hint: its last input came from %s, and no other thread is aimed there\n",
                      name_sender(asker).text);
}

static void append_edge_hint(Buffer *text, const WaitGraph *graph, const Waiter *waiter) {
    PartName other = target_name(graph, waiter);
    unsigned port = waiter->thread.port;
    buffer_printf(text, STEP "hint: ");
    switch (waiter->reason) {
    case HINT_UNDELIVERED: buffer_printf(text, "what it sent on port %u has not been delivered", port); break;
    case HINT_INPUT_STUCK: buffer_printf(text, "a message for port %u is stuck on its way", port); break;
    case HINT_INPUT_QUEUED:
        buffer_printf(text, "a message for port %u is in the link, behind one for %s", port,
                      name_destination(wait_graph_node(graph, waiter->next)->sender.destination).text);
        break;
    case HINT_REQUEST_STUCK:
        buffer_printf(text, "a message for the thread that it last sent to is stuck");
        break;
    case HINT_PARTNER:
        buffer_printf(text, "it last sent to %s, which is aimed at port %u in turn", other.text, port);
        break;
    case HINT_LAST_RECEIVER: buffer_printf(text, "it last sent to %s", other.text); break;
    case HINT_LAST_SENDER: buffer_printf(text, "port %u last heard from %s", port, other.text); break;
    default:
        buffer_printf(text, "port %u %s the destination of %s", port,
                      waiter->reason == HINT_AIMED ? "is" : "was", other.text);
    }
    const Waiter *target = wait_graph_node(graph, waiter->next);
    if (target->state == WAITER_ENDED)
        buffer_printf(text, ", which has %s", waiter_has_faulted(target) ? "faulted" : "stopped");
    buffer_printf(text, "\n");
}

static void append_hints(Buffer *text, const WaitGraph *graph, const Waiter *waiter) {
    if (waiter->thread.lacks_memory) {
        buffer_printf(text,
                      STEP "nop_spawn has no memory for unread messages, and they hold up its answer\n");
        return;
    }
    if (!waiter->thread.inputs) return;
    bool reads_line = waiter->thread.last_asker - (unsigned)SENDER_LINE < LINES;
    if (waiter->reason == WAIT_UNEXPLAINED || (reads_line && waiter_has_hint(waiter)))
        append_history(text, waiter);
    if (waiter->thread.unread) {
        buffer_printf(text, STEP "hint: input lies unread on ");
        append_ports(text, waiter->thread.unread);
        buffer_printf(text, "\n");
    }
    if (waiter_has_hint(waiter)) append_edge_hint(text, graph, waiter);
}

void wait_append_function(Buffer *text, const Symbolizer *symbolizer, const Waiter *waiter) {
    const char *function = symbolizer_locate(symbolizer, waiter->thread.site).place.function, *caller;
    for (unsigned level = 0;
         (caller = callers_place(symbolizer, waiter->thread.site, &waiter->thread.callers, level).function);
         level++)
        function = caller;
    if (function)
        buffer_printf(text, "%s", function);
    else
        buffer_printf(text, "ip 0x%04x", waiter->thread.site.ip);
}

const MpiRank *wait_peer_of(const WaitGraph *graph, const MpiRank *rank) {
    return rank->awaited.kind ? wait_graph_rank(graph, (uint32_t)rank->awaited.peer) : NULL;
}

static void append_rank(Buffer *text, const WaitGraph *graph, const Symbolizer *symbolizer,
                        const Waiter *waiter, const MpiRank *rank, bool at_rest) {
    buffer_printf(text, "  rank %u ", rank->number);
    if (rank->standing == RANK_FINISHED) {
        mpi_append_ending(text, rank);
    } else {
        buffer_printf(text, "waits in ");
        mpi_append_call(text, rank);
        mpi_append_place(text, symbolizer, waiter->thread.site, &waiter->thread.callers);
    }
    buffer_printf(text, "\n");
    mpi_append_callers(text, symbolizer, waiter->thread.site, &waiter->thread.callers, STEP);
    if (at_rest) mpi_append_notes(text, rank, wait_peer_of(graph, rank), STEP);
}

static void append_thread(Buffer *text, const WaitGraph *graph, const Symbolizer *symbolizer,
                          const Waiter *waiter) {
    buffer_printf(text, "  %s ", wait_name(graph, waiter->part).text);
    if (waiter_has_faulted(waiter)) {
        buffer_printf(text, "has faulted: ");
        warnings_append_fault(text, symbolizer, waiter->thread.cause, waiter->thread.site);
    } else {
        buffer_printf(text, waiter->state == WAITER_ENDED   ? "has stopped at "
                            : waiter->state == WAITER_READY ? "runs at "
                                                            : "at ");
        symbolizer_append_site(text, symbolizer, waiter->thread.site);
    }
    buffer_printf(text, "\n");
    callers_append(text, symbolizer, waiter->thread.site, &waiter->thread.callers, STEP);
    if (waiter->state == WAITER_BLOCKED) append_wait(text, graph, waiter);
}

// Senders

static void append_obstacle(Buffer *text, const WaitGraph *graph, const Waiter *waiter) {
    PartName sink = name_sink(waiter->sender.sink), other = target_name(graph, waiter);
    if (waiter->sender.sink - (unsigned)SINK_LINK < LINKS)
        buffer_printf(text, "has a token for %s, but %s", name_destination(waiter->sender.destination).text,
                      sink.text);
    else
        buffer_printf(text, "has a token for %s, which", sink.text);
    switch (waiter->reason) {
    case WAIT_IN_QUEUE: buffer_printf(text, " is held by %s", other.text); break;
    case WAIT_FOR_CREDIT:
        buffer_printf(text, " to %s is full",
                      waiter->target.processor == EXTERNAL_INDEX
                          ? "another simulator"
                          : name_processor(waiter->target.processor).text);
        break;
    case WAIT_FOR_REPLY: buffer_printf(text, " has yet to send its last reply"); break;
    default:
        buffer_printf(text, " is full");
        if (waiter->next == NO_WAITER && !graph->is_cut)
            buffer_printf(text, "; that thread is idle in the boot ROM, which reads only port 0");
    }
}

static void append_sender(Buffer *text, const WaitGraph *graph, const Waiter *waiter, const char *indent) {
    buffer_printf(text, "%s%s ", indent, wait_name(graph, waiter->part).text);
    if (waiter->state == WAITER_STUCK)
        append_obstacle(text, graph, waiter);
    else if (waiter->reason == WAIT_UPSTREAM)
        buffer_printf(text, "carries an unfinished message from %s", target_name(graph, waiter).text);
    else
        buffer_printf(text, "has not finished its message to %s",
                      name_destination(waiter->sender.destination).text);
    buffer_printf(text, "\n");
}

static void append_steps(Buffer *text, const WaitGraph *graph, uint32_t first, uint32_t end) {
    uint32_t count = 0, step = 0;
    for (uint32_t node = first; node != end; node = wait_graph_node(graph, node)->next) count++;
    for (uint32_t node = first; node != end; node = wait_graph_node(graph, node)->next, step++) {
        bool is_short = count <= FIRST_STEPS_SHOWN + 1 + LAST_STEPS_SHOWN;
        if (is_short || step < FIRST_STEPS_SHOWN || count - step <= LAST_STEPS_SHOWN)
            append_sender(text, graph, wait_graph_node(graph, node), STEP);
        else if (step == FIRST_STEPS_SHOWN)
            buffer_printf(text, STEP "... %u more steps ...\n", count - FIRST_STEPS_SHOWN - LAST_STEPS_SHOWN);
    }
}

void wait_append_actor(Buffer *text, const WaitGraph *graph, const Symbolizer *symbolizer, uint32_t node,
                       bool guess) {
    const Waiter *waiter = wait_graph_node(graph, node);
    const MpiRank *rank = wait_graph_rank_of(graph, waiter);
    if (rank)
        append_rank(text, graph, symbolizer, waiter, rank, guess);
    else if (waiter_is_thread(waiter))
        append_thread(text, graph, symbolizer, waiter);
    else
        append_sender(text, graph, waiter, "  ");
    if (guess && waiter->state == WAITER_BLOCKED) append_hints(text, graph, waiter);
    if (guess)
        append_steps(text, graph, waiter->next, waiter->next_actor);
    else if (waiter->reason == WAIT_TO_SEND && waiter->next != NO_WAITER)
        append_sender(text, graph, wait_graph_node(graph, waiter->next), STEP);
}

void wait_append_component_title(Buffer *text, const WaitGraph *graph, const Component *component) {
    bool of_threads = waiter_is_thread(wait_graph_node(graph, component->first));
    const char *noun = graph->ranks.size ? "rank" : "thread";
    if (!component->members && !component->waiting)
        buffer_printf(text, component->is_cause ? "A likely cause" : "Waiting alone");
    else if (!component->members)
        buffer_printf(text, "A likely cause, with %u %s%s waiting behind it", component->waiting, noun,
                      plural(component->waiting));
    else
        buffer_printf(text, "A %scycle of %u %s%s", component->has_hints ? "likely " : "", component->members,
                      of_threads ? noun : "path", plural(component->members));
    if (component->members && component->waiting)
        buffer_printf(text, ", with %u %s%s%s waiting behind it", component->waiting,
                      of_threads ? "more " : "", noun, plural(component->waiting));
}
