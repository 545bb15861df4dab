// The sections that list the functions, places, links and processors with the greatest figures, and the
// faults.
#include <stdlib.h>

#include "sim/observe/part_names.h"
#include "sim/observe/report/sections.h"
#include "sim/observe/report/table.h"
#include "sim/observe/warnings.h"

#define VOLUME_HEADS "<th colspan=2>tokens<th>share<th>messages"

enum { MOST_FAULT_KINDS = 12 };

static TopList top_functions(const Profile *profile, Buffer *html) {
    TopList top_list = {0};
    uint64_t *sums = calloc(profile->code_index->count, sizeof *sums);
    html->failed |= !sums;
    if (!sums) return top_list;
    for (CodeId code_id = 0; code_id < profile->code_index->count; code_id++)
        sums[profile->costs[code_id].function] += profile->costs[code_id].instructions;
    for (CodeId code_id = 0; code_id < profile->code_index->count; code_id++)
        top_list_offer(&top_list, code_id, sums[code_id]);
    free(sums);
    return top_list;
}

static uint64_t cost_with_callees(const Profile *profile, CodeId function) {
    uint64_t sum = 0;
    for (size_t i = 0; i < profile_edge_count(profile); i++)
        if (profile_edge(profile, i).function == function) sum += profile_edge(profile, i).instructions;
    return sum;
}

void section_functions(const Report *report, Buffer *html) {
    const Profile *profile = report->profile;
    TopList top_list = top_functions(profile, html);
    table_begin(html, "functions", "Top functions",
                "function<th colspan=2>instructions<th>own<th>with calls");
    for (unsigned place = 0; place < top_list.count; place++) {
        CodeId function = top_list.place[place].key;
        Buffer name = {0};
        code_index_append_function(&name, profile->code_index, function);
        table_write_name(html, &name, code_index_function_place(profile->code_index, function));
        table_write_entry(html, &top_list, place, "h12", (double)profile->total);
        buffer_printf(
            html, "<td>%s",
            figure_percent((double)cost_with_callees(profile, function), (double)profile->total).text);
    }
    table_end(html, top_list.count);
}

void section_blocked(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    TopList top_list = {0};
    double whole = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&report_data->code, Tally); i++) {
        Tally tally = ((const Tally *)report_data->code.data)[i];
        top_list_offer(&top_list, (CodeId)tally.key, tally.amount);
        whole += (double)tally.amount;
    }
    table_begin(html, "blocked", "Where threads were blocked", "place<th colspan=2>ticks<th>share");
    for (unsigned place = 0; place < top_list.count; place++) {
        Location location = code_index_locate(report_data->scope.code_index, top_list.place[place].key);
        Buffer name = {0};
        location_append_label(&name, &location);
        if (!name.size) buffer_printf(&name, "0x%04x", location.address);
        table_write_name(html, &name, location.place);
        table_write_entry(html, &top_list, place, "p3", whole);
    }
    table_end(html, top_list.count);
}

void section_links(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    const Topology *topology = report_data->scope.topology;
    if (!topology && !report_data->counters.link_tokens) return;
    TopList top_list = {0};
    for (LinkEnd end = 0; end < scope_processors(&report_data->scope) * LINKS; end++)
        top_list_offer(&top_list, end,
                       report_data_processor(report_data, end / LINKS)->links[end % LINKS].tokens);
    table_begin(html, "links", "Busiest links", "processors<th colspan=2>tokens<th>in use<th>stalled");
    for (unsigned place = 0; place < top_list.count; place++) {
        LinkEnd end = top_list.place[place].key;
        buffer_printf(html, "\n<tr><td class=name>");
        if (topology)
            buffer_printf(html, "%u &rarr; %u ", end / LINKS,
                          topology_peer(topology, end / LINKS, end % LINKS) / LINKS);
        buffer_printf(html, "<small>link %u</small>", end % LINKS);
        table_write_entry(html, &top_list, place, "t12", (double)report_data->ticks_watched);
        uint64_t stalled = report_data_processor(report_data, end / LINKS)->links[end % LINKS].stalled;
        buffer_printf(html, "<td>%s",
                      figure_percent((double)stalled, (double)report_data->ticks_watched).text);
    }
    table_end(html, top_list.count);
}

void section_processors(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    uint32_t count = scope_processors(&report_data->scope);
    if (count == 1) return;
    TopList top_list = {0};
    for (uint32_t index = 0; index < count; index++)
        if (report_data_has_worked(report_data, index))
            top_list_offer(&top_list, index, report_data_instructions(report_data, index));
    table_begin(html, "processors", "Busiest processors", "processor<th colspan=2>instructions<th>load");
    for (unsigned place = 0; place < top_list.count; place++) {
        buffer_printf(html, "\n<tr><td class=name>%u", top_list.place[place].key);
        table_write_entry(html, &top_list, place, "h12", (double)report_data->ticks_watched * (double)UNITS);
    }
    table_end(html, top_list.count);
}

static Volume volume_of(const ReportData *report_data, uint32_t index, bool of_sending) {
    const ProcessorTotals *totals = report_data_processor(report_data, index);
    return of_sending ? totals->sent : totals->received;
}

static void list_volumes(const ReportData *report_data, Buffer *html, bool of_sending) {
    if (!report_data->scope.topology || !report_data->counters.link_tokens) return;
    TopList top_list = {0};
    double whole = 0;
    for (uint32_t index = 0; index < scope_processors(&report_data->scope); index++) {
        top_list_offer(&top_list, index, volume_of(report_data, index, of_sending).tokens);
        whole += (double)volume_of(report_data, index, of_sending).tokens;
    }
    table_begin(html, of_sending ? "senders" : "receivers",
                of_sending ? "Heaviest senders" : "Heaviest receivers",
                report_data->scope.code_index->has_mpi ? "rank" VOLUME_HEADS : "processor" VOLUME_HEADS);
    for (unsigned place = 0; place < top_list.count; place++) {
        uint32_t index = top_list.place[place].key;
        buffer_printf(html, "\n<tr><td class=name>%u", index);
        table_write_entry(html, &top_list, place, "t12", whole);
        buffer_printf(html, "<td>%s", figure_short(volume_of(report_data, index, of_sending).messages).text);
    }
    table_end(html, top_list.count);
}

void section_senders(const Report *report, Buffer *html) {
    list_volumes(report->report_data, html, true);
}

void section_receivers(const Report *report, Buffer *html) {
    list_volumes(report->report_data, html, false);
}

void section_faults(const Report *report, Buffer *html) {
    const ReportData *report_data = report->report_data;
    uint64_t left = report_data->counters.faults;
    if (!left) return;
    const FaultKind *kinds = report_data->faults.data;
    unsigned count = (unsigned)earlier(BUFFER_COUNT(&report_data->faults, FaultKind), MOST_FAULT_KINDS);
    table_begin(html, "faults", "Faults", "cause and place<th>first in<th>at tick<th>times");
    for (const FaultKind *kind = kinds; kind < kinds + count; kind++) {
        Buffer text = {0};
        warnings_append_fault(&text, report_data->scope.symbolizer, kind->cause, kind->site);
        buffer_printf(html, "\n<tr><td class=prose>");
        table_write_text(html, &text);
        buffer_printf(
            html, "<td>%s<td>%s<td>%s",
            name_within(kind->processor, report_data->scope.topology, name_thread(kind->thread)).text,
            figure_exact(kind->tick).text, figure_exact(kind->count).text);
        left -= kind->count;
    }
    if (left)
        buffer_printf(html, "<tr><td class=prose>others, not shown<td><td><td>%s", figure_exact(left).text);
    table_end(html, count);
}
