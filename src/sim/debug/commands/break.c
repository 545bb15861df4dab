// Breakpoints, watchpoints and catchpoints.
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"
#include "sim/debug/commands/commands.h"
#include "sim/debug/points/linespec.h"
#include "sim/debug/points/setup.h"
#include "sim/debug/ranks.h"

static void describe_memory(Debugger *debugger, const Watchpoint *watch) {
    SAY(debugger, watch->kind == WATCH_WORD ? ", word 0x%04x of " : ", in ", watchpoint_extent(watch).first);
    SAY(debugger, "%sunit %u",
        name_processor_prefix(watch->thread.processor, simulation_is_network(debugger->simulation)).text,
        watch->thread.index / SLOTS);
}

static void describe(Debugger *debugger, Breakpoint *point) {
    SAY(debugger, "%s %u: %s", point_title(point), point->number, buffer_text(&point->description));
    size_t sites = BUFFER_COUNT(&point->sites, Site);
    if (sites > 1) SAY(debugger, " and %zu more place%s", sites - 1, sites > 2 ? "s" : "");
    if (point->kind == POINT_WATCH) describe_memory(debugger, &point->watch);
    if (point->one_thread) SAY(debugger, ", only thread %s", session_name(debugger, point->thread).text);
    if (point->condition.size) SAY(debugger, ", if %s", buffer_text(&point->condition));
    if (point->hits) SAY(debugger, ", hit %" PRIu64 " time%s", point->hits, point->hits > 1 ? "s" : "");
    if (point->ignored) SAY(debugger, ", ignoring the next %" PRIu64, point->ignored);
    SAY(debugger, point->disabled ? ", disabled\n" : "\n");
}

static bool begins_options(const char *text) {
    return !*text || take_word(&text, "thread") || take_word(&text, "rank") || take_word(&text, "if");
}

static bool parse_rank(const Debugger *debugger, Breakpoint *point, const char **text, Error *error) {
    uint32_t count = ranks_count(session_network(debugger), session_symbolizer(debugger));
    if (!count) return FAIL(error, "this is no MPI program, so it has no ranks");
    char *end;
    unsigned long long rank = strtoull(*text, &end, 10);
    if (!isdigit((uint8_t) * *text) || word_length(end) || rank >= count)
        return FAIL(error, "expected a rank from 0 to %u", count - 1);
    point->one_thread = true;
    point->thread = rank_thread((uint32_t)rank);
    *text = skip_blanks(end);
    return true;
}

// [thread THREAD | rank RANK] [if CONDITION]
static bool parse_options(const Debugger *debugger, Breakpoint *point, const char *text, Error *error) {
    if (take_word(&text, "thread")) {
        point->one_thread = true;
        if (!thread_id_parse(session_network(debugger), &text, &point->thread, error)) return false;
    } else if (take_word(&text, "rank") && !parse_rank(debugger, point, &text, error)) {
        return false;
    }
    if (point->one_thread && point->watch.kind == WATCH_WORD) point->watch.thread = point->thread; // its unit
    if (!take_word(&text, "if")) return expect_end(text, error);
    return *text ? point_set_condition(debugger, point, text, error)
                 : FAIL(error, "expected a condition after 'if'");
}

typedef bool PointParser(const Debugger *debugger, const char **text, Breakpoint *point, Error *error);

static Breakpoint *add_point(Debugger *debugger, Breakpoint point, PointParser *parse, const char *text,
                             Error *error) {
    point.thread = debugger->thread;
    if (parse(debugger, &text, &point, error) && parse_options(debugger, &point, text, error))
        return points_add(&debugger->finder.points, &point, error);
    point_free(&point);
    return NULL;
}

static bool announce(Debugger *debugger, Breakpoint *point) {
    if (point) describe(debugger, point);
    return point != NULL;
}

static bool parse_breakpoint(const Debugger *debugger, const char **text, Breakpoint *point, Error *error) {
    View view;
    if (begins_options(*text) && strcmp(*text, "rank") != 0) {
        Location here = session_location(debugger);
        if (!session_need_thread(debugger, &view, error)) return false;
        if (!buffer_append(&point->sites, &(Site){here.program, here.address, 0}, sizeof(Site)))
            return FAIL(error, "out of memory");
    } else if (!linespec_parse(debugger, text, &point->sites, error)) {
        return false;
    }
    point_describe_sites(debugger, point);
    return true;
}

bool command_break(Debugger *debugger, const char *arguments, Error *error) {
    return announce(
        debugger, add_point(debugger, (Breakpoint){.kind = POINT_BREAK}, parse_breakpoint, arguments, error));
}

bool command_tbreak(Debugger *debugger, const char *arguments, Error *error) {
    Breakpoint point = {.kind = POINT_BREAK, .temporary = true};
    return announce(debugger, add_point(debugger, point, parse_breakpoint, arguments, error));
}

unsigned set_passing_breakpoint(Debugger *debugger, const char *place, bool one_thread, Error *error) {
    Breakpoint wanted = {.kind = POINT_BREAK, .temporary = true, .one_thread = one_thread};
    const Breakpoint *point = add_point(debugger, wanted, parse_breakpoint, place, error);
    return point ? point->number : 0;
}

static bool parse_watchpoint(const Debugger *debugger, const char **text, Breakpoint *point, Error *error) {
    bool fixes_place = take_word(text, "-l") || take_word(text, "-location");
    return point_watch(debugger, point, fixes_place, text, error);
}

bool command_watch(Debugger *debugger, const char *arguments, Error *error) {
    return announce(
        debugger, add_point(debugger, (Breakpoint){.kind = POINT_WATCH}, parse_watchpoint, arguments, error));
}

// A number above 31 is a global port number, which names its thread too.
static bool parse_port(const Debugger *debugger, const char **text, Breakpoint *point, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Value value;
    if (!expression_evaluate(&view, text, &value, error)) return false;
    Word number = (Word)value.number, id = number >> ROUTE_SHIFT;
    point->port = number % PORTS;
    point->one_thread = number >= PORTS;
    if (point->one_thread) point->thread.index = (number & LOCAL_MASK) / PORTS;
    if (fits_word(value.number) && id == ROUTE_LOCAL) return true;
    const Network *network = session_network(debugger);
    for (uint32_t index = 0; fits_word(value.number) && index < setup_processors(&network->setup); index++) {
        const Processor *processor = network_processor(network, index);
        point->thread.processor = index;
        if (processor ? processor->id == id : !network->setup.bare && FIRST_ID + index == id) return true;
    }
    return FAIL(error, "expected a port from 0 to 31, or the global number of a port in this run");
}

static bool parse_catchpoint(const Debugger *debugger, const char **text, Breakpoint *point, Error *error) {
    if (take_word(text, "discard")) {
        point->kind = POINT_DISCARD;
        return buffer_printf(&point->description, "a discarded message") || FAIL(error, "out of memory");
    }
    if (!take_word(text, "message") && !take_word(text, "port"))
        return FAIL(error, "expected 'catch message [PORT]' or 'catch discard'");
    if (!begins_options(*text) && !parse_port(debugger, text, point, error)) return false;
    if (point->port == ANY_PORT)
        buffer_printf(&point->description, "a message to any port");
    else
        buffer_printf(&point->description, "a message to port %u", point->port);
    return true;
}

bool command_catch(Debugger *debugger, const char *arguments, Error *error) {
    Breakpoint point = {.kind = POINT_MESSAGE, .port = ANY_PORT};
    return announce(debugger, add_point(debugger, point, parse_catchpoint, arguments, error));
}

// Changing points

static Breakpoint *take_point(const Debugger *debugger, const char **text, Error *error) {
    char *end;
    Breakpoint *point = points_find(&debugger->finder.points, strtoull(*text, &end, 10));
    if (!isdigit((uint8_t) * *text) || word_length(end)) {
        error_format(error, "expected the number of a breakpoint; 'info breakpoints' lists them");
        return NULL;
    }
    if (!point) error_format(error, "there is no breakpoint %.*s", (int)(end - *text), *text);
    *text = skip_blanks(end);
    return point;
}

bool command_condition(Debugger *debugger, const char *arguments, Error *error) {
    Breakpoint *point = take_point(debugger, &arguments, error);
    return point && point_set_condition(debugger, point, arguments, error) && announce(debugger, point);
}

bool command_ignore(Debugger *debugger, const char *arguments, Error *error) {
    Breakpoint *point = take_point(debugger, &arguments, error);
    if (!point) return false;
    if (!*arguments) return FAIL(error, "expected how many times to ignore it");
    return session_number(debugger, arguments, 0, INT64_MAX, &point->ignored, error) &&
           announce(debugger, point);
}

typedef void PointAction(Debugger *debugger, Breakpoint *point);

// Acts on the numbered points, or on all.
static bool act_on_points(Debugger *debugger, const char *numbers, PointAction *act, Error *error) {
    const Points *points = &debugger->finder.points;
    take_word(&numbers, "breakpoints");
    for (unsigned number = 1; !*numbers && number <= points->made; number++)
        if (points_find(points, number)) act(debugger, points_find(points, number));
    while (*numbers) {
        Breakpoint *point = take_point(debugger, &numbers, error);
        if (!point) return false;
        act(debugger, point);
    }
    return true;
}

static void delete_point(Debugger *debugger, Breakpoint *point) {
    points_delete(&debugger->finder.points, point);
}

static void enable_point(UNUSED Debugger *debugger, Breakpoint *point) {
    point->disabled = false;
}

static void disable_point(UNUSED Debugger *debugger, Breakpoint *point) {
    point->disabled = true;
}

bool command_delete(Debugger *debugger, const char *arguments, Error *error) {
    return act_on_points(debugger, arguments, delete_point, error);
}

bool command_enable(Debugger *debugger, const char *arguments, Error *error) {
    return act_on_points(debugger, arguments, enable_point, error);
}

bool command_disable(Debugger *debugger, const char *arguments, Error *error) {
    return act_on_points(debugger, arguments, disable_point, error);
}

bool info_breakpoints(Debugger *debugger, const char *arguments, Error *error) {
    if (!debugger->finder.points.list.size) SAY(debugger, "No breakpoints, watchpoints or catchpoints.\n");
    return act_on_points(debugger, arguments, describe, error);
}
