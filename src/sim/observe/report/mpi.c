// The sections for a program that uses MPI: the time in each call, and how evenly the ranks compute.
#include <stdlib.h>

#include "sim/observe/report/sections.h"
#include "sim/observe/report/table.h"

enum { MOST_COLUMNS = 256, CHART_HEIGHT = 100 };

static int compare_longest_first(const void *first, const void *second) {
    const Tally *a = first, *b = second;
    return a->amount != b->amount ? compare_keys(&b->amount, &a->amount) : compare_keys(a, b);
}

static void list_calls(const ReportData *data, Buffer *html) {
    Buffer sorted = {0};
    html->failed |= !buffer_append(&sorted, data->mpi_calls.data, data->mpi_calls.size);
    Tally *calls = sorted.data;
    unsigned count = (unsigned)BUFFER_COUNT(&sorted, Tally);
    if (count) qsort(calls, count, sizeof *calls, compare_longest_first);
    table_begin(html, "mpi", "Time in MPI calls",
                "call<th colspan=2>ticks, all ranks<th>of the run<th>calls<th>ticks each");
    for (unsigned i = 0; i < count; i++) {
        Buffer name = {0};
        code_index_append_function(&name, data->scope.code_index, (CodeId)calls[i].key);
        table_write_name(html, &name, (Place){0});
        table_write_bar(html, calls[i].amount, calls[0].amount, "p3",
                        (double)data->ticks_watched * data->processors_watched);
        buffer_printf(html, "<td>%s<td>%s", figure_short(calls[i].count).text,
                      figure_short(calls[i].amount / calls[i].count).text);
    }
    table_end(html, count);
    buffer_free(&sorted);
}

// Of one figure over the ranks that have made a call.
typedef struct Spread {
    uint64_t least, most;
    uint32_t least_at, most_at, ranks;
    double sum;
} Spread;

static bool is_rank(const ProcessorTotals *totals) {
    return totals->ticks_in_mpi || totals->ticks_between_mpi;
}

static Spread spread_of(const ReportData *data, bool in_mpi) {
    Spread spread = {.least = UINT64_MAX};
    for (uint32_t index = 0; index < scope_processors(&data->scope); index++) {
        const ProcessorTotals *totals = report_data_processor(data, index);
        if (!is_rank(totals)) continue;
        uint64_t ticks = in_mpi ? totals->ticks_in_mpi : totals->ticks_between_mpi;
        if (ticks < spread.least) spread.least_at = index;
        if (ticks > spread.most || !spread.ranks) spread.most_at = index;
        spread.least = earlier(spread.least, ticks);
        spread.most = later(spread.most, ticks);
        spread.sum += (double)ticks;
        spread.ranks++;
    }
    return spread;
}

static void write_spread(Buffer *html, const char *colour, const char *name, Spread spread) {
    double mean = spread.sum / spread.ranks;
    buffer_printf(html,
                  "\n<tr><td class=name><i class='key %s'></i>%s<td>%s <small>rank %u</small><td>%s"
                  "<td>%s <small>rank %u</small><td>%.2f",
                  colour, name, figure_short(spread.least).text, spread.least_at,
                  figure_short((uint64_t)(mean + 0.5)).text, figure_short(spread.most).text, spread.most_at,
                  spread.most ? (double)spread.most / mean : 1);
}

// The rank that computes longest among `count` from `first` on.
static const ProcessorTotals *slowest_of(const ReportData *data, uint32_t first, uint32_t count) {
    const ProcessorTotals *slowest = report_data_processor(data, first);
    for (uint32_t index = first + 1; index < earlier(first + count, scope_processors(&data->scope)); index++)
        if (!is_rank(slowest) ||
            report_data_processor(data, index)->ticks_between_mpi > slowest->ticks_between_mpi)
            slowest = report_data_processor(data, index);
    return slowest;
}

static double greatest_time(const ReportData *data) {
    uint64_t most = 0;
    for (uint32_t index = 0; index < scope_processors(&data->scope); index++) {
        const ProcessorTotals *totals = report_data_processor(data, index);
        most = later(most, totals->ticks_between_mpi + totals->ticks_in_mpi);
    }
    return (double)most;
}

static void draw_ranks(const ReportData *data, Buffer *html) {
    uint32_t count = scope_processors(&data->scope), group = (count + MOST_COLUMNS - 1) / MOST_COLUMNS;
    uint32_t columns = (count + group - 1) / group;
    double greatest = greatest_time(data);
    buffer_printf(html, "<svg class=spread viewBox='0 0 %u %d' preserveAspectRatio=none>", columns,
                  CHART_HEIGHT);
    for (uint32_t column = 0; column < columns; column++) {
        const ProcessorTotals *totals = slowest_of(data, column * group, group);
        if (!is_rank(totals)) continue;
        double computing = (double)CHART_HEIGHT * share_of((double)totals->ticks_between_mpi, greatest),
               waiting = (double)CHART_HEIGHT * share_of((double)totals->ticks_in_mpi, greatest);
        const char *width = columns > MOST_COLUMNS / 4 ? "1" : ".9";
        buffer_printf(
            html,
            "<g><title>rank %u: %s ticks computing, %s in MPI</title>"
            "<path class=p1 d='M%u %dh%sv-%.1fH%uz'/><path class=p3 d='M%u %.1fh%sv-%.1fH%uz'/></g>\n",
            totals->index, figure_exact(totals->ticks_between_mpi).text,
            figure_exact(totals->ticks_in_mpi).text, column, CHART_HEIGHT, width, computing, column, column,
            (double)CHART_HEIGHT - computing, width, waiting, column);
    }
    buffer_printf(html, "</svg><div class=scale><span>rank 0</span><span>%s</span></div>",
                  figure_exact(count - 1).text);
}

static void show_imbalance(const ReportData *data, Buffer *html) {
    Spread computing = spread_of(data, false);
    if (!computing.ranks) return;
    buffer_printf(html, "<section id=imbalance><h2>Imbalance among ranks</h2>");
    draw_ranks(data, html);
    buffer_printf(html, "<table><tr><th class=name>ticks<th>least<th>mean<th>most<th>most / mean");
    write_spread(html, "p1", "computing", computing);
    write_spread(html, "p3", "in MPI", spread_of(data, true));
    buffer_printf(html, "</table><p class=note>A rank computes between its MPI calls.%s</p></section>",
                  scope_processors(&data->scope) > MOST_COLUMNS
                      ? " A column shows the one that computes longest of several."
                      : "");
}

void section_mpi(const Report *report, Buffer *html) {
    if (!report->report_data->scope.code_index->has_mpi) return;
    list_calls(report->report_data, html);
    show_imbalance(report->report_data, html);
}
