// Follows a thread through its code, to count the instructions at each code id and learn what each call
// costs.
//
// Between two jumps a thread runs straight ahead. So its jumps are logged as the engine makes them, which may
// be far ahead of the clock, and followed only as the thread's turns are counted.
#ifndef SIM_OBSERVE_RECORD_CALLS_H
#define SIM_OBSERVE_RECORD_CALLS_H

#include "sim/engine/hooks.h"
#include "sim/observe/symbols/code_index.h"

enum { MAX_CALL_EDGES = 1 << 18 };

// The jumps that a thread has made, and that are yet to be followed from `next` on. Then it is emptied.
typedef struct JumpLog {
    struct LoggedJump *entries;
    uint32_t next, count, capacity;
} JumpLog;

enum { SHORT_JUMP_LOG = 32 }; // entries

typedef struct CallStack {
    JumpLog log;
    uint32_t ip; // of the next instruction to be counted
    Mapping mapping;
    CodeId region;  // that of the innermost frame; or NO_CODE_ID, if the next instruction may change frames
    CodeId last;    // the last instruction
    uint8_t opcode; // if that was CALL or JUMP, else 0
    bool is_between_mpi_calls;
    uint32_t return_ip;    // if it was CALL
    uint32_t mpi_depth;    // of the outermost frame of an MPI call, or 0
    uint64_t mpi_since;    // the tick in which the last one began or ended
    uint64_t instructions; // that have passed the filter
    Buffer frames;
} CallStack;

// A thread's turns in the ticks `first`, `first` + `stride` and so on.
typedef struct Turns {
    uint64_t first, count;
    unsigned stride;
    bool are_counted; // they pass the filter
} Turns;

struct ProcessorRecord;
struct Recorder;

// For a new thread, whose stack is all zeros or has been ended.
void calls_start(CallStack *stack, uint32_t ip);

// The jumps count from 4 * lc0.
void calls_log(struct Recorder *recorder, JumpLog *log, const Jump *jumps, uint32_t count, uint32_t lc0);

// The thread has completed an instruction in each of these turns.
void calls_follow(struct Recorder *recorder, struct ProcessorRecord *processor, CallStack *stack,
                  Turns turns);

// It has gone round the loop of `length` instructions at which it stands that many times, without a log.
void calls_repeat(struct Recorder *recorder, CallStack *stack, uint32_t length, uint64_t times);

// The thread or the run has ended before this tick.
void calls_end(struct Recorder *recorder, struct ProcessorRecord *processor, CallStack *stack, uint64_t tick);

void calls_free(CallStack *stack);

#endif
