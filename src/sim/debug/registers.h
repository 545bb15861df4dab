// A thread's registers by name, and the changes that the user can make to them and to memory.
#ifndef SIM_DEBUG_REGISTERS_H
#define SIM_DEBUG_REGISTERS_H

#include "sim/debug/thread_id.h"

typedef enum Register {
    REGISTER_IP,
    REGISTER_SP,
    REGISTER_LC0,
    REGISTER_LC1,
    REGISTER_LD0,
    REGISTER_LD1,
    REGISTER_EXC,
    REGISTER_CP, // from here on they can only be read
    REGISTER_DP,
    REGISTER_CYCLES,
    REGISTERS,
} Register;

const char *register_name(Register which);
Register register_named(const char *name); // REGISTERS if there is none
uint64_t register_read(const Thread *thread, Register which);

typedef struct Change {
    ThreadId thread;
    bool in_memory;
    uint32_t where; // an address in the thread's unit, or a Register
    Word value;
} Change;

// In decimal if it is small, else in hexadecimal.
void word_append(Buffer *text, Word word);

// Refuses what no program could bring about, because the machine relies on its limits.
bool change_check(const Network *network, Change change, Error *error);
void change_apply(Network *network, Change change);

#endif
