#include "sim/debug/debugger.h"

#include <stdlib.h>

#include "sim/debug/run/run_control.h"

enum { SMALL_NETWORK = 256 };

Debugger *debugger_new(Simulation *simulation, FrontEnd front_end, DebuggerHost host, Error *error) {
    Debugger *debugger = calloc(1, sizeof *debugger);
    if (!debugger) {
        if (front_end.close) front_end.close(front_end.context);
        error_format(error, "out of memory");
        return NULL;
    }
    debugger->simulation = simulation;
    debugger->front_end = front_end;
    debugger->host = host;
    return debugger;
}

// A fast stretch may have to be taken back, which neither other observers nor other simulators could follow.
void debugger_attach(Debugger *debugger) {
    Simulation *simulation = debugger->simulation;
    if (simulation->observers || simulation->host_io.outside) simulation->settings.engine = ENGINE_STEP;
    history_open(&debugger->history, simulation, finder_open(&debugger->finder, &debugger->history),
                 history_usual_limits());
}

void debugger_free(Debugger *debugger) {
    if (!debugger) return;
    if (debugger->front_end.close) debugger->front_end.close(debugger->front_end.context);
    history_free(&debugger->history);
    finder_free(&debugger->finder);
    sources_free(&debugger->sources);
    session_free_displays(debugger);
    buffer_free(&debugger->frames);
    buffer_free(&debugger->text);
    free(debugger);
}

// So that their links and routes can be looked at before anything has reached them, as under the step engine.
static void create_processors(Network *network) {
    for (unsigned i = 0; setup_processors(&network->setup) <= SMALL_NETWORK && i < network->partition_count;
         i++) {
        Partition *partition = &network->partitions[i];
        for (uint32_t k = 0; k < partition->count; k++) partition_processor(partition, partition->first + k);
    }
}

static void end_at_frontier(Debugger *debugger) {
    Network *network = session_network(debugger);
    debugger->interrupted = debugger->quitting = false;
    debugger->is_closing = true;
    run_to(debugger, debugger->history.frontier);
    history_close(&debugger->history);
    if (network_has_ended(network)) return;
    network_abort(network);
    simulation_advance(debugger->simulation, session_now(debugger));
}

bool debugger_run(Debugger *debugger) {
    create_processors(session_network(debugger));
    history_begin(&debugger->history);
    if (!finder_start(&debugger->finder)) {
        simulation_fail(debugger->simulation, &(Error){"out of memory for the debugger"});
        return true;
    }
    bool done = debugger->front_end.converse(debugger->front_end.context, debugger);
    end_at_frontier(debugger);
    return done;
}
