// The public interface, over the same Simulation that the program nopsim runs.
#include "nopsim.h"

#include <stdlib.h>
#include <string.h>

#include "sim/api/isolation.h"
#include "sim/host/simulation.h"
#include "support/text.h"

typedef struct Outlet {
    nopsim_writer *write;
    void *context;
} Outlet;

struct nopsim {
    Settings settings;
    Buffer values; // the copies that the settings point to
    int input;
    Outlet output, messages;
    Simulation simulation;
    Isolation isolation;
    bool started;
    int status; // NOPSIM_PAUSED until the end
    Error error;
};

#define REFUSE(sim, ...) (error_format(&(sim)->error, __VA_ARGS__), NOPSIM_ERROR)

static int succeed(nopsim *sim, int result) {
    *sim->error.message = '\0';
    return result;
}

const char *nopsim_version(void) {
    return NOPSIM_VERSION;
}

nopsim *nopsim_new(void) {
    nopsim *sim = calloc(1, sizeof *sim);
    if (!sim) return NULL;
    sim->settings = settings_default();
    sim->input = -1;
    sim->status = NOPSIM_PAUSED;
    return sim;
}

void nopsim_free(nopsim *sim) {
    if (!sim) return;
    if (sim->started) {
        isolation_enter(&sim->isolation);
        reports_write(sim->simulation.reports, 0); // of a run that has not ended
        isolation_leave(&sim->isolation);
        simulation_free(&sim->simulation);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&sim->values, char *); i++) free(((char **)sim->values.data)[i]);
    buffer_free(&sim->values);
    free(sim);
}

const char *nopsim_error(const nopsim *sim) {
    return sim->error.message;
}

int nopsim_set(nopsim *sim, const char *option, const char *value) {
    const Option *known = option_named(settings_options, option, strlen(option));
    if (!known) known = option_named(report_options, option, strlen(option));
    if (!known) return REFUSE(sim, "unknown option \"%s\"", option);
    if (sim->started) return REFUSE(sim, "\"%s\" cannot be set once the run has begun", option);
    char **copy = buffer_extend(&sim->values, sizeof *copy);
    if (copy) *copy = value ? strdup(value) : NULL;
    if (!copy || (value && !*copy)) return REFUSE(sim, "out of memory");
    Settings changed = sim->settings; // a refused value leaves no trace
    isolation_enter(&sim->isolation);
    bool applied = option_apply(known, &changed, *copy, &sim->error);
    isolation_leave(&sim->isolation);
    if (!applied) return NOPSIM_ERROR;
    sim->settings = changed;
    return succeed(sim, 0);
}

void nopsim_set_input(nopsim *sim, int descriptor) {
    sim->input = descriptor;
}

void nopsim_set_output(nopsim *sim, nopsim_writer *writer, void *context) {
    sim->output = (Outlet){writer, context};
}

void nopsim_set_messages(nopsim *sim, nopsim_writer *writer, void *context) {
    sim->messages = (Outlet){writer, context};
}

// The caller's own code runs with the caller's own settings.
static bool call_writer(nopsim *sim, const Outlet *outlet, const void *bytes, size_t size) {
    if (!outlet->write) return true;
    isolation_leave(&sim->isolation);
    int result = outlet->write(outlet->context, bytes, size);
    isolation_enter(&sim->isolation);
    return result == 0;
}

static bool write_output(void *context, const void *bytes, size_t size, Error *error) {
    nopsim *sim = context;
    return call_writer(sim, &sim->output, bytes, size) || FAIL(error, "the output was refused");
}

static void write_errors(void *context, const void *bytes, size_t size) {
    nopsim *sim = context;
    call_writer(sim, &sim->messages, bytes, size);
}

static void say(void *context, const char *text) {
    Buffer printable = {0};
    text_append_printable(&printable, text, strlen(text));
    write_errors(context, buffer_text(&printable), printable.size);
    buffer_free(&printable);
}

static bool start(nopsim *sim) {
    HostIo host_io = {.message_sink = {sim, say},
                      .context = sim,
                      .write_output = write_output,
                      .write_errors = write_errors,
                      .input = sim->input,
                      .wake_up = -1};
    sim->started = simulation_load(&sim->simulation, &sim->settings, &host_io, &sim->error) &&
                   simulation_start(&sim->simulation, &sim->error);
    if (!sim->started) simulation_free(&sim->simulation);
    return sim->started;
}

static int finish(Simulation *simulation) {
    int status = simulation_finish(simulation);
    simulation_explain_failure(simulation);
    return reports_write(simulation->reports, status);
}

static int run(nopsim *sim, uint64_t until) {
    if (!sim->started && !start(sim)) return NOPSIM_ERROR;
    Simulation *simulation = &sim->simulation;
    while (sim->status == NOPSIM_PAUSED && simulation->network->run.now < until)
        if (!simulation_advance(simulation, until)) sim->status = finish(simulation);
    return succeed(sim, sim->status);
}

int nopsim_run(nopsim *sim, uint64_t until) {
    isolation_enter(&sim->isolation);
    int result = run(sim, until);
    isolation_leave(&sim->isolation);
    return result;
}

int nopsim_counter(nopsim *sim, const char *name, uint64_t *value) {
    if (!sim->started) return REFUSE(sim, "the run has not begun");
    Network *network = sim->simulation.network;
    Counters counters = network_counters(network);
    const struct {
        const char *name;
        uint64_t value;
    } known[] = {{"ticks", network->run.now},
                 {"processors", setup_processors(&network->setup)},
#define X(counter, meaning) {#counter, counters.counter},
                 COUNTERS(X)
#undef X
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strcmp(name, known[i].name) != 0) continue;
        *value = known[i].value;
        return succeed(sim, 0);
    }
    return REFUSE(sim, "unknown counter \"%s\"", name);
}

int nopsim_read_memory(nopsim *sim, uint32_t processor, unsigned unit, uint32_t address, uint32_t *words,
                       size_t count) {
    if (!sim->started) return REFUSE(sim, "the run has not begun");
    const Network *network = sim->simulation.network;
    if (processor >= setup_processors(&network->setup) || unit >= UNITS)
        return REFUSE(sim, "there is no processor %u with a unit %u", processor, unit);
    if (address > MEMORY_WORDS || count > MEMORY_WORDS - address)
        return REFUSE(sim, "a unit has only %d words", MEMORY_WORDS);
    const Processor *found = network_processor(network, processor);
    for (uint32_t i = 0; i < count; i++)
        words[i] = found ? unit_load(&found->units[unit], address + i) : word_at_reset(address + i);
    return succeed(sim, 0);
}
