// Each unit in use has a warden, a process that owns the unit's spare memory and starts the others. The first
// warden is started by main, on main's unit. It alone boots further units, so none is booted twice.
//
// A warden never waits for a particular message: one that stalled in front of it would hold links. And it
// waits for the next in the ROM, so that a program whose own processes have all ended is not in a deadlock.
#ifndef NOP_WARDEN_H
#define NOP_WARDEN_H

#include <nop/platform.h>

typedef struct SpawnRequest {
    enum {
        FIND,    // to the first warden: answers with the address of the warden of `place`
        BOOTED,  // to the first warden: the sender is a new warden
        START,   // answers with the address of a new process, or nowhere
        FINISHED // the sender needs its memory no longer
    } kind;
    nop_address reply, place;
    nop_word amount; // START: words of memory. FINISHED: the process's serial number, or 0 from main.
    nop_address supervisor;
} SpawnRequest;

_Static_assert(sizeof(SpawnRequest) == 5 * sizeof(nop_word), "__nop_receive_request.s moves five words");

static inline nop_word unit_number(nop_address address) {
    return address >> 8;
}

// Through the library's port, which is then left unconnected, so that a deadlock report does not suspect its
// last receiver.
void __nop_send_to(nop_address to, const void *bytes, size_t size);
void __nop_send_request(nop_address warden, SpawnRequest *request);

// Starts the first warden with the data region [low, high), and gives its address. A child's first word tells
// a warden from a process: it is the warden's ld0, negated, or the process's serial number.
nop_address __nop_start_warden(nop_word low, nop_word high);

// Gives a booted unit's memory to a new thread, which is to become its warden, and stops.
_Noreturn void __nop_hand_over(nop_address first_warden);

// What a warden runs after its first word.
_Noreturn void __nop_run_warden(nop_word data_start);

// Takes a request on port 0. The thread's code limits must include the ROM.
void __nop_receive_request(SpawnRequest *request);

#endif
