// Breakpoints. Each request replaces a whole group: those of one source, or all of its kind.
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/debug/command_words.h"
#include "sim/debug/dap/adapter.h"
#include "sim/debug/points/linespec.h"
#include "sim/debug/points/setup.h"
#include "support/os/file.h"
#include "support/text.h"

enum { MOST_BREAKPOINTS = 1024 }; // in a group

// Fills in the point, and what the client is told of it.
typedef bool PointMaker(Dap *dap, json_t *arguments, json_t *wanted, Breakpoint *point, Error *error);

typedef struct Group {
    const char *reason; // for a stop
    PointMaker *make;
} Group;

typedef struct DapBreakpoint {
    json_int_t id;
    unsigned point; // a number
    const Group *group;
    json_t *source, *wanted; // as the client gave them
    bool is_stale;           // while its group is being replaced
} DapBreakpoint;

static DapBreakpoint *breakpoint_at(const Dap *dap, size_t index) {
    return (DapBreakpoint *)dap->breakpoints.data + index;
}

static size_t breakpoint_count(const Dap *dap) {
    return BUFFER_COUNT(&dap->breakpoints, DapBreakpoint);
}

static void remove_breakpoint(Dap *dap, size_t index) {
    DapBreakpoint *breakpoint = breakpoint_at(dap, index);
    Breakpoint *point = points_find(&dap->debugger->finder.points, breakpoint->point);
    if (point) points_delete(&dap->debugger->finder.points, point);
    json_decref(breakpoint->source);
    json_decref(breakpoint->wanted);
    *breakpoint = *breakpoint_at(dap, breakpoint_count(dap) - 1);
    dap->breakpoints.size -= sizeof *breakpoint;
}

void dap_free_breakpoints(Dap *dap) {
    while (breakpoint_count(dap)) remove_breakpoint(dap, 0);
    buffer_free(&dap->breakpoints);
}

json_int_t dap_breakpoint_id(const Dap *dap, unsigned point, const char **reason) {
    *reason = "breakpoint";
    for (size_t i = 0; i < breakpoint_count(dap); i++) {
        if (breakpoint_at(dap, i)->point != point) continue;
        *reason = breakpoint_at(dap, i)->group->reason;
        return breakpoint_at(dap, i)->id;
    }
    return 0;
}

static void send_change(Dap *dap, const char *reason, json_t *breakpoint) {
    dap_send_event(dap, "breakpoint", json_pack("{s:s, s:O}", "reason", reason, "breakpoint", breakpoint));
}

void dap_report_deleted_points(Dap *dap) {
    for (size_t i = breakpoint_count(dap); i--;) {
        if (points_find(&dap->debugger->finder.points, breakpoint_at(dap, i)->point)) continue;
        json_t *json = json_pack("{s:I, s:b}", "id", breakpoint_at(dap, i)->id, "verified", false);
        send_change(dap, "removed", json);
        json_decref(json);
        remove_breakpoint(dap, i);
    }
}

// Kinds

// A source that is not where it was built is known by its name.
static bool is_source(const Assembly *program, const char *file, const void *wanted) {
    Buffer path = {0};
    bool both_exist = sources_find(program, file, &path) && access(wanted, F_OK) == 0;
    bool is_same = both_exist ? file_is_same(buffer_text(&path), wanted)
                              : strcmp(file_base_name(file), file_base_name(wanted)) == 0;
    buffer_free(&path);
    return is_same;
}

static const char *source_path(const json_t *arguments) {
    const json_t *source = json_object_get(arguments, "source");
    const char *path = json_string_value(json_object_get(source, "path"));
    return path ? path : json_string_value(json_object_get(source, "name"));
}

static bool make_at_line(Dap *dap, json_t *arguments, json_t *wanted, Breakpoint *point, Error *error) {
    json_int_t number;
    if (!dap_unpack(wanted, error, "{s:I}", "line", &number)) return false;
    if (number < dap->first_line || number >= INT32_MAX) return FAIL(error, "there is no line %lld", number);
    const Symbolizer *symbolizer = session_symbolizer(dap->debugger);
    for (size_t i = 0; i < symbolizer_count(symbolizer); i++)
        lines_find_sites(symbolizer, symbolizer_program(symbolizer, i), is_source, source_path(arguments),
                         &(uint32_t){(uint32_t)(number + 1 - dap->first_line)}, &point->sites);
    return point->sites.size || FAIL(error, "the program has no code from this line or a later one");
}

static bool make_at_function(Dap *dap, UNUSED json_t *arguments, json_t *wanted, Breakpoint *point,
                             Error *error) {
    const char *name;
    if (!dap_unpack(wanted, error, "{s:s}", "name", &name)) return false;
    name = skip_blanks(name);
    return linespec_parse(dap->debugger, &name, &point->sites, error) && expect_end(name, error);
}

// It holds wherever the same program is loaded, as the terminal's do.
static bool make_at_instruction(Dap *dap, UNUSED json_t *arguments, json_t *wanted, Breakpoint *point,
                                Error *error) {
    const char *reference;
    json_int_t offset = 0;
    ThreadId thread;
    int64_t ip;
    if (!dap_unpack(wanted, error, "{s:s, s?I}", "instructionReference", &reference, "offset", &offset) ||
        !dap_parse_memory_reference(dap, reference, offset, &thread, &ip, error))
        return false;
    if (ip < 0 || ip >= CODE_END) return FAIL(error, "that is outside the unit's memory");
    return buffer_append(&point->sites, &(Site){NULL, (uint32_t)ip, 0}, sizeof(Site)) ||
           FAIL(error, "out of memory");
}

// A data id is "THREAD FRAME EXPRESSION", with the frame counted from the outermost.
static bool select_data(Dap *dap, const char **id, Error *error) {
    char *end;
    json_int_t thread = strtoll(*id, &end, 10);
    unsigned long long depth = strtoull(end, &end, 10);
    *id = skip_blanks(end);
    if (!dap_select_thread(dap, thread, error)) return false;
    size_t count = BUFFER_COUNT(&dap->debugger->frames, Frame);
    session_select_frame(dap->debugger, depth < count ? count - 1 - depth : 0);
    return true;
}

// What is reached through members and pointers is watched where it lies, and so outlives the frame.
static bool watch_data(const Debugger *debugger, const char *expression, Breakpoint *point, Error *error) {
    View view = session_view(debugger, debugger->thread);
    Value value;
    if (!session_evaluate(debugger, expression, &value, error)) return false;
    bool fixes_place = name_length(expression) < strlen(expression) && value_is_c(value) &&
                       value_words(&view, value, &(WordRange){0});
    if (!value_is_c(value) && value.home == HOME_NONE)
        return FAIL(error, "that is a number, and never changes");
    point->kind = POINT_WATCH;
    return point_watch(debugger, point, fixes_place, &expression, error);
}

static bool make_on_data(Dap *dap, UNUSED json_t *arguments, json_t *wanted, Breakpoint *point,
                         Error *error) {
    const char *id, *access = "write";
    if (!dap_unpack(wanted, error, "{s:s, s?s}", "dataId", &id, "accessType", &access)) return false;
    if (strcmp(access, "write") != 0) return FAIL(error, "only writing can be watched");
    return select_data(dap, &id, error) && watch_data(dap->debugger, id, point, error);
}

bool dap_data_breakpoint_info(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_int_t container = 0, frame = 0;
    const char *name;
    Buffer path = {0}, id = {0};
    if (!dap_unpack(arguments, error, "{s:s, s?I, s?I}", "name", &name, "variablesReference", &container,
                    "frameId", &frame) ||
        !(container ? dap_variable_path(dap, container, name, &path, error)
                    : dap_select_reference(dap, frame, error)))
        return false;
    if (!container) buffer_printf(&path, "%s", skip_blanks(name));
    const Debugger *debugger = dap->debugger;
    Breakpoint trial = {0};
    bool can_watch = watch_data(debugger, buffer_text(&path), &trial, error);
    point_free(&trial);
    buffer_printf(&id, "%lld %zu %s", dap_thread_id(debugger->thread),
                  BUFFER_COUNT(&debugger->frames, Frame) - 1 - debugger->frame, buffer_text(&path));
    json_object_set_new(body, "dataId", can_watch ? json_from_text(buffer_text(&id)) : json_null());
    json_object_set_new(body, "description", json_from_text(can_watch ? buffer_text(&path) : error->message));
    json_object_set_new(body, "accessTypes", json_pack("[s]", "write"));
    buffer_free(&id);
    buffer_free(&path);
    return true;
}

// Replacing a group

// "N" or ">= N" stops from the Nth hit on, and "> N" after it.
static bool set_hit_condition(Breakpoint *point, const char *text, Error *error) {
    text = skip_blanks(text);
    size_t symbols = strspn(text, ">=");
    bool is_after = symbols == 1 && *text == '>';
    uint64_t count = 0;
    if (*text && !text_to_number(skip_blanks(text + symbols), INT64_MAX, &count))
        return FAIL(error, "a hit condition is a number, '>= NUMBER' or '> NUMBER'");
    point->ignored = count - (count && !is_after);
    return true;
}

static Breakpoint *make_point(Dap *dap, const Group *group, json_t *arguments, json_t *wanted, Error *error) {
    Debugger *debugger = dap->debugger;
    Breakpoint point = {.kind = POINT_BREAK};
    const char *condition = "", *hits = "";
    session_reselect(debugger, dap->stop);
    if (dap_unpack(wanted, error, "{s?s, s?s}", "condition", &condition, "hitCondition", &hits) &&
        group->make(dap, arguments, wanted, &point, error) && set_hit_condition(&point, hits, error) &&
        point_set_condition(debugger, &point, skip_blanks(condition), error)) {
        if (point.sites.size) point_describe_sites(debugger, &point);
        return points_add(&debugger->finder.points, &point, error);
    }
    point_free(&point);
    return NULL;
}

// One that the client asks for again stays as it is, with its count of hits and its frame.
static const DapBreakpoint *find_or_make(Dap *dap, const Group *group, json_t *arguments, json_t *wanted,
                                         json_int_t id, Error *error) {
    for (size_t i = 0; i < breakpoint_count(dap); i++) {
        DapBreakpoint *breakpoint = breakpoint_at(dap, i);
        if (!breakpoint->is_stale || !json_equal(breakpoint->wanted, wanted) ||
            !points_find(&dap->debugger->finder.points, breakpoint->point))
            continue;
        breakpoint->is_stale = false;
        return breakpoint;
    }
    if (!buffer_reserve(&dap->breakpoints, sizeof(DapBreakpoint))) error_format(error, "out of memory");
    const Breakpoint *point =
        dap->breakpoints.failed ? NULL : make_point(dap, group, arguments, wanted, error);
    if (!point) return NULL;
    const char *path = source_path(arguments);
    DapBreakpoint made = {id,   point->number, group, json_string(path ? path : ""), json_incref(wanted),
                          false};
    buffer_append(&dap->breakpoints, &made, sizeof made);
    return breakpoint_at(dap, breakpoint_count(dap) - 1);
}

static json_t *set_one(Dap *dap, const Group *group, json_t *arguments, json_t *wanted) {
    Error error = {"the program has not been launched yet"};
    json_int_t id = dap->next_breakpoint_id++;
    const DapBreakpoint *breakpoint =
        dap->debugger ? find_or_make(dap, group, arguments, wanted, id, &error) : NULL;
    json_t *json =
        json_pack("{s:I, s:b}", "id", breakpoint ? breakpoint->id : id, "verified", breakpoint != NULL);
    if (!breakpoint) {
        json_object_set_new(json, "message", json_from_text(error.message));
        json_object_set_new(json, "reason", json_string(dap->debugger ? "failed" : "pending"));
        return json;
    }
    const Breakpoint *point = points_find(&dap->debugger->finder.points, breakpoint->point);
    Location location = point->sites.size ? point_location(dap->debugger, point) : (Location){0};
    json_object_set_new(json, "source", dap_source(&location));
    if (location.place.line)
        json_object_set_new(json, "line", json_integer(location.place.line - 1 + dap->first_line));
    return json;
}

static const Group groups[] = {{"breakpoint", make_at_line},
                               {"function breakpoint", make_at_function},
                               {"instruction breakpoint", make_at_instruction},
                               {"data breakpoint", make_on_data}};

static bool set_group(Dap *dap, const Group *group, json_t *arguments, json_t *body, Error *error) {
    json_t *list = json_object_get(arguments, "breakpoints"), *results = json_array();
    const char *path = source_path(arguments);
    json_object_set_new(body, "breakpoints", results);
    bool is_fit = json_is_array(list) && json_array_size(list) <= MOST_BREAKPOINTS;
    for (size_t i = 0; i < json_array_size(list); i++) is_fit &= json_is_object(json_array_get(list, i));
    if (!is_fit) return FAIL(error, "'breakpoints' must be an array of at most %d objects", MOST_BREAKPOINTS);
    if (!dap->debugger) {
        if (!dap->early_requests) dap->early_requests = json_array();
        if (json_array_size(dap->early_requests) == MOST_BREAKPOINTS)
            return FAIL(error, "launch a program first");
        json_array_append_new(dap->early_requests, json_pack("[i, I, O]", (int)(group - groups),
                                                             dap->next_breakpoint_id, arguments));
    }
    for (size_t i = 0; i < breakpoint_count(dap); i++) {
        DapBreakpoint *old = breakpoint_at(dap, i);
        old->is_stale = old->group == group &&
                        (!path || (old->source && strcmp(json_string_value(old->source), path) == 0));
    }
    for (size_t i = 0; i < json_array_size(list); i++)
        json_array_append_new(results, set_one(dap, group, arguments, json_array_get(list, i)));
    for (size_t i = breakpoint_count(dap); i--;)
        if (breakpoint_at(dap, i)->is_stale) remove_breakpoint(dap, i);
    return true;
}

// They get the ids that they were answered with.
void dap_apply_early_requests(Dap *dap) {
    json_int_t next_id = dap->next_breakpoint_id;
    for (size_t i = 0; i < json_array_size(dap->early_requests); i++) {
        const json_t *request = json_array_get(dap->early_requests, i);
        json_t *body = json_object();
        dap->next_breakpoint_id = json_integer_value(json_array_get(request, 1));
        set_group(dap, &groups[json_integer_value(json_array_get(request, 0))], json_array_get(request, 2),
                  body, &(Error){0});
        const json_t *results = json_object_get(body, "breakpoints");
        for (size_t k = 0; k < json_array_size(results); k++)
            send_change(dap, "changed", json_array_get(results, k));
        json_decref(body);
    }
    json_array_clear(dap->early_requests);
    dap->next_breakpoint_id = next_id;
}

// Older clients give only `lines`.
bool dap_set_breakpoints(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    json_t *list = NULL, *lines = NULL;
    if (!dap_unpack(arguments, error, "{s?o, s?o}", "breakpoints", &list, "lines", &lines)) return false;
    if (!source_path(arguments)) return FAIL(error, "'source' needs a 'path'");
    if (!list) {
        list = json_array();
        for (size_t i = 0; i < json_array_size(lines); i++)
            json_array_append_new(list, json_pack("{s:O}", "line", json_array_get(lines, i)));
        json_object_set_new(arguments, "breakpoints", list);
    }
    return set_group(dap, &groups[0], arguments, body, error);
}

bool dap_set_function_breakpoints(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    return set_group(dap, &groups[1], arguments, body, error);
}

bool dap_set_instruction_breakpoints(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    return set_group(dap, &groups[2], arguments, body, error);
}

bool dap_set_data_breakpoints(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    return set_group(dap, &groups[3], arguments, body, error);
}
