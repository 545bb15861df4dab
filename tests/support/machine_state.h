// What the debugger's tests compare of two machines that stand in the same tick.
#ifndef TESTS_SUPPORT_MACHINE_STATE_H
#define TESTS_SUPPORT_MACHINE_STATE_H

#include "random_machine.h"
#include "sim/host/settings.h"
#include "sim/network/network.h"

typedef struct MachineState {
    uint64_t tick, digest; // of memory, threads, ports and counters; a dormant unit equals an idle one
    bool in_message;       // some path is open
} MachineState;

MachineState machine_state(Network *network);

// The settings that run the machine, once its image has been written to that path.
Settings machine_settings(const RandomMachine *machine, const char *image);

#endif
