// A network joined to the host: its files, its output, its warnings, real time and the exit status.
#ifndef SIM_HOST_SIMULATION_H
#define SIM_HOST_SIMULATION_H

#include "sim/host/reports.h"
#include "sim/host/settings.h"
#include "sim/host/streams.h"
#include "sim/network/network.h"
#include "sim/observe/message_sink.h"
#include "sim/observe/warnings.h"

enum {
    STATUS_USAGE = 2,
    STATUS_FAULT = 70,
    STATUS_DEADLOCK = 71,
    STATUS_HOST_FAILED = 74,
    STATUS_TICK_LIMIT = 124,
};

enum { MAX_EXTERNAL_DESCRIPTORS = 32 };

// Links to other simulators.
typedef struct ExternalLinks {
    void *context;
    uint8_t links; // a mask
    // After each run of the network: passes signals both ways, as far as it can without waiting, and may end
    // the run or take back its halt. False ends it with status 74.
    bool (*serve)(void *context, Network *network, Error *error);
    // Writes what to wait for until there is more to serve, and the host time to wait until at most. Gives
    // the number of entries.
    size_t (*descriptors)(void *context, struct pollfd *descriptors, uint64_t *deadline);
} ExternalLinks;

// What the owner of a simulation provides.
typedef struct HostIo {
    MessageSink message_sink;
    void *context;
    bool (*write_output)(void *context, const void *bytes, size_t size, Error *error);
    int input;   // the descriptor of line 0, or -1
    int wake_up; // a descriptor that ends any wait when it is readable, or -1
    Exchange *cluster;
    const ExternalLinks *outside;
    void (*write_errors)(void *context, const void *bytes,
                         size_t size); // the program's standard error, or NULL
} HostIo;

typedef struct Simulation {
    Settings settings;
    HostIo host_io;
    Symbolizer symbolizer; // with --init, that is its first program
    Topology *topology;
    Streams streams;
    Peripherals peripherals; // those of the streams, unless replaced before the start
    Observer *observers;
    Network *network;
    Reports *reports; // NULL if the settings ask for none
    Warnings warnings;
    Buffer arguments, output, text;
    uint64_t heard_before; // journal entries of earlier ticks are being replayed, and are dropped
    uint64_t unheard_from; // 0, or: those from this tick on will be run again, and are dropped
    uint64_t overslept;    // nanoseconds, to be taken off the next sleep
    bool output_lost;
    bool failed; // and has said why
    bool deadlocked;
} Simulation;

// Reads the image and the topology. simulation_free is due whatever the result.
bool simulation_load(Simulation *simulation, const Settings *settings, const HostIo *host_io, Error *error);

// The topology of settings that have a shape.
Topology *simulation_make_topology(const Settings *settings, Error *error);

// Between loading and starting. NULL is ignored.
void simulation_observe(Simulation *simulation, Observer *observer);

bool simulation_start(Simulation *simulation, Error *error);

// Runs for a moment, or waits for input, but not past the ticks before `until`; then passes on output and
// warnings. False once the run has ended. In a cluster, all processes call this and the next together.
bool simulation_advance(Simulation *simulation, uint64_t until);

// Closes the files, summarises the warnings and gives the exit status.
int simulation_finish(Simulation *simulation);

// That status alone, for a run that has ended. It also sets `deadlocked`.
int simulation_status(Simulation *simulation);

// Together, after simulation_finish: says why the run hangs, or which ranks of an MPI program have failed.
void simulation_explain_failure(Simulation *simulation);

// Says why, and ends the run with status 74.
void simulation_fail(Simulation *simulation, const Error *error);

void simulation_free(Simulation *simulation);

// Together: whether it holds on any host rank.
static inline bool simulation_on_any_host_rank(const Simulation *simulation, bool holds) {
    Exchange *cluster = simulation->host_io.cluster;
    return cluster ? !cluster->agree(cluster, !holds) : holds;
}

static inline bool simulation_is_network(const Simulation *simulation) {
    return simulation->topology != NULL;
}

// Only one process of a cluster speaks and has the lines.
static inline bool simulation_is_root(const Simulation *simulation) {
    return !simulation->host_io.cluster || simulation->host_io.cluster->host_rank == 0;
}

#endif
