// The section on the program's own phases, each summed over the processors that had it.
#include <stdlib.h>
#include <string.h>

#include "sim/observe/report/sections.h"
#include "sim/observe/report/table.h"

enum { MOST_PHASES = 24 };

typedef struct PhaseSum {
    uint64_t name;
    uint64_t processors, first_tick, longest;
    double ticks;
    Work work;
} PhaseSum;

static int compare_beginnings(const void *first, const void *second) {
    const PhaseSum *a = first, *b = second;
    return a->first_tick != b->first_tick ? compare_keys(&a->first_tick, &b->first_tick) : compare_keys(a, b);
}

static KeyedTable sum_phases(const ReportData *data) {
    KeyedTable sums = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&data->phases, PhaseTotals); i++) {
        const PhaseTotals *phase = (const PhaseTotals *)data->phases.data + i;
        PhaseSum *sum = KEYED_TABLE_GET(&sums, phase->name, PhaseSum);
        if (!sum) break;
        sum->first_tick = sum->processors++ ? earlier(sum->first_tick, phase->first_tick) : phase->first_tick;
        sum->longest = later(sum->longest, phase->ticks);
        sum->ticks += (double)phase->ticks;
        work_add(&sum->work, &phase->work);
    }
    return sums;
}

static void write_count(Buffer *html, uint64_t number, uint64_t whole) {
    buffer_printf(html, "<td title=%s>%s <small>%s</small>", figure_exact(number).text,
                  figure_short(number).text, figure_percent((double)number, (double)whole).text);
}

static void write_phase(const ReportData *data, Buffer *html, const PhaseSum *sum) {
    Buffer name = {0};
    report_data_append_phase(&name, data, sum->name);
    table_write_name(html, &name, (Place){0});
    uint64_t mean = (uint64_t)(sum->ticks / (double)sum->processors + 0.5);
    buffer_printf(html,
                  "<td>%s<td>%s<td class=long><div class=stack><i class=p1 style='width:%.2f%%'></i></div>",
                  figure_exact(sum->processors).text, figure_exact(sum->first_tick).text,
                  100 * share_of((double)mean, (double)data->ticks_watched));
    write_count(html, mean, data->ticks_watched);
    buffer_printf(html, "<td title=%s>%s", figure_exact(sum->longest).text, figure_short(sum->longest).text);
    write_count(html, sum->work.instructions, data->counters.instructions);
    buffer_printf(html, "<td>%s",
                  figure_percent((double)sum->work.instructions, sum->ticks * (double)UNITS).text);
    write_count(html, sum->work.tokens, data->counters.tokens);
    write_count(html, sum->work.link_tokens, data->counters.link_tokens);
}

static bool has_marks(const PhaseSum *sums, size_t count) {
    return count > 1 || (count == 1 && sums->name != phase_key(FIRST_PHASE, strlen(FIRST_PHASE)));
}

void section_phases(const Report *report, Buffer *html) {
    KeyedTable table = sum_phases(report->report_data);
    PhaseSum *sums = table.records.data;
    size_t count = BUFFER_COUNT(&table.records, PhaseSum);
    html->failed |= table.records.failed;
    if (has_marks(sums, count)) {
        qsort(sums, count, sizeof *sums, compare_beginnings);
        table_begin(
            html, "phases", "Phases",
            "phase<th>processors<th>from tick<th colspan=2>ticks, on average<th>at most<th>instructions"
            "<th>load<th>tokens<th>over links");
        for (size_t i = 0; i < earlier(count, MOST_PHASES); i++)
            write_phase(report->report_data, html, &sums[i]);
        if (count > MOST_PHASES)
            buffer_printf(html, "<tr><td class=prose colspan=10>and %s later ones, which --tables gives",
                          figure_exact(count - MOST_PHASES).text);
        table_end(html, 1);
    }
    keyed_table_free(&table);
}
