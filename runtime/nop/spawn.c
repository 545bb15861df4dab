// Processes. Each unit in use has a warden, a process that owns the unit's spare memory and starts the
// others. The first warden is started by main, on main's unit. It alone boots further units, so none is
// booted twice. A warden never waits for a particular message: one that stalled in front of it would hold
// links.
#include <nop/platform.h>
#include <stdlib.h>

#include "backlog.h"

enum { PORT = __NOP_LIBRARY_PORT, USUAL_MEMORY = 256, UNIT_BYTES = 1 << 16, MALLOC_OVERHEAD = 32 };

typedef struct SpawnRequest {
    enum {
        FIND,    // to the first warden: answers with the address of the warden of `place`
        BOOTED,  // to the first warden: the sender is a new warden
        START,   // answers with the address of a new process, or nowhere
        FINISHED // the sender needs its memory no longer
    } kind;
    nop_address reply, place;
    nop_word amount; // START: words of memory. FINISHED: the process's serial number.
    nop_address supervisor;
} SpawnRequest;

// What a new process is sent by its parent, followed by the data.
typedef struct Task {
    nop_address first_warden;
    void (*function)(void *);
    size_t size;
} Task;

// Units with consecutive numbers that have wardens, or a process that waits for unit `first` to get one.
typedef struct Units {
    struct Units *next;
    nop_word first, last;
    nop_address waiter;
} Units;

static nop_address first_warden = NOP_NOWHERE, own_warden = NOP_NOWHERE;
static nop_word own_serial;

static inline nop_word unit_number(nop_address address) {
    return address >> 8;
}

// The port is left unconnected, so that a deadlock report does not suspect its last receiver.
static void send_bytes(nop_address to, const void *bytes, size_t size) {
    nop_connect(PORT, to);
    nop_send_message(PORT, bytes, size);
    nop_connect(PORT, NOP_NOWHERE);
}

static void send_word(nop_address to, nop_word word) {
    send_bytes(to, &word, sizeof word);
}

static void send_request(nop_address to, SpawnRequest *request) {
    request->reply = nop_self(PORT);
    send_bytes(to, request, sizeof *request);
}

static nop_address ask(nop_address warden, SpawnRequest *request, int uses_links) {
    send_request(warden, request);
    if (uses_links) __nop_await(PORT);
    nop_address answer = __nop_in(PORT);
    __nop_inmore(PORT);
    return answer;
}

// The wardens

typedef struct Warden {
    nop_word data_start; // its ld0
    nop_word last_serial;
    void *memory[NOP_THREADS]; // of the process that was started in each slot
    nop_word serials[NOP_THREADS];
    Units *booted, *waiting;
} Warden;

static void release(Warden *warden, int slot) {
    free(warden->memory[slot]);
    warden->memory[slot] = NULL;
}

// A process that faults does not say that it has finished. Its memory comes back when its slot is used again,
// or when the unit runs nothing else.
static nop_address start(Warden *warden, const SpawnRequest *request) {
    int own_slot = nop_thread_of(nop_self(0));
    if (nop_free_threads() == NOP_THREADS - 1 - own_slot)
        for (int slot = 0; slot < NOP_THREADS; slot++) release(warden, slot);
    void *memory = nop_free_threads() ? malloc(request->amount * sizeof(nop_word)) : NULL;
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

static __attribute__((noinline)) _Noreturn void serve_spawn_requests(nop_word data_start) {
    Warden warden = {.data_start = data_start};
    for (;;) {
        SpawnRequest request = {0};
        nop_receive_message(0, &request, sizeof request);
        int slot = nop_thread_of(request.reply);
        switch (request.kind) {
        case FIND: find_warden(&warden, &request); break;
        case BOOTED: note_booted(&warden, unit_number(request.reply)); break;
        case START: send_word(request.reply, start(&warden, &request)); break;
        case FINISHED:
            if (warden.serials[slot] == request.amount) release(&warden, slot);
        }
    }
}

// Both ends of a spawn

// The first word is, for a booted unit, the first warden's address; for the first warden, its ld0 negated;
// and for any other process, its serial number.
void __nop_child(unsigned first_word) {
    if (__nop_booted()) {
        send_request(first_word, &(SpawnRequest){.kind = BOOTED});
        serve_spawn_requests(__nop_image_words());
    }
    nop_more(0);
    if ((int)first_word < 0) serve_spawn_requests(-first_word);

    Task task = {0};
    nop_receive_message(PORT, &task, sizeof task);
    void *data = task.size ? malloc(task.size) : NULL;
    nop_receive_message(PORT, data, task.size);
    first_warden = task.first_warden;
    own_warden =
        unit_number(first_warden) == unit_number(nop_self(0)) ? first_warden : unit_number(nop_self(0)) << 8;
    own_serial = first_word;
    if (!task.function) __nop_fail("nop_spawn was given no function");
    task.function(data);
    nop_stop();
}

void __nop_leave(void) {
    if (own_serial) send_request(own_warden, &(SpawnRequest){.kind = FINISHED, .amount = own_serial});
    __nop_stop();
}

// Gives it three quarters of the memory that main has left.
static int start_first_warden(void) {
    nop_word words = __nop_heap_room() / sizeof(nop_word) * 3 / 4;
    void *memory = __nop_booted() && words >= __nop_data_words() ? malloc(words * sizeof(nop_word)) : NULL;
    if (!memory) return 0;
    nop_word low = __nop_word_address(memory, __nop_image_words());
    first_warden = own_warden =
        __nop_start(0, __nop_image_words(), __nop_child_entry(), low, low + words, NOP_NOWHERE);
    send_word(first_warden, -low);
    return 1;
}

nop_address nop_spawn_with(nop_address place, void (*function)(void *), const void *data, size_t size,
                           size_t memory, nop_address supervisor) {
    if (size >= UNIT_BYTES || memory >= UNIT_BYTES) return NOP_NOWHERE;
    if (first_warden == NOP_NOWHERE && !start_first_warden()) return NOP_NOWHERE;
    int processor = nop_processor_of(place);
    if (processor == NOP_THIS_PROCESSOR) place |= nop_unit(nop_processor_of(nop_self(0)), 0);
    if (processor && processor < NOP_FIRST_PROCESSOR) return NOP_NOWHERE;

    int here = nop_processor_of(own_warden);
    int uses_links = nop_processor_of(place) != here || nop_processor_of(first_warden) != here;
    nop_address warden = own_warden;
    if (unit_number(place) != unit_number(warden))
        warden = ask(first_warden, &(SpawnRequest){.kind = FIND, .place = place}, uses_links);
    nop_word words = __nop_data_words() + (size + MALLOC_OVERHEAD + USUAL_MEMORY + memory) / sizeof(nop_word);
    nop_address process =
        ask(warden, &(SpawnRequest){.kind = START, .amount = words, .supervisor = supervisor}, uses_links);
    if (process == NOP_NOWHERE) return process;
    send_bytes(nop_port(process, PORT), &(Task){first_warden, function, size}, sizeof(Task));
    send_bytes(nop_port(process, PORT), data, size);
    return process;
}

nop_address nop_spawn(nop_address place, void (*function)(void *), const void *data, size_t size) {
    return nop_spawn_with(place, function, data, size, 0, NOP_NOWHERE);
}
