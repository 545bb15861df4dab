// The part of simulation.h that turns settings into a network at tick 0.
#include "sim/host/simulation.h"

#include <string.h>

#include "sim/host/output_check.h"
#include "sim/host/program_file.h"
#include "support/os/file.h"

static bool load_program(Simulation *simulation, const char *path, unsigned compiler_words, Error *error) {
    Assembly program;
    bool loaded = program_file_load(path, simulation->settings.compiler_words, compiler_words, &program,
                                    &simulation->text, error);
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
    return loaded &&
           (symbolizer_add(&simulation->symbolizer, program) || FAIL(error, "%s: out of memory", path));
}

// The program's name has no directory and no suffix, so that its ticks do not depend on how it was started.
static bool pack_arguments(const Settings *settings, Buffer *arguments, Error *error) {
    const char *name = file_base_name(settings->init ? settings->init : "nop");
    buffer_printf(arguments, "%.*s%c", (int)file_stem_length(name), name, '\0');
    for (unsigned i = 0; i < settings->argument_count; i++)
        buffer_append(arguments, settings->arguments[i], strlen(settings->arguments[i]) + 1);
    if (arguments->failed) return FAIL(error, "out of memory");
    return arguments->size <= MAX_ARGUMENT_BYTES ||
           FAIL(error, "the program's name and arguments take %zu bytes; the limit is %d", arguments->size,
                MAX_ARGUMENT_BYTES);
}

static RunFacts facts_of(const Simulation *simulation) {
    static const NetworkKind kinds[] = {[SHAPE_ALONE] = KIND_ALONE,
                                        [SHAPE_MESH] = KIND_MESH,
                                        [SHAPE_TORUS] = KIND_TORUS,
                                        [SHAPE_RING] = KIND_RING,
                                        [SHAPE_FILE] = KIND_FILE};
    const Settings *settings = &simulation->settings;
    uint32_t count = simulation->topology ? topology_count(simulation->topology) : 1;
    uint32_t width =
        settings->shape == SHAPE_MESH || settings->shape == SHAPE_TORUS ? settings->width : count;
    return (RunFacts){.arguments = simulation->arguments.data,
                      .argument_count = 1 + settings->argument_count,
                      .argument_bytes = (uint32_t)simulation->arguments.size,
                      .kind = simulation->host_io.outside ? KIND_SOCKETS : kinds[settings->shape],
                      .width = width,
                      .height = count / width,
                      .booted = !settings->init                ? 0
                                : settings->boot == BOOT_FIRST ? 1
                                                               : count};
}

static void warn_of_single_rank(Simulation *simulation) {
    const Settings *settings = &simulation->settings;
    uint32_t address;
    if (!settings->init || settings->boot_is_given || !simulation->topology ||
        topology_count(simulation->topology) == 1 ||
        !symbols_find_label(symbolizer_program(&simulation->symbolizer, 0)->symbols, "MPI_Init", &address))
        return;
    buffer_printf(&simulation->text,
                  "nopsim: warning: only the first processor boots, so this MPI program has one rank; "
                  "use noprun -n %u, or add --boot processors\n",
                  topology_count(simulation->topology));
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
}

Topology *simulation_make_topology(const Settings *settings, Error *error) {
    switch (settings->shape) {
    case SHAPE_MESH: return topology_mesh(settings->width, settings->height, error);
    case SHAPE_TORUS: return topology_torus(settings->width, settings->height, error);
    case SHAPE_RING: return topology_ring(settings->width, error);
    default: return (settings->bare ? topology_read_bare : topology_read)(settings->topology_path, error);
    }
}

bool simulation_load(Simulation *simulation, const Settings *settings, const HostIo *host_io, Error *error) {
    *simulation = (Simulation){.settings = *settings, .host_io = *host_io};
    if (!streams_open(&simulation->streams, host_io->input, host_io->cluster != NULL, settings->files,
                      settings->file_count, error))
        return false;
    if (!pack_arguments(settings, &simulation->arguments, error)) return false;
    if (settings->directory && simulation_is_root(simulation) &&
        !named_files_open(&simulation->streams.named, settings->directory, error))
        return false;
    simulation->peripherals = streams_peripherals(&simulation->streams);
    if (settings->init && !load_program(simulation, settings->init, settings->compiler_word_count, error))
        return false;
    for (unsigned i = 0; i < settings->symbol_image_count; i++)
        if (!load_program(simulation, settings->symbol_images[i], 0, error)) return false;
    if (settings->shape != SHAPE_ALONE) {
        simulation->topology = simulation_make_topology(settings, error);
        if (!simulation->topology) return false;
    }
    warn_of_single_rank(simulation);
    simulation->warnings =
        (Warnings){.symbolizer = &simulation->symbolizer, .in_network = simulation_is_network(simulation)};
    return outputs_check(settings, (OtherFiles){.programs = &simulation->symbolizer}, error) &&
           reports_open(&simulation->reports, simulation, error);
}

void simulation_observe(Simulation *simulation, Observer *observer) {
    if (!observer) return;
    observer->next = simulation->observers;
    simulation->observers = observer;
}

static void warn_of_fallback(Simulation *simulation) {
    const CodeCache *code = simulation->network->code;
    const char *reason = code ? code_cache_fallback_reason(code) : NULL;
    if (reason)
        buffer_printf(&simulation->text,
                      "nopsim: warning: using the interpreter instead of the JIT, because %s\n", reason);
    message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
}

bool simulation_start(Simulation *simulation, Error *error) {
    const Settings *settings = &simulation->settings;
    const ExternalLinks *outside = simulation->host_io.outside;
    NetworkSetup setup = {
        .topology = simulation->topology,
        .bare = settings->bare,
        .external_links = outside ? outside->links : 0,
        .latency = settings->latency,
        .image = settings->init ? &symbolizer_program(&simulation->symbolizer, 0)->image : NULL,
        .boot = settings->boot,
        .peripherals = simulation->peripherals,
        .max_ticks = settings->max_ticks,
        .idle_quantum = settings->clock / 1000, // the host cannot sleep much more briefly than a millisecond
        .engine = settings->engine,
        .jobs = settings->jobs,
        .cluster = simulation->host_io.cluster,
        .observers = simulation->observers,
    };
    setup.peripherals.facts = facts_of(simulation);
    simulation->network = network_new(&setup, error);
    if (simulation->network) warn_of_fallback(simulation);
    return simulation->network && reports_attach(simulation->reports, error);
}

void simulation_free(Simulation *simulation) {
    network_free(simulation->network);
    reports_free(simulation->reports);
    streams_close(&simulation->streams);
    if (simulation->topology) topology_free(simulation->topology);
    symbolizer_free(&simulation->symbolizer);
    buffer_free(&simulation->arguments);
    buffer_free(&simulation->output);
    buffer_free(&simulation->text);
}
