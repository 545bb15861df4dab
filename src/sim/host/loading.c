// The part of simulation.h that turns settings into a network at tick 0.
#include "sim/host/simulation.h"

#include "support/file.h"

static bool load_program(Simulation *simulation, const char *path, Error *error) {
    Assembly program = {0};
    if (file_has_suffix(path, ".s")) {
        if (!assemble_file(path, NULL, &program, error)) return false;
    } else if (!image_read(path, &program.image, error)) {
        return false;
    } else if (!symbols_read_beside(path, &program.image, &program.symbols, error)) {
        buffer_printf(&simulation->text, "nopsim: warning: %s; going on without symbols\n", error->message);
        message_sink_flush(&simulation->host_io.message_sink, &simulation->text);
    }
    return symbolizer_add(&simulation->symbolizer, program) || FAIL(error, "%s: out of memory", path);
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
    simulation->peripherals = streams_peripherals(&simulation->streams);
    if (settings->init && !load_program(simulation, settings->init, error)) return false;
    for (unsigned i = 0; i < settings->symbol_image_count; i++)
        if (!load_program(simulation, settings->symbol_images[i], error)) return false;
    if (settings->shape != SHAPE_ALONE) {
        simulation->topology = simulation_make_topology(settings, error);
        if (!simulation->topology) return false;
    }
    simulation->warnings =
        (Warnings){.symbolizer = &simulation->symbolizer, .in_network = simulation_is_network(simulation)};
    return true;
}

void simulation_observe(Simulation *simulation, Observer *observer) {
    if (!observer) return;
    observer->next = simulation->observers;
    simulation->observers = observer;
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
    simulation->network = network_new(&setup, error);
    return simulation->network != NULL;
}

void simulation_free(Simulation *simulation) {
    network_free(simulation->network);
    streams_close(&simulation->streams);
    if (simulation->topology) topology_free(simulation->topology);
    symbolizer_free(&simulation->symbolizer);
    buffer_free(&simulation->output);
    buffer_free(&simulation->text);
}
