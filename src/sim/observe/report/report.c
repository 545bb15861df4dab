#include "sim/observe/report/report.h"

#include <inttypes.h>
#include <string.h>

#include "sim/observe/formats/escape.h"
#include "sim/observe/report/figures.h"
#include "sim/observe/report/sections.h"

static void section_style(UNUSED const Report *report, Buffer *html) {
    buffer_printf(html, "<style>\n%s</style>", (const char *)report_page_css);
}

static void section_title(const Report *report, Buffer *html) {
    escape_html(html, report->report_data->scope.title);
}

static void write_ranges(Buffer *html, const char *name, const Ranges *ranges) {
    if (ranges->count) buffer_printf(html, " &middot; <b>only %s ", name);
    for (const Range *range = ranges->range; range < ranges->range + ranges->count; range++) {
        buffer_printf(html, "%" PRIu64 "%s", range->first, range->last > range->first ? "&ndash;" : "");
        if (range->last > range->first && range->last != UINT64_MAX)
            buffer_printf(html, "%" PRIu64, range->last);
        buffer_printf(html, range + 1 < ranges->range + ranges->count ? ", " : "</b>");
    }
}

static void section_machine(const Report *report, Buffer *html) {
    escape_html(html, report->machine);
    if (report->report_data->scope.topology)
        buffer_printf(html, " &middot; link latency %u", report->network->setup.latency);
    write_ranges(html, "processors", &report->report_data->scope.filter->processors);
    write_ranges(html, "ticks", &report->report_data->scope.filter->ticks);
}

static void section_ending(const Report *report, Buffer *html) {
    buffer_printf(html, "<span class='ending %s'>", report->ended_well ? "good" : "bad");
    escape_html(html, report->ending);
    buffer_printf(html, "</span>");
}

static void write_total(Buffer *html, const char *name, uint64_t number) {
    buffer_printf(html, "<div title=%s><b>%s</b>%s</div>\n", figure_exact(number).text,
                  figure_short(number).text, name);
}

static void section_totals(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    uint32_t count = scope_processors(&report_data->scope), working = 0;
    for (uint32_t index = 0; index < count; index++) working += report_data_has_worked(report_data, index);
    double turns = (double)report_data->ticks_watched * (double)UNITS * report_data->processors_watched;
    write_total(html, "ticks", report_data->ticks_watched);
    write_total(html, "instructions", report->profile->total);
    buffer_printf(html, "<div><b>%s</b>mean load</div>\n",
                  figure_percent((double)report->profile->total, turns).text);
    if (count > 1) write_total(html, "processors at work", working);
    if (count > 1 || report_data->counters.link_tokens)
        write_total(html, "tokens over links", report_data->counters.link_tokens);
    write_total(html, "faults", report_data->counters.faults);
}

static void section_version(UNUSED const Report *report, Buffer *html) {
    buffer_printf(html, NOPSIM_VERSION);
}

static const struct {
    const char *place;
    Section *fill;
} sections[] = {
#define X(name) {"{{" #name "}}", section_##name},
    // clang-format off
    X(style) X(title) X(machine) X(ending) X(totals) X(deadlock) X(map) X(activity) X(time) X(phases) X(mpi) X(functions)
    X(blocked) X(links) X(senders) X(receivers) X(processors) X(threads) X(faults) X(version)
// clang-format on
#undef X
};

// Fills the place that begins here, if one does, and gives the length of its mark.
static size_t fill_place(const Report *report, const char *at, Buffer *html) {
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (strncmp(at, sections[i].place, strlen(sections[i].place)) != 0) continue;
        sections[i].fill(report, html);
        return strlen(sections[i].place);
    }
    return 0;
}

void report_append_page(const Report *report, Buffer *html) {
    if (!report->profile) {
        section_deadlock(report, html); // which asks all host ranks
        return;
    }
    for (const char *at = (const char *)report_page_html; *at;) {
        size_t length = fill_place(report, at, html);
        if (!length) buffer_append(html, at, length = 1);
        at += length;
    }
}
