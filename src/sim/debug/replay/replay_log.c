#include "sim/debug/replay/replay_log.h"

#include <string.h>

// A byte or one of the INPUT_ values, and its line.
typedef uint16_t Reading;

static Reading reading_make(unsigned line, int value) {
    return (Reading)((unsigned)(value - INPUT_FAILED) * LINES + line);
}

static int reading_value(Reading reading) {
    return reading / LINES + INPUT_FAILED;
}

typedef struct Intervention {
    uint64_t tick; // it comes before this one
    bool is_retry;
    Change change;
} Intervention;

static size_t readings_used(const Record *record) {
    return (size_t)(record->next.readings - record->first.readings);
}

static size_t interventions_used(const Record *record) {
    return (size_t)(record->next.interventions - record->first.interventions);
}

static int read_afresh(Record *record, unsigned line) {
    Buffer *unread = &record->unread[line];
    if (!unread->size) return record->host.read(record->host.context, line);
    unread->size -= sizeof(Reading);
    return reading_value(((const Reading *)unread->data)[BUFFER_COUNT(unread, Reading)]);
}

static int read_line(void *context, unsigned line) {
    Record *record = context;
    size_t used = readings_used(record);
    record->next.readings++;
    if (used < BUFFER_COUNT(&record->readings, Reading))
        return reading_value(((const Reading *)record->readings.data)[used]);
    int value = read_afresh(record, line);
    buffer_append(&record->readings, &(Reading){reading_make(line, value)}, sizeof(Reading));
    record->starved |= value == INPUT_NOT_YET;
    return value;
}

static bool write_line(void *context, unsigned line, uint8_t byte) {
    const Record *record = context;
    return record->replaying || record->host.write(record->host.context, line, byte);
}

Peripherals record_open(Record *record, Peripherals host) {
    *record = (Record){.host = host};
    return (Peripherals){record, host.file_count, read_line, write_line};
}

void record_free(Record *record) {
    buffer_free(&record->readings);
    buffer_free(&record->interventions);
    for (unsigned line = 0; line < LINES; line++) buffer_free(&record->unread[line]);
}

static void add(Record *record, Intervention intervention) {
    buffer_append(&record->interventions, &intervention, sizeof intervention);
}

// A line may also have stopped starving by being detached. Replaying a retry then does nothing.
void record_note_retry(Record *record, const Network *network) {
    if (!record->starved || network_starved_lines(network)) return;
    record->starved = false;
    add(record, (Intervention){.tick = network->course.now, .is_retry = true});
    record->next.interventions++;
}

static void discard_future(Record *record) {
    const Reading *readings = record->readings.data;
    for (size_t i = BUFFER_COUNT(&record->readings, Reading); i-- > readings_used(record);)
        if (reading_value(readings[i]) >= INPUT_END)
            buffer_append(&record->unread[readings[i] % LINES], &readings[i], sizeof(Reading));
    record->readings.size = readings_used(record) * sizeof(Reading);
    record->interventions.size = interventions_used(record) * sizeof(Intervention);
}

void record_change(Record *record, Network *network, Change change) {
    discard_future(record);
    add(record, (Intervention){.tick = network->course.now, .change = change});
    bool can_read = false;
    FOR_EACH_BIT (line, network_starved_lines(network)) can_read |= record->unread[line].size > 0;
    if (can_read) add(record, (Intervention){.tick = network->course.now, .is_retry = true});
    record_intervene(record, network);
    record->starved = network_starved_lines(network) != 0;
}

static const Intervention *next_intervention(const Record *record) {
    size_t used = interventions_used(record);
    if (used >= BUFFER_COUNT(&record->interventions, Intervention)) return NULL;
    return (const Intervention *)record->interventions.data + used;
}

uint64_t record_next_tick(const Record *record) {
    const Intervention *next = next_intervention(record);
    return next ? next->tick : NEVER;
}

void record_intervene(Record *record, Network *network) {
    for (const Intervention *next; (next = next_intervention(record)) && next->tick <= network->course.now;
         record->next.interventions++) {
        if (next->is_retry)
            network_retry_lines(network);
        else
            change_apply(network, next->change);
    }
}

static size_t reading_bytes_before(const Record *record, RecordPlace place) {
    return (size_t)(place.readings - record->first.readings) * sizeof(Reading);
}

static size_t intervention_bytes_before(const Record *record, RecordPlace place) {
    return (size_t)(place.interventions - record->first.interventions) * sizeof(Intervention);
}

size_t record_bytes_from(const Record *record, RecordPlace place) {
    return record->readings.size - reading_bytes_before(record, place) + record->interventions.size -
           intervention_bytes_before(record, place);
}

static void drop_front(Buffer *buffer, size_t bytes) {
    if (!bytes) return;
    buffer->size -= bytes;
    memmove(buffer->data, (char *)buffer->data + bytes, buffer->size);
}

void record_forget_before(Record *record, RecordPlace place) {
    drop_front(&record->readings, reading_bytes_before(record, place));
    drop_front(&record->interventions, intervention_bytes_before(record, place));
    record->first = place;
}

bool record_has_failed(const Record *record) {
    bool failed = record->readings.failed || record->interventions.failed;
    for (unsigned line = 0; line < LINES; line++) failed |= record->unread[line].failed;
    return failed;
}
