#include "sim/host/report_options.h"

#include <string.h>

#include "sim/host/settings.h"
#include "support/text.h"

static bool parse_mask(const char *value, uint32_t all, uint32_t *mask, Error *error) {
    uint64_t number = all;
    if (value && !text_to_number(value, all, &number))
        return FAIL(error, "expected a mask up to 0x%x, in decimal or with 0x or 0b", all);
    *mask |= (uint32_t)number;
    return true;
}

static bool set_trace(void *target, const char *value, Error *error) {
    return parse_mask(value, UINT32_MAX, &((Settings *)target)->reports.trace.instructions, error);
}

static bool set_extern(void *target, const char *value, Error *error) {
    return parse_mask(value, ALL_EXTERNAL, &((Settings *)target)->reports.trace.external, error);
}

static bool set_intern(void *target, const char *value, Error *error) {
    return parse_mask(value, UINT32_MAX, &((Settings *)target)->reports.trace.internal, error);
}

static bool set_only_processors(void *target, const char *value, Error *error) {
    return ranges_parse(&((Settings *)target)->reports.filter.processors, value, error);
}

static bool set_only_ticks(void *target, const char *value, Error *error) {
    return ranges_parse(&((Settings *)target)->reports.filter.ticks, value, error);
}

static bool set_timeline(void *target, const char *value, UNUSED Error *error) {
    ((Settings *)target)->reports.timeline_path = value;
    return true;
}

static bool set_profile(void *target, const char *value, UNUSED Error *error) {
    ((Settings *)target)->reports.profile_path = value;
    return true;
}

static bool set_report(void *target, const char *value, UNUSED Error *error) {
    ((Settings *)target)->reports.report_path = value;
    return true;
}

static bool set_tables(void *target, const char *value, Error *error) {
    ((Settings *)target)->reports.tables_path = value;
    return strcmp(value, "-") != 0 || FAIL(error, "the tables are several files, so they need a directory");
}

const Option trace_options[] = {
    {.help = "Traces (on standard error):"},
    {"trace", 't', VALUE_OPTIONAL, "MASK", set_trace, "instructions; bit 8*unit+thread picks a thread"},
    {"intern", 'l', VALUE_OPTIONAL, "MASK", set_intern, "tokens from and to threads; the same mask"},
    {"extern", 'x', VALUE_OPTIONAL, "MASK", set_extern,
     "tokens on links (bits 0-3), lines (4-11), configuration (12)"},
    {0},
};

const Option report_options[] = {
    {.help = "Measuring (the filters apply to the traces too):"},
    {"timeline", 0, VALUE_REQUIRED, "FILE.json", set_timeline,
     "threads and messages over time, for Perfetto"},
    {"profile", 0, VALUE_REQUIRED, "FILE", set_profile,
     "instructions by function and line, for callgrind tools"},
    {"report", 0, VALUE_REQUIRED, "FILE.html", set_report, "a page with a heat map of the network, and more"},
    {"tables", 0, VALUE_REQUIRED, "DIRECTORY", set_tables, "units, links, latencies and phases as CSV files"},
    {"only-processors", 0, VALUE_REQUIRED, "LIST", set_only_processors, "watch only these, by index: 0,4-7"},
    {"only-ticks", 0, VALUE_REQUIRED, "LIST", set_only_ticks, "watch only these ticks: 1000-2000"},
    {0},
};
