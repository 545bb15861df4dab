#include "sim/cli/host_ranks.h"

#include <stdlib.h>
#include <string.h>

bool host_ranks_succeeded(Exchange *cluster, bool done, Error *error) {
    if (!cluster || cluster->agree(cluster, done)) return done;
    Buffer errors = {0};
    if (!done) buffer_printf(&errors, "rank %u: %s%c", cluster->host_rank, error->message, '\0');
    cluster->gather(cluster, &errors);
    if (done) error_format(error, "%s", buffer_text(&errors));
    buffer_free(&errors);
    return false;
}

static void keep(void *lines, const char *text) {
    buffer_append(lines, text, strlen(text));
}

MessageSink host_ranks_keep_lines(Buffer *lines) {
    return (MessageSink){lines, keep};
}

typedef struct TimedLine {
    uint64_t tick;
    const char *start, *end;
} TimedLine;

static int compare_lines(const void *first, const void *second) {
    const TimedLine *a = first, *b = second;
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

void host_ranks_merge_lines(Exchange *cluster, Buffer *lines, const MessageSink *message_sink) {
    Buffer index = {0}, merged = {0};
    cluster->gather(cluster, lines);
    for (const char *start = buffer_text(lines), *end; (end = strchr(start, '\n')); start = end + 1)
        buffer_append(&index, &(TimedLine){strtoull(start, NULL, 10), start, end + 1}, sizeof(TimedLine));
    TimedLine *sorted = index.data;
    if (sorted) qsort(sorted, BUFFER_COUNT(&index, TimedLine), sizeof *sorted, compare_lines);
    for (size_t i = 0; sorted && i < BUFFER_COUNT(&index, TimedLine); i++)
        buffer_append(&merged, sorted[i].start, (size_t)(sorted[i].end - sorted[i].start));
    message_sink_flush(message_sink, &merged);
    lines->size = 0;
    buffer_free(&index);
    buffer_free(&merged);
}
