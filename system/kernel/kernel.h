// The parts of boot.nop. Every unit has a copy, and each thread its own variables.
#ifndef SYSTEM_KERNEL_H
#define SYSTEM_KERNEL_H

#include <stdbool.h>

#include "../protocol.h"

// Messages that the machine itself shapes are told from the others by their size in bytes.
enum { PROBE_SIZE = sizeof(nop_word), EXCEPTION_SIZE = sizeof(nop_exception) };

enum { FIRST_SPARE_PORT = 6 }; // of an agent: exploring uses those below

// explore.c: boots, numbers and routes this processor and all that can be reached without the link back.
// Returns the next unused id.
int explore(int id, int link_back);

// For a processor that `probe` has just booted.
_Noreturn void join_network(nop_word probe);

// Tells a neighbour that tries to boot this processor that it has come too late.
void turn_away(nop_word probe);

// boot.c: boots units 1 to 3, once the processors below `next_id` have been found.
void boot_own_processor(int next_id);

// agent.c
void start_server(nop_word heap_bytes, nop_word units);
_Noreturn void serve_unit(void);

// The three servers, and the heap that they need.
_Noreturn void serve_console(void);
_Noreturn void serve_files(nop_word units);
_Noreturn void serve_placement(nop_word units);
nop_word store_heap_bytes(void);
nop_word placement_heap_bytes(nop_word units);

static inline bool entry_is_sound(const DiskEntry *entry) {
    enum { UNIT_WORDS = 1 << 14 };
    return !entry->name[DISK_NAME_SIZE - 1] && entry->size <= DISK_MAX_FILE_SIZE &&
           entry->data_words < UNIT_WORDS;
}

// store.c: says why the system cannot boot, and ends the run.
_Noreturn void give_up(const char *reason);

// report.c: writes a line to the console. In the format, 's' after a '%' takes a string and 'u' a number.
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);

#endif
