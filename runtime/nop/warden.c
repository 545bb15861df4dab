// The wardens' side of spawning.
#include "warden.h"

#include <stdlib.h>

enum {
    PORT = __NOP_LIBRARY_PORT,
    ROM_LAST_WORD = 0x3fc4, // see __nop_receive_request.s
    END_OF_ROM = 0x4000,
    POOL_OFFSET = 64
};

// Units with consecutive numbers that have wardens, or a process that waits for unit `first` to get one.
typedef struct Units {
    struct Units *next;
    nop_word first, last;
    nop_address waiter;
} Units;

typedef struct Warden {
    nop_word data_start; // its ld0
    int other_threads;   // on the unit, that it did not start: main's, until that stops
    nop_word last_serial;
    void *memory[NOP_THREADS]; // of the process that was started in each slot
    nop_word serials[NOP_THREADS];
    Units *booted, *waiting;
} Warden;

void __nop_send_to(nop_address to, const void *bytes, size_t size) {
    nop_connect(PORT, to);
    nop_send_message(PORT, bytes, size);
    nop_connect(PORT, NOP_NOWHERE);
}

static __attribute__((noinline)) void send_word(nop_address to, nop_word word) {
    __nop_send_to(to, &word, sizeof word);
}

void __nop_send_request(nop_address warden, SpawnRequest *request) {
    request->reply = nop_self(PORT);
    nop_connect(PORT, warden);
    nop_send(PORT, ROM_LAST_WORD);
    __nop_send_to(warden, request, sizeof *request);
}

// The assembly file of this name always replaces this, which tells nopcc what that does with memory.
__attribute__((noinline, weak)) void __nop_receive_request(SpawnRequest *request) {
    __nop_in(0);
    for (__nop_any_word *at = (__nop_any_word *)request; __nop_inmore(0);) *at++ = __nop_in(0);
}

static void release(Warden *warden, int slot) {
    free(warden->memory[slot]);
    warden->memory[slot] = NULL;
}

// A process that faults does not say that it has finished. Its memory comes back when its slot is used again,
// or when the unit runs nothing else.
static nop_address start(Warden *warden, const SpawnRequest *request) {
    if (nop_free_threads() == NOP_THREADS - 1 - warden->other_threads)
        for (int slot = 0; slot < NOP_THREADS; slot++) release(warden, slot);
    void *memory = nop_free_threads() && request->amount ? malloc(request->amount * sizeof(nop_word)) : NULL;
    if (!memory) return NOP_NOWHERE;
    nop_word low = __nop_word_address(memory, warden->data_start);
    nop_address process = __nop_start(0, __nop_image_words(), __nop_child_entry(), low, low + request->amount,
                                      request->supervisor);
    int slot = nop_thread_of(process);
    release(warden, slot);
    warden->memory[slot] = memory;
    send_word(process, warden->serials[slot] = ++warden->last_serial);
    return process;
}

static void add(Units **list, nop_word unit, nop_address waiter) {
    Units *entry = malloc(sizeof *entry);
    if (!entry) __nop_fail("no memory is left on main's unit to keep track of more units");
    *entry = (Units){*list, unit, unit, waiter};
    *list = entry;
}

static Units *find_unit(Units *list, nop_word unit) {
    while (list && (unit < list->first || unit > list->last)) list = list->next;
    return list;
}

static void boot(nop_address unit) {
    nop_connect(PORT, unit);
    nop_send(PORT, __nop_child_entry());
    for (unsigned i = 0; i < __nop_image_words(); i++) nop_send(PORT, __nop_image_word(i));
    nop_end(PORT);
    send_word(unit, nop_self(0));
}

static void find_warden(Warden *warden, const SpawnRequest *request) {
    nop_word unit = unit_number(request->place);
    if (unit == unit_number(nop_self(0))) {
        send_word(request->reply, nop_self(0));
    } else if (find_unit(warden->booted, unit)) {
        send_word(request->reply, unit << 8);
    } else {
        if (!find_unit(warden->waiting, unit)) boot(unit << 8);
        add(&warden->waiting, unit, request->reply);
    }
}

static void note_booted(Warden *warden, nop_word unit) {
    Units *run = find_unit(warden->booted, unit - 1);
    if (run)
        run->last = unit;
    else
        add(&warden->booted, unit, NOP_NOWHERE);
    for (Units **link = &warden->waiting, *entry; (entry = *link);) {
        if (entry->first != unit) {
            link = &entry->next;
            continue;
        }
        send_word(entry->waiter, unit << 8);
        *link = entry->next;
        free(entry);
    }
}

static void note_finished(Warden *warden, const SpawnRequest *request) {
    int slot = nop_thread_of(request->reply);
    if (!request->amount)
        warden->other_threads--;
    else if (warden->serials[slot] == request->amount)
        release(warden, slot);
}

// Reports know a warden by this name.
static __attribute__((noinline)) _Noreturn void serve_spawn_requests(Warden *warden) {
    for (;;) {
        SpawnRequest request = {0};
        __nop_receive_request(&request);
        switch (request.kind) {
        case FIND: find_warden(warden, &request); break;
        case BOOTED: note_booted(warden, unit_number(request.reply)); break;
        case START: send_word(request.reply, start(warden, &request)); break;
        case FINISHED: note_finished(warden, &request);
        }
    }
}

// Inline, since the new thread's region may hold the caller's variables: after the first word, only the stack
// is safe to use.
static inline __attribute__((always_inline)) nop_address start_warden(nop_word low, nop_word high,
                                                                      nop_address first_warden) {
    nop_address warden = __nop_start(0, END_OF_ROM, __nop_child_entry(), low, high, NOP_NOWHERE);
    nop_connect(PORT, warden);
    nop_send(PORT, -low);
    nop_send(PORT, first_warden);
    nop_end(PORT);
    return warden;
}

nop_address __nop_start_warden(nop_word low, nop_word high) {
    return start_warden(low, high, NOP_NOWHERE);
}

// Only START can put the ROM back within the code limits. The new thread gets all but this one's stack.
void __nop_hand_over(nop_address first_warden) {
    enum { LAST_WORDS = 16 };
    nop_word low = __nop_image_words();
    start_warden(low, low + (nop_word)(POOL_OFFSET + __nop_ldax(-LAST_WORDS)), first_warden);
    __nop_stop();
}

void __nop_run_warden(nop_word data_start) {
    nop_address first_warden = __nop_in(0);
    __nop_inmore(0);
    // START takes the lowest free slot, so it takes two to come back to slot 0, where the others expect a
    // warden.
    if (first_warden != NOP_NOWHERE && nop_thread_of(nop_self(0))) __nop_hand_over(first_warden);
    Warden warden = {.data_start = data_start};
    if (first_warden == NOP_NOWHERE)
        warden.other_threads = nop_thread_of(nop_self(0));
    else
        __nop_send_request(first_warden, &(SpawnRequest){.kind = BOOTED});
    serve_spawn_requests(&warden);
}
