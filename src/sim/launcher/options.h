// The command line of nopnet, and the nopsim command that it makes of it for each processor.
#ifndef SIM_LAUNCHER_OPTIONS_H
#define SIM_LAUNCHER_OPTIONS_H

#include "sim/cli/options.h"

enum { MAX_INSTANCES = 256 };

typedef struct Order {
    Request request;     // all of nopsim's options, checked once for all instances
    Buffer arguments;    // of Argument
    uint16_t first_port; // 0: find free ones
    bool dry_run, debug;
    Topology *topology; // NULL with --help and --version
} Order;

// order_free is due whatever the result.
bool order_parse(Order *order, char **words, Error *error);
void order_append_help(Buffer *text);
void order_free(Order *order);

// Appends the arguments of one instance, each with its terminator. `ports` has each instance's first.
void order_append_arguments(const Order *order, uint32_t index, const uint16_t *ports, Buffer *words);

#endif
