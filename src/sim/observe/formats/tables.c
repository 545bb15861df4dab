#include "sim/observe/formats/tables.h"

#include <inttypes.h>
#include <stdio.h>

#include "sim/observe/formats/escape.h"

// Each number and a comma. A million processors have 36 million in one table, too many for printf.
static void append_numbers(Buffer *text, const uint64_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char field[sizeof "18446744073709551615"], *end = field + sizeof field, *first = end;
        *--first = ',';
        uint64_t number = numbers[i];
        do *--first = (char)('0' + number % 10);
        while (number /= 10);
        buffer_append(text, first, (size_t)(end - first));
    }
}

static void end_row(Buffer *text, const uint64_t *numbers, size_t count) {
    append_numbers(text, numbers, count);
    if (!text->failed) ((char *)text->data)[text->size - 1] = '\n';
}

static void append_run(const ReportData *data, Buffer *text) {
    buffer_printf(text, "%d,", TABLES_VERSION);
    escape_csv(text, data->scope.title);
    buffer_printf(text, ",%" PRIu32 ",%" PRIu64 ",%" PRIu32 "\n", data->processors_watched,
                  data->ticks_watched, data->scope.setup->latency);
}

static void append_units(const ReportData *data, Buffer *text) {
    for (uint32_t index = 0; index < scope_processors(&data->scope); index++)
        for (unsigned unit = 0; unit < UNITS && scope_has_processor(&data->scope, index); unit++) {
            ThreadTimes times = report_data_unit(data, index, unit);
            append_numbers(text, (uint64_t[]){index, unit, times.instructions}, 3);
            end_row(text, times.ticks + ACTIVITY_EXECUTING, ACTIVITIES - ACTIVITY_EXECUTING);
        }
}

static bool is_connected(const ObservationScope *scope, uint32_t index, unsigned link) {
    return scope->topology ? topology_peer(scope->topology, index, link) != NO_LINK_END
                           : scope->setup->external_links >> link & 1;
}

static void append_links(const ReportData *data, Buffer *text) {
    const Topology *topology = data->scope.topology;
    for (uint32_t index = 0; index < scope_processors(&data->scope); index++)
        for (unsigned link = 0; link < LINKS && scope_has_processor(&data->scope, index); link++) {
            if (!is_connected(&data->scope, index, link)) continue;
            LinkTotals totals = report_data_processor(data, index)->links[link];
            const uint64_t row[] = {index, link, totals.tokens, totals.held, totals.stalled};
            append_numbers(text, row, COUNT_OF(row));
            if (topology)
                end_row(text, (uint64_t[]){topology_peer(topology, index, link) / LINKS}, 1);
            else
                buffer_printf(text, "\n");
        }
}

static void append_latencies(const ReportData *data, Buffer *text) {
    for (size_t i = 0; i < BUFFER_COUNT(&data->latencies, Tally); i++) {
        Tally tally = ((const Tally *)data->latencies.data)[i];
        const uint64_t row[] = {tally.key >> 32, latency_of_key(tally.key), tally.count, tally.amount};
        end_row(text, row, COUNT_OF(row));
    }
}

static void append_phases(const ReportData *data, Buffer *text) {
    Buffer name = {0};
    for (size_t i = 0; i < BUFFER_COUNT(&data->phases, PhaseTotals); i++) {
        const PhaseTotals *phase = (const PhaseTotals *)data->phases.data + i;
        name.size = 0;
        report_data_append_phase(&name, data, phase->name);
        append_numbers(text, (uint64_t[]){phase->processor}, 1);
        escape_csv(text, buffer_text(&name));
        buffer_append(text, ",", 1);
        const uint64_t row[] = {phase->entries,           phase->first_tick, phase->ticks,
                                phase->work.instructions, phase->work.paths, phase->work.tokens,
                                phase->work.link_tokens};
        end_row(text, row, COUNT_OF(row));
    }
    text->failed |= name.failed;
    buffer_free(&name);
}

const Table tables[TABLE_COUNT] = {
    {"run.csv", "version,program,processors,ticks,link_latency", append_run},
    {"units.csv", "processor,unit,instructions,executing,waiting,blocked_input,blocked_output,asleep",
     append_units},
    {"links.csv", "processor,link,tokens,held,stalled,neighbour", append_links},
    {"latency.csv", "hops,ticks,messages,other_paths", append_latencies},
    {"phases.csv", "processor,phase,entries,first_tick,ticks,instructions,paths,tokens,link_tokens",
     append_phases},
};

TablePath table_path(const char *directory, size_t number) {
    TablePath path;
    snprintf(path.text, sizeof path.text, "%s/%s", directory, tables[number].file_name);
    return path;
}
