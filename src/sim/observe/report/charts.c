// The sections that show how time was spent, and the league tables.
#include <stdlib.h>
#include <string.h>

#include "sim/observe/escape.h"
#include "sim/observe/part_names.h"
#include "sim/observe/report/figures.h"
#include "sim/observe/report/sections.h"
#include "sim/observe/warnings.h"
#include "support/file.h"

enum { CHART_HEIGHT = 100 };

static void escape_and_free(Buffer *html, Buffer *text) {
    escape_html(html, buffer_text(text));
    buffer_free(text);
}

// Activity

static double rate_in(const ReportData *report_data, unsigned number, bool of_links) {
    uint64_t begin = report_data->first_tick + ((uint64_t)number << report_data->period_shift),
             end = earlier(begin + (UINT64_C(1) << report_data->period_shift), report_data->end_tick);
    const Period *period = &report_data->periods[number];
    return share_of((double)(of_links ? period->link_tokens : period->instructions),
                    (double)ranges_overlap(&report_data->scope.filter->ticks, begin, end));
}

static void draw_rates(const ReportData *report_data, Buffer *html, bool of_links) {
    unsigned count =
        (unsigned)((report_data->end_tick - 1 - report_data->first_tick) >> report_data->period_shift) + 1;
    double most = 0;
    for (unsigned i = 0; i < count; i++)
        if (rate_in(report_data, i, of_links) > most) most = rate_in(report_data, i, of_links);
    buffer_printf(html,
                  "<div class=scale><b>%s a tick</b><span>peak %.*f</span></div>"
                  "<svg class='rates %s' viewBox='0 0 %u %d' preserveAspectRatio=none><path d='M0 %d",
                  of_links ? "Link tokens" : "Instructions", most < 100 ? 2 : 0, most,
                  of_links ? "t12" : "h12", count, CHART_HEIGHT, CHART_HEIGHT);
    for (unsigned i = 0; i < count; i++)
        buffer_printf(html, "V%.1fh1",
                      CHART_HEIGHT * (1 - share_of(rate_in(report_data, i, of_links), most)));
    buffer_printf(html, "V%d'/></svg>", CHART_HEIGHT);
}

void section_activity(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    if (!report_data->ticks_watched) return;
    buffer_printf(html, "<section id=activity><h2>Over time</h2>");
    draw_rates(report_data, html, false);
    if (report_data->link_tokens) draw_rates(report_data, html, true);
    buffer_printf(html, "<div class=scale><span>tick %s</span><span>%s</span></div></section>",
                  figure_exact(report_data->first_tick).text, figure_exact(report_data->end_tick).text);
}

// Pastimes

static const char *const activity_names[ACTIVITIES] = {[ACTIVITY_EXECUTING] = "executing",
                                                       [ACTIVITY_READY] = "waiting for a turn",
                                                       [ACTIVITY_INPUT] = "blocked on input",
                                                       [ACTIVITY_OUTPUT] = "blocked on output",
                                                       [ACTIVITY_TIMER] = "sleeping"};

static double ticks_from(const uint64_t *ticks, ThreadActivity first) {
    double sum = 0;
    for (unsigned activity = first; activity < ACTIVITIES; activity++) sum += (double)ticks[activity];
    return sum;
}

static void draw_activities(Buffer *html, const uint64_t *ticks, double whole) {
    buffer_printf(html, "<div class=stack>");
    for (unsigned activity = ACTIVITY_EXECUTING; activity < ACTIVITIES; activity++)
        buffer_printf(html, "<i class=p%u style='width:%.2f%%' title='%s: %s ticks'></i>", activity,
                      100 * share_of((double)ticks[activity], whole), activity_names[activity],
                      figure_exact(ticks[activity]).text);
    buffer_printf(html, "</div>");
}

void section_time(const Report *report, Buffer *html) {
    const uint64_t *ticks = report->report_data->ticks;
    double whole = ticks_from(ticks, ACTIVITY_EXECUTING);
    buffer_printf(html, "<section id=time><h2>How threads spent their time</h2>");
    draw_activities(html, ticks, whole);
    buffer_printf(html, "<table>");
    for (unsigned activity = ACTIVITY_EXECUTING; activity < ACTIVITIES; activity++)
        buffer_printf(html, "\n<tr><td class=name><i class='key p%u'></i>%s<td>%s ticks<td>%s", activity,
                      activity_names[activity], figure_short(ticks[activity]).text,
                      figure_percent((double)ticks[activity], whole).text);
    buffer_printf(html, "</table></section>");
}

// Tables

static void begin_table(Buffer *html, const char *id, const char *title, const char *heads) {
    buffer_printf(html, "<section id=%s><h2>%s</h2><table><tr><th class=name>%s", id, title, heads);
}

static void end_table(Buffer *html, unsigned rows) {
    buffer_printf(html, "</table>%s</section>", rows ? "" : "<p class=note>None.</p>");
}

// A bar, the value and its share of the whole.
static void write_standing(Buffer *html, const TopList *top_list, unsigned place, const char *colour,
                           double whole) {
    double value = (double)top_list->place[place].value;
    buffer_printf(html, "<td class=bar><i class=%s style='width:%.1f%%'></i><td title=%s>%s<td>%s", colour,
                  100 * value / (double)top_list->place[0].value,
                  figure_exact(top_list->place[place].value).text,
                  figure_short(top_list->place[place].value).text, figure_percent(value, whole).text);
}

static void write_code(Buffer *html, Buffer *name, Place place) {
    buffer_printf(html, "\n<tr><td class=name title='");
    escape_html(html, buffer_text(name));
    buffer_printf(html, " ");
    escape_html(html, place.file ? place.file : "");
    buffer_printf(html, "'><code>");
    escape_and_free(html, name);
    buffer_printf(html, "</code>");
    if (!place.file) return;
    buffer_printf(html, " <small>");
    escape_html(html, file_base_name(place.file));
    buffer_printf(html, ":%u</small>", place.line);
}

static TopList top_functions(const Profile *profile, Buffer *html) {
    TopList top_list = {0};
    uint64_t *sums = calloc(profile->code_index.count, sizeof *sums);
    html->failed |= !sums;
    if (!sums) return top_list;
    for (CodeId code_id = 0; code_id < profile->code_index.count; code_id++)
        sums[profile->costs[code_id].function] += profile->costs[code_id].instructions;
    for (CodeId code_id = 0; code_id < profile->code_index.count; code_id++)
        top_list_offer(&top_list, code_id, sums[code_id]);
    free(sums);
    return top_list;
}

static uint64_t cost_with_callees(const Profile *profile, CodeId function) {
    const CallEdge *edges = profile->edges.data;
    uint64_t sum = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&profile->edges, CallEdge); i++)
        if (edges[i].function == function) sum += edges[i].instructions;
    return sum;
}

void section_functions(const Report *report, Buffer *html) {
    const Profile *profile = report->profile;
    TopList top_list = top_functions(profile, html);
    begin_table(html, "functions", "Top functions",
                "function<th colspan=2>instructions<th>own<th>with calls");
    for (unsigned place = 0; place < top_list.count; place++) {
        CodeId function = top_list.place[place].key;
        Buffer name = {0};
        code_index_append_function(&name, &profile->code_index, function);
        write_code(html, &name, code_index_function_place(&profile->code_index, function));
        write_standing(html, &top_list, place, "h12", (double)profile->total);
        buffer_printf(
            html, "<td>%s",
            figure_percent((double)cost_with_callees(profile, function), (double)profile->total).text);
    }
    end_table(html, top_list.count);
}

void section_blocked(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    TopList top_list = {0};
    for (CodeId code_id = 0; code_id < report_data->code_index.count; code_id++)
        top_list_offer(&top_list, code_id, report_data->blocked[code_id]);
    begin_table(html, "blocked", "Where threads were blocked", "place<th colspan=2>ticks<th>share");
    for (unsigned place = 0; place < top_list.count; place++) {
        Location location = code_index_locate(&report_data->code_index, top_list.place[place].key);
        Buffer name = {0};
        location_append_label(&name, &location);
        if (!name.size) buffer_printf(&name, "0x%04x", location.address);
        write_code(html, &name, location.place);
        write_standing(html, &top_list, place, "p3", ticks_from(report_data->ticks, ACTIVITY_INPUT));
    }
    end_table(html, top_list.count);
}

void section_links(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    const Topology *topology = report_data->scope.topology;
    if (!topology && !report_data->link_tokens) return;
    TopList top_list = {0};
    for (LinkEnd end = 0; end < scope_processors(&report_data->scope) * LINKS; end++)
        top_list_offer(&top_list, end, report_data->traffic[end / LINKS].tokens[end % LINKS]);
    begin_table(html, "links", "Busiest links", "processors<th colspan=2>tokens<th>in use");
    for (unsigned place = 0; place < top_list.count; place++) {
        LinkEnd end = top_list.place[place].key;
        buffer_printf(html, "\n<tr><td class=name>");
        if (topology)
            buffer_printf(html, "%u &rarr; %u ", end / LINKS,
                          topology_peer(topology, end / LINKS, end % LINKS) / LINKS);
        buffer_printf(html, "<small>link %u</small>", end % LINKS);
        write_standing(html, &top_list, place, "t12", (double)report_data->ticks_watched);
    }
    end_table(html, top_list.count);
}

void section_processors(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    uint32_t count = scope_processors(&report_data->scope);
    if (count == 1) return;
    TopList top_list = {0};
    for (uint32_t index = 0; index < count; index++)
        if (report_data_has_worked(report_data, index))
            top_list_offer(&top_list, index, report_data_instructions(report_data, index));
    begin_table(html, "processors", "Busiest processors", "processor<th colspan=2>instructions<th>load");
    for (unsigned place = 0; place < top_list.count; place++) {
        buffer_printf(html, "\n<tr><td class=name>%u", top_list.place[place].key);
        write_standing(html, &top_list, place, "h12", (double)report_data->ticks_watched * UNITS);
    }
    end_table(html, top_list.count);
}

void section_threads(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    if (scope_processors(&report_data->scope) > 1) return;
    begin_table(html, "threads", "Threads", "thread<th class=long>time<th>blocked");
    unsigned rows = 0;
    for (unsigned index = 0; index < THREADS; index++) {
        const ThreadTimes *times = thread_table_find(&report_data->threads, 0, index);
        if (!times) continue;
        double lifetime = ticks_from(times->ticks, ACTIVITY_EXECUTING);
        if (lifetime == 0) continue;
        buffer_printf(html, "\n<tr><td class=name>%s<td>", name_thread(index).text);
        draw_activities(html, times->ticks, (double)report_data->ticks_watched);
        buffer_printf(html, "<td>%s",
                      figure_percent(ticks_from(times->ticks, ACTIVITY_INPUT), lifetime).text);
        rows++;
    }
    end_table(html, rows);
}

void section_faults(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    if (!report_data->faults) return;
    uint64_t left = report_data->faults;
    begin_table(html, "faults", "Faults", "cause and place<th>first in<th>at tick<th>times");
    for (const FaultKind *kind = report_data->fault_kinds;
         kind < report_data->fault_kinds + report_data->fault_kind_count; kind++) {
        Buffer text = {0};
        warnings_append_fault(&text, report_data->scope.symbolizer, kind->cause, kind->site);
        buffer_printf(html, "\n<tr><td class=prose>");
        escape_and_free(html, &text);
        buffer_printf(
            html, "<td>%s<td>%s<td>%s",
            name_within(kind->processor, report_data->scope.topology, name_thread(kind->thread)).text,
            figure_exact(kind->tick).text, figure_exact(kind->count).text);
        left -= kind->count;
    }
    if (left)
        buffer_printf(html, "<tr><td class=prose>others, not shown<td><td><td>%s", figure_exact(left).text);
    end_table(html, report_data->fault_kind_count);
}
