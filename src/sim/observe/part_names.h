// The words by which every report names the parts of the machine.
#ifndef SIM_OBSERVE_PART_NAMES_H
#define SIM_OBSERVE_PART_NAMES_H

#include "sim/machine/switch/token.h"
#include "support/buffer.h"

// Returned by value, so that it can stand in an argument list: name_thread(3).text
typedef struct PartName {
    char text[80];
} PartName;

PartName name_processor(uint32_t index);     // "processor 5"
PartName name_rank(uint32_t index);          // "rank 5", of a program that uses MPI
PartName name_thread(unsigned index);        // "unit 0 thread 1"
PartName name_sender(unsigned id);           // "unit 0 thread 1 port 2", "link 3", "the init image"
PartName name_arrival(unsigned link);        // "a message from link 3"
PartName name_sink(unsigned id);             // "unit 0 thread 1 port 2", "line 1"
PartName name_destination(Word destination); // "0x2402 (id 9 unit 0 thread 0 port 2)"

// "processor 5 " in a network, else nothing.
PartName name_processor_prefix(uint32_t index, bool in_network);

// The part's name after that prefix.
PartName name_within(uint32_t processor, bool in_network, PartName part);

// "ports 1, 4"
void append_ports(Buffer *text, uint32_t ports);

// What a blocked thread waits for: "WAIT to send on port 1 or for input on ports 2, 3".
void append_awaited(Buffer *text, uint8_t opcode, uint32_t inputs, uint32_t outputs);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
