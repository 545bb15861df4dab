// Showing ports, held paths, links, routes and counters.
#include <inttypes.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/run/run_control.h"
#include "sim/debug/text/stop_report.h"
#include "sim/machine/switch/switch.h"

enum { MOST_TOKENS_SHOWN = 8 };

static void show_sender(Debugger *debugger, const Processor *processor, unsigned id) {
    const Sender *sender = switch_sender(processor, id);
    SAY(debugger, "%s", name_sender(id).text);
    if (sender->token == TOKEN_NONE) return;
    SAY(debugger, " (offering ");
    report_token(debugger, sender->token, sender->value);
    SAY(debugger, ")");
}

static void show_queue(Debugger *debugger, const Processor *processor, const Sink *sink) {
    SAY(debugger, "held by ");
    show_sender(debugger, processor, sink->holder);
    for (unsigned id = sink->holder; (id = switch_sender(processor, id)->next) != NO_SENDER;) {
        SAY(debugger, ", awaited by ");
        show_sender(debugger, processor, id);
    }
    SAY(debugger, "\n");
}

// Ports

static void show_output(Debugger *debugger, const Processor *processor, const Thread *thread,
                        unsigned number) {
    const Port *port = thread_port(thread, number);
    const Sender *output = &port->output;
    if (port->destination != NOWHERE)
        SAY(debugger, "  destination %s\n", name_destination(port->destination).text);
    if (port->last_sent == TOKEN_END && output->token == TOKEN_NONE) return;
    SAY(debugger, "  in a message to %s", name_destination(output->destination).text);
    const Sink *sink = output->sink == NO_SINK ? NULL : switch_find_sink(processor, output->sink);
    if (sink && sink->holder != thread->index * PORTS + number)
        SAY(debugger, ", waiting behind %s", name_sender(sink->holder).text);
    else
        SAY(debugger, sink ? ", holding its path" : output->sink == NO_SINK ? ", paused" : ", discarded");
    if (output->token != TOKEN_NONE) {
        SAY(debugger, "\n  output buffer: ");
        report_token(debugger, output->token, output->value);
    }
    SAY(debugger, "\n");
}

static void show_input(Debugger *debugger, const Processor *processor, const Port *port) {
    for (unsigned i = 0; i < port->input_count; i++) {
        SAY(debugger, i ? " " : "  input buffer: ");
        report_token(debugger, port->input_ends >> i & 1 ? TOKEN_END : TOKEN_WORD,
                     port->input[(port->input_first + i) % INPUT_TOKENS]);
    }
    if (port->input_count) SAY(debugger, "\n");
    if (port->sink.holder == NO_SENDER) return;
    SAY(debugger, "  input ");
    show_queue(debugger, processor, &port->sink);
}

static void show_events(Debugger *debugger, const View *view, unsigned number) {
    static const char *const names[EVENT_KINDS] = {"room for output", "END", "input"};
    const Thread *thread = view->thread;
    bool is_awaited = false;
    for (unsigned kind = 0; kind < EVENT_KINDS; kind++) {
        is_awaited |= thread->awaited[kind] >> number & 1;
        if (!(thread->events[kind] >> number & 1)) continue;
        SAY(debugger, "  event on %s: to ", names[kind]);
        symbolizer_append_site(
            &debugger->text, view->symbolizer,
            site_in_thread(view->processor, thread, thread_port(thread, number)->vectors[kind]));
        SAY(debugger, "\n");
    }
    if (is_awaited)
        SAY(debugger, "  the thread waits here, in %s\n", opcode_text(thread->blocked_opcode).text);
}

bool info_ports(Debugger *debugger, const char *arguments, Error *error) {
    View view;
    uint64_t only = 0;
    if (!session_need_thread(debugger, &view, error) ||
        !session_number(debugger, arguments, 0, PORTS - 1, &only, error))
        return false;
    size_t start = debugger->text.size;
    FOR_EACH_BIT (number, *arguments ? 1u << only : UINT32_MAX) {
        size_t before = debugger->text.size;
        SAY(debugger, "Port %u, globally 0x%x:\n", number,
            processor_port_number(view.processor, view.thread, number));
        size_t heading = debugger->text.size;
        show_output(debugger, view.processor, view.thread, number);
        show_input(debugger, view.processor, thread_port(view.thread, number));
        show_events(debugger, &view, number);
        if (debugger->text.size == heading) debugger->text.size = before;
    }
    if (debugger->text.size == start)
        SAY(debugger, *arguments ? "That port is not in use.\n" : "No port is in use.\n");
    return true;
}

// Processors

typedef void ProcessorShower(Debugger *debugger, const Processor *processor);

// Takes a processor's index or `all`; by default, the selected thread's processor.
static bool show_processors(Debugger *debugger, const char *arguments, ProcessorShower *show,
                            const char *nothing, Error *error) {
    const Network *network = session_network(debugger);
    uint64_t first = debugger->thread.processor, last = setup_processors(&network->setup) - 1;
    bool all = take_word(&arguments, "all"), any = false;
    if (all ? !expect_end(arguments, error) : !session_number(debugger, arguments, 0, last, &first, error))
        return false;
    for (uint64_t index = all ? 0 : first; index <= (all ? last : first) && session_attend(debugger);
         index++) {
        const Processor *processor = network_processor(network, (uint32_t)index);
        if (!processor && !all) nothing = "That processor is still as at reset.";
        if (!processor) continue;
        session_flush(debugger);
        if (network->setup.topology) SAY(debugger, "Processor %u, id %u:\n", processor->index, processor->id);
        size_t heading = debugger->text.size;
        show(debugger, processor);
        if (debugger->text.size == heading) debugger->text.size = 0;
        any |= debugger->text.size > 0;
    }
    if (!any) SAY(debugger, "%s\n", nothing);
    return true;
}

static void show_paths(Debugger *debugger, const Processor *processor) {
    for (unsigned id = 0; id < SINK_DISCARD; id++) {
        const Sink *sink = switch_find_sink(processor, id);
        if (!sink || sink->holder == NO_SENDER) continue;
        SAY(debugger, "%s: ", name_sink(id).text);
        show_queue(debugger, processor, sink);
    }
    FOR_EACH_BIT (line, processor->lines ? processor->lines->attached : 0)
        SAY(debugger, "line %u: attached to %s\n", line,
            name_destination(processor->lines->line[line].destination).text);
}

bool info_paths(Debugger *debugger, const char *arguments, Error *error) {
    return show_processors(debugger, arguments, show_paths, "No path is held.", error);
}

static void show_incoming(Debugger *debugger, const Link *link) {
    if (link->far.token != TOKEN_NONE || link->far.sink != NO_SINK) {
        SAY(debugger, "  in: a path to %s", name_destination(link->far.destination).text);
        if (link->far.token != TOKEN_NONE) SAY(debugger, ", stuck at ");
        if (link->far.token != TOKEN_NONE) report_token(debugger, link->far.token, link->far.value);
        SAY(debugger, "\n");
    }
    uint64_t last_tick = later(session_now(debugger), 1) - 1;
    uint32_t first = link->far.token != TOKEN_NONE, count = link_token_count(link) - first, arrived = 0;
    if (!count) return;
    while (arrived < count && signal_tick(link_token(link, first + arrived, last_tick)) <= last_tick)
        arrived++;
    SAY(debugger, "  in: %u arrived and %u under way:", arrived, count - arrived);
    for (uint32_t i = 0; i < count && i < MOST_TOKENS_SHOWN; i++) {
        Signal signal = link_token(link, first + i, last_tick);
        SAY(debugger, " ");
        report_token(debugger, signal_kind(signal), signal.value);
    }
    SAY(debugger, count > MOST_TOKENS_SHOWN ? " ...\n" : "\n");
}

static void show_links(Debugger *debugger, const Processor *processor) {
    for (unsigned number = 0; number < LINKS; number++) {
        const Link *link = &processor->links[number];
        if (link->peer == NO_LINK_END) continue;
        if (link->peer / LINKS == EXTERNAL_INDEX)
            SAY(debugger, "link %u: to a socket", number);
        else
            SAY(debugger, "link %u: to processor %u link %u", number, link->peer / LINKS, link->peer % LINKS);
        SAY(debugger, ", %u of %u credits\n", link_credits(link, session_now(debugger)),
            2 * processor->partition->latency);
        if (link->near.holder != NO_SENDER) {
            SAY(debugger, "  out: a path to %s, ",
                name_destination(switch_sender(processor, link->near.holder)->destination).text);
            show_queue(debugger, processor, &link->near);
        }
        show_incoming(debugger, link);
    }
}

bool info_links(Debugger *debugger, const char *arguments, Error *error) {
    run_last_ticks_slowly(debugger);
    return show_processors(debugger, arguments, show_links, "No link is connected.", error);
}

static void show_routes(Debugger *debugger, const Processor *processor) {
    if (processor->id && !simulation_is_network(debugger->simulation))
        SAY(debugger, "This processor has id %u.\n", processor->id);
    for (uint32_t i = 0; i < processor->router.count; i++) {
        const Route *route = &processor->router.routes[i];
        if (route->first == route->last)
            SAY(debugger, "id %u: link %d\n", route->first, route->link);
        else
            SAY(debugger, "ids %u to %u: link %d\n", route->first, route->last, route->link);
    }
}

bool info_routes(Debugger *debugger, const char *arguments, Error *error) {
    return show_processors(debugger, arguments, show_routes, "No route is set.", error);
}

bool info_counters(Debugger *debugger, const char *arguments, Error *error) {
    if (!expect_end(arguments, error)) return false;
    Counters counters = network_counters(session_network(debugger));
    SAY(debugger, "%12" PRIu64 " ticks\n", session_now(debugger));
#define X(name, text) SAY(debugger, "%12" PRIu64 " %s\n", counters.name, text);
    COUNTERS(X)
#undef X
    return true;
}
