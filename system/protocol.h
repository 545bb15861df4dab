// The messages of the operating system. docs/system.md tells how they fit together.
#ifndef SYSTEM_PROTOCOL_H
#define SYSTEM_PROTOCOL_H

#include "disk_format.h"
#include "library/os.h"

// The unit of the first processor on which each server runs, in slot 1. Slot 0 of every unit is its agent.
enum { STORE_UNIT, CONSOLE_UNIT, PLACEMENT_UNIT };

#define SERVER(unit) nop_address_of(NOP_FIRST_PROCESSOR, unit, 1, 0)
#define STORE SERVER(STORE_UNIT)
#define CONSOLE SERVER(CONSOLE_UNIT)
#define PLACEMENT SERVER(PLACEMENT_UNIT)
#define CONSOLE_STREAM ((os_stream){CONSOLE, 0})

// Units are numbered through the whole network from 0.
static inline nop_address agent_of(nop_word unit) {
    return nop_unit(NOP_FIRST_PROCESSOR, 0) + (unit << 8);
}

static inline nop_word unit_of(nop_address address) {
    return (address - nop_unit(NOP_FIRST_PROCESSOR, 0)) >> 8;
}

// Programs on stored disks use these numbers, so new kinds go at the end.
typedef enum Kind {
    REPLY,
    // To the console, or an agent. The id names a pipe.
    READ,  // -> a count of bytes, and the bytes
    WRITE, // value: a count of bytes, which follow -> 0 or OS_BROKEN
    CLOSE,
    // To the console.
    HALT, // value: the exit status of the whole run
    // To the file store.
    LOOK_UP, // a name -> 0 and a File, or OS_NOT_FOUND
    LIST,    // id: a file's number -> the same
    // To the placement server. The id names a process.
    PLACE,   // id: the parent; a Launch -> the new process's id and a unit to try, or OS_FULL
    MOVE,    // that unit had no room -> the same
    ENDED,   // from its agent; value: the status
    WAIT,    // id: the parent; value: a child or 0 -> the child's id, or 0 for none, and its status
    REAP,    // as WAIT, but replies 0 rather than wait
    INSPECT, // -> 0 and the ProcessInfo with the next higher id, or OS_NOT_FOUND
    COUNT,   // -> the number of units
    // To an agent.
    START,  // id: the process; a Launch -> 0 and the Launch with its pipes filled in, or OS_FULL
    EXIT,   // id: the process; value: its status
    KEEP,   // a File, to be fetched and held for good -> 0 or OS_FULL
    FETCH,  // id: a file's number; value: an offset in bytes -> a count of bytes, and the bytes
    STATUS, // -> 0 and a UnitInfo
    // While a bare network is explored.
    WELCOME, // id: the processor's id; value: the link back
    DONE     // value: the next unused processor id, or 0 from a processor that already had one
} Kind;

enum { BUSY = -100 }; // a reply: somebody else is waiting at that end of the stream; ask again later

enum { INPUT_PIPE, OUTPUT_PIPE, PIPES };

static inline nop_word pipe_id(nop_word process, nop_word side) {
    return process * PIPES + side;
}

typedef struct File {
    DiskEntry entry;
    nop_word number;
    nop_address holder; // answers FETCH
} File;

// The agent passes this on to the new process, with the pipes filled in.
typedef struct Launch {
    File file;
    os_stream streams[PIPES];
    char arguments[OS_CHUNK]; // each ends in a zero; the message's value counts the bytes
} Launch;

typedef struct ProcessInfo {
    nop_word id, parent, unit, file;
} ProcessInfo;

typedef struct UnitInfo {
    nop_word processes, free_threads, free_words;
} UnitInfo;

typedef struct Message {
    nop_word kind;
    nop_address reply; // 0 if none is wanted
    nop_word id;
    int32_t value;
    union {
        nop_word word;
        char bytes[OS_CHUNK];
        File file;
        Launch launch;
        ProcessInfo process;
        UnitInfo unit;
    };
} Message;

enum { HEADER_SIZE = offsetof(Message, bytes) };

typedef nop_word __attribute__((may_alias)) AnyWord; // for messages as words

void receive_from_server(int port, Message *message);

// Sends a request with `size` bytes after its header, and waits for the reply, which replaces it.
// Returns the reply's value.
int call(nop_address server, Message *message, size_t size);

// The same, for a request that is only a header.
int ask(nop_address server, Kind kind, nop_word id, int32_t value, Message *reply);

// Finds a unit for a program and starts it there. Returns 0 or OS_FULL. `size` counts the arguments' bytes.
int launch_program(os_child *child, nop_word parent, const Launch *launch, size_t size);

#endif
