#include "agreement.h"

#include <stdlib.h>
#include <string.h>

#include "races.h"
#include "sim/observe/formats/stats.h"

enum { INPUT_BYTES = 20 };

typedef struct Result {
    Network *network;
    Buffer journal, output, errors, written;
    Counters counters;
    unsigned bytes_read[LINES];
} Result;

static int read_line(void *context, unsigned line) {
    unsigned *count = &((Result *)context)->bytes_read[line];
    return *count < INPUT_BYTES ? (int)(line * INPUT_BYTES + (*count)++) : INPUT_END;
}

static bool write_line(void *context, UNUSED unsigned line, uint8_t byte) {
    return buffer_append(&((Result *)context)->written, &byte, 1);
}

// Any file holds the number of bytes written so far, again and again.
static void use_file(void *context, const FileRequest *request, FileReply *reply) {
    Buffer *written = &((Result *)context)->written;
    buffer_append(written, request->numbers, sizeof request->numbers[0]);
    reply->result =
        request->operation == FILE_READ ? (int32_t)earlier(request->numbers[1], MAX_TEXT_BYTES) : 0;
    memset(reply->bytes, (uint8_t)written->size, sizeof reply->bytes);
}

static void keep_entry(void *context, const Entry *entry) {
    Result *result = context;
    // A single processor's output is passed on whenever the host gets a turn, so only its bytes can be
    // compared.
    bool is_output = entry->kind == ENTRY_OUTPUT || entry->kind == ENTRY_ERROR_OUTPUT;
    if (is_output)
        buffer_append(entry->kind == ENTRY_OUTPUT ? &result->output : &result->errors, entry + 1,
                      entry->value);
    if (is_output && setup_processors(&result->network->setup) == 1) return;
    // Not the site's words: they are a hint for finding labels, and perhaps another thread's.
    const uint64_t kept[] = {entry->tick,   entry->processor, entry->sender,  entry->kind,
                             entry->reason, entry->value,     entry->site.ip, entry->site.lc0};
    buffer_append(&result->journal, kept, sizeof kept);
}

static void run(NetworkSetup setup, RunVariant way, Result *result) {
    Error error;
    *result = (Result){0};
    setup.engine = way.engine;
    setup.jobs = way.jobs;
    setup.peripherals = (Peripherals){
        .context = result,
        .file_count = 1,
        .read = read_line,
        .write = write_line,
        .file = use_file,
        .facts = {.arguments = "random\0word", .argument_count = 2, .argument_bytes = sizeof "random\0word"}};
    Network *network = result->network = network_new(&setup, &error);
    if (!network) abort();
    while (!network_has_ended(network)) {
        uint64_t from = later(network->run.now,
                              earlier(network->run.summary.next, setup.max_ticks)); // past any long sleep
        network_run(network, way.pause_every ? (from / way.pause_every + 1) * way.pause_every : NEVER);
        network_drain(network, keep_entry, result);
    }
    result->counters = network_counters(network);
}

static void result_free(Result *result) {
    network_free(result->network);
    buffer_free(&result->journal);
    buffer_free(&result->output);
    buffer_free(&result->errors);
    buffer_free(&result->written);
}

static bool same_bytes(const Buffer *a, const Buffer *b) {
    return a->size == b->size && (!a->size || memcmp(a->data, b->data, a->size) == 0);
}

static bool same_memory(const Unit *a, const Unit *b) {
    if (unit_holds(a, 0) && unit_holds(b, 0))
        return memcmp(a->memory, b->memory, MEMORY_WORDS * sizeof(Word)) == 0;
    for (uint32_t address = 0; address < MEMORY_WORDS; address++)
        if (unit_load(a, address) != unit_load(b, address)) return false;
    return true;
}

static const char *unit_difference(const Unit *a, const Unit *b) {
    if (unit_is_dormant(a) || unit_is_dormant(b)) // the other must have done no more than that implies
        return unit_cycles(unit_is_dormant(a) ? b : a) > 1 ? "which units were roused" : NULL;
    if (!same_memory(a, b)) return "memory";
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        const Thread *x = a->threads[slot], *y = b->threads[slot];
        if (!x != !y) return "which slots were started";
        if (x && (x->ip != y->ip || x->sp != y->sp || x->cycles != y->cycles || x->state != y->state))
            return "a thread's registers";
    }
    return NULL;
}

static const char *state_difference(const Network *a, const Network *b) {
    static const Processor at_reset;
    for (uint32_t index = 0; index < setup_processors(&a->setup); index++) {
        const Processor *x = network_processor(a, index), *y = network_processor(b, index);
        if ((x && processor_is_waiting(x)) != (y && processor_is_waiting(y))) return "what is waiting";
        for (unsigned unit = 0; unit < UNITS; unit++) {
            const char *difference =
                unit_difference(&(x ? x : &at_reset)->units[unit], &(y ? y : &at_reset)->units[unit]);
            if (difference) return difference;
        }
    }
    return NULL;
}

static const char *difference(const Result *a, const Result *b, bool with_state) {
    const RunState *x = &a->network->run, *y = &b->network->run;
    if (x->state != y->state || x->summary.halt.tick != y->summary.halt.tick ||
        x->summary.halt.status != y->summary.halt.status)
        return "the ending";
    if (x->now != y->now) return "ticks";
    if (memcmp(&a->counters, &b->counters, sizeof a->counters) != 0) return "counters";
    if (!same_bytes(&a->journal, &b->journal) || !same_bytes(&a->output, &b->output) ||
        !same_bytes(&a->errors, &b->errors))
        return "output or warnings";
    if (!same_bytes(&a->written, &b->written)) return "a file";
    return with_state ? state_difference(a->network, b->network) : NULL;
}

static unsigned count_shared_units(const Network *network) {
    unsigned count = 0;
    for (uint32_t index = 0; index < setup_processors(&network->setup); index++) {
        const Processor *processor = network_processor(network, index);
        for (unsigned unit = 0; processor && unit < UNITS; unit++) count += processor->units[unit].shared > 0;
    }
    return count;
}

bool check_agreement(NetworkSetup setup, const RunVariant *ways, size_t count, Agreement *agreement,
                     Error *error) {
    Races races;
    races_init(&races);
    Result reference, first_fast = {0};
    setup.observers = &races.observer;
    run(setup, (RunVariant){ENGINE_STEP, 1, 0}, &reference);
    setup.observers = NULL;
    // Command 4 leaves threads ahead of the clock, and their memory with them.
    bool halted = reference.network->run.summary.halt.tick != NEVER;
    *agreement = (Agreement){reference.network->run.state, reference.counters, races.found, 0};

    const char *found = NULL;
    for (size_t i = 0; i < count && !found; i++) {
        Result result;
        run(setup, ways[i], &result);
        bool is_step = ways[i].engine == ENGINE_STEP, runs_alike = !is_step && !ways[i].pause_every;
        if (is_step || !races.found) found = difference(&reference, &result, is_step || !halted);
        if (!found && runs_alike && first_fast.network)
            found =
                difference(&first_fast, &result, !halted || ways[i].jobs == first_fast.network->setup.jobs);
        agreement->shared_units += count_shared_units(result.network);
        if (found)
            error_format(error, "engine %s with %u jobs differs in %s", engine_name(ways[i].engine),
                         ways[i].jobs, found);
        if (runs_alike && !first_fast.network)
            first_fast = result;
        else
            result_free(&result);
    }
    result_free(&first_fast);
    result_free(&reference);
    races_free(&races);
    return !found;
}
