#include "sim/debug/replay/replay_log.h"

#include <string.h>

#include "support/assert.h"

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

static size_t readings_used(const ReplayLog *log) {
    return (size_t)(log->next.readings - log->first.readings);
}

static size_t interventions_used(const ReplayLog *log) {
    return (size_t)(log->next.interventions - log->first.interventions);
}

static int read_afresh(ReplayLog *log, unsigned line) {
    Buffer *unread = &log->unread[line];
    if (!unread->size) return log->host.read(log->host.context, line);
    unread->size -= sizeof(Reading);
    return reading_value(((const Reading *)unread->data)[BUFFER_COUNT(unread, Reading)]);
}

static int read_line(void *context, unsigned line) {
    ReplayLog *log = context;
    size_t used = readings_used(log);
    log->next.readings++;
    if (used < BUFFER_COUNT(&log->readings, Reading))
        return reading_value(((const Reading *)log->readings.data)[used]);
    int value = read_afresh(log, line);
    buffer_append(&log->readings, &(Reading){reading_make(line, value)}, sizeof(Reading));
    log->starved |= value == INPUT_NOT_YET;
    return value;
}

static bool write_line(void *context, unsigned line, uint8_t byte) {
    ReplayLog *log = context;
    if (log->next.writes[line]++ < log->written[line]) return true;
    log->written[line]++;
    return log->host.write(log->host.context, line, byte);
}

static size_t file_bytes_before(const ReplayLog *log, ReplayPosition place) {
    return (size_t)(place.file_bytes - log->first.file_bytes);
}

bool replay_log_has_later_file_use(const ReplayLog *log) {
    return file_bytes_before(log, log->next) < log->file_replies.size;
}

// A reply is kept as its result, a count of bytes, and those bytes.
typedef struct ReplyHeader {
    int32_t result;
    uint32_t size;
} ReplyHeader;

static void use_file(void *context, const FileRequest *request, FileReply *reply) {
    ReplayLog *log = context;
    ReplyHeader header;
    if (replay_log_has_later_file_use(log)) {
        const char *recorded = (const char *)log->file_replies.data + file_bytes_before(log, log->next);
        memcpy(&header, recorded, sizeof header);
        memcpy(reply->bytes, recorded + sizeof header, header.size);
        // A program with a data race may ask for something else this time.
        bool is_read = request->operation == FILE_READ && header.result > 0;
        reply->result = is_read ? (int32_t)header.size : header.result;
    } else {
        log->host.file(log->host.context, request, reply);
        bool has_bytes = request->operation == FILE_READ && reply->result > 0;
        header = (ReplyHeader){reply->result, has_bytes ? (uint32_t)reply->result : 0};
        ASSERT(header.size <= sizeof reply->bytes);
        if (!buffer_reserve(&log->file_replies, sizeof header + header.size)) return;
        buffer_append(&log->file_replies, &header, sizeof header);
        buffer_append(&log->file_replies, reply->bytes, header.size);
    }
    log->next.file_bytes += sizeof header + header.size;
}

Peripherals replay_log_open(ReplayLog *log, Peripherals host) {
    *log = (ReplayLog){.host = host};
    host.context = log;
    host.read = read_line;
    host.write = write_line;
    if (host.file) host.file = use_file;
    return host;
}

void replay_log_free(ReplayLog *log) {
    buffer_free(&log->readings);
    buffer_free(&log->interventions);
    buffer_free(&log->file_replies);
    for (unsigned line = 0; line < LINES; line++) buffer_free(&log->unread[line]);
}

static void add(ReplayLog *log, Intervention intervention) {
    buffer_append(&log->interventions, &intervention, sizeof intervention);
}

// A line may also have stopped starving by being detached. Replaying a retry then does nothing.
void replay_log_note_retry(ReplayLog *log, const Network *network) {
    if (!log->starved || network_starved_lines(network)) return;
    log->starved = false;
    add(log, (Intervention){.tick = network->run.now, .is_retry = true});
    log->next.interventions++;
}

static void discard_future(ReplayLog *log) {
    const Reading *readings = log->readings.data;
    for (size_t i = BUFFER_COUNT(&log->readings, Reading); i-- > readings_used(log);)
        if (reading_value(readings[i]) >= INPUT_END)
            buffer_append(&log->unread[readings[i] % LINES], &readings[i], sizeof(Reading));
    log->readings.size = readings_used(log) * sizeof(Reading);
    log->interventions.size = interventions_used(log) * sizeof(Intervention);
}

void replay_log_resume(ReplayLog *log, const Network *network) {
    discard_future(log);
    log->starved = network_starved_lines(network) != 0;
}

void replay_log_change(ReplayLog *log, Network *network, Change change) {
    ASSERT(!replay_log_has_later_file_use(log));
    discard_future(log);
    memcpy(log->written, log->next.writes, sizeof log->written);
    add(log, (Intervention){.tick = network->run.now, .change = change});
    bool can_read = false;
    FOR_EACH_BIT (line, network_starved_lines(network)) can_read |= log->unread[line].size > 0;
    if (can_read) add(log, (Intervention){.tick = network->run.now, .is_retry = true});
    replay_log_intervene(log, network);
}

static const Intervention *next_intervention(const ReplayLog *log) {
    size_t used = interventions_used(log);
    if (used >= BUFFER_COUNT(&log->interventions, Intervention)) return NULL;
    return (const Intervention *)log->interventions.data + used;
}

uint64_t replay_log_next_tick(const ReplayLog *log) {
    const Intervention *next = next_intervention(log);
    return next ? next->tick : NEVER;
}

void replay_log_intervene(ReplayLog *log, Network *network) {
    for (const Intervention *next; (next = next_intervention(log)) && next->tick <= network->run.now;
         log->next.interventions++) {
        if (next->is_retry)
            network_retry_lines(network);
        else
            change_apply(network, next->change);
    }
}

static size_t reading_bytes_before(const ReplayLog *log, ReplayPosition place) {
    return (size_t)(place.readings - log->first.readings) * sizeof(Reading);
}

static size_t intervention_bytes_before(const ReplayLog *log, ReplayPosition place) {
    return (size_t)(place.interventions - log->first.interventions) * sizeof(Intervention);
}

size_t replay_log_bytes_from(const ReplayLog *log, ReplayPosition place) {
    return log->readings.size - reading_bytes_before(log, place) + log->interventions.size -
           intervention_bytes_before(log, place) + log->file_replies.size - file_bytes_before(log, place);
}

static void drop_front(Buffer *buffer, size_t bytes) {
    if (!bytes) return;
    buffer->size -= bytes;
    memmove(buffer->data, (char *)buffer->data + bytes, buffer->size);
}

void replay_log_forget_before(ReplayLog *log, ReplayPosition place) {
    drop_front(&log->readings, reading_bytes_before(log, place));
    drop_front(&log->interventions, intervention_bytes_before(log, place));
    drop_front(&log->file_replies, file_bytes_before(log, place));
    log->first = place;
}

bool replay_log_has_failed(const ReplayLog *log) {
    bool failed = log->readings.failed || log->interventions.failed || log->file_replies.failed;
    for (unsigned line = 0; line < LINES; line++) failed |= log->unread[line].failed;
    return failed;
}
