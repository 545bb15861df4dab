// The server that knows every process: it chooses their units, and tells parents and pipes of their ends.
#include <stdlib.h>

#include "ipc.h"

enum {
    MOST_PROCESSES = 800, // what this unit has memory for
    SHELL_ID = 1,
    NOBODY = 0,
    CANDIDATES = 8 // units that are compared for each start
};

typedef struct Entry {
    ProcessInfo info;
    nop_word partners[PIPES]; // the process that has the other end of each of its pipes, or NOBODY
    nop_address waiter;       // where its parent waits for it, or 0
    int16_t status;           // RUNNING until it has ended
    uint16_t refusals;        // by units that had no room for it
} Entry;

enum { RUNNING = -1, MOST_REFUSALS = 1024 };

static Entry *table, *table_end; // in order of id
static nop_word unit_count, last_id, next_unit;

// Ended processes keep their entries until they are waited for, so there are more entries than threads.
static nop_word capacity(nop_word units) {
    return units < MOST_PROCESSES / (2 * NOP_THREADS) ? units * 2 * NOP_THREADS : MOST_PROCESSES;
}

nop_word placement_heap_bytes(nop_word units) {
    return (capacity(units) + 2) * sizeof(Entry);
}

static Entry *find(nop_word id) {
    for (Entry *entry = table; entry < table_end; entry++)
        if (entry->info.id == id) return entry;
    return NULL;
}

// Forgets the processes that have ended and that nobody is left to wait for.
static void sweep(void) {
    Entry *kept = table;
    for (Entry *entry = table; entry < table_end; entry++) {
        if (entry->status != RUNNING && entry->info.parent == NOBODY) continue;
        if (kept != entry) *kept = *entry;
        kept++;
    }
    table_end = kept;
}

// The least loaded of the next few units. The choice moves on through the whole network.
static nop_word choose_unit(void) {
    nop_word loads[CANDIDATES] = {0}, best = 0;
    for (Entry *entry = table; entry < table_end; entry++) {
        nop_word distance = (entry->info.unit + unit_count - next_unit) % unit_count;
        if (entry->status == RUNNING && distance < CANDIDATES) loads[distance]++;
    }
    for (nop_word distance = 1; distance < CANDIDATES && distance < unit_count; distance++)
        if (loads[distance] < loads[best]) best = distance;
    nop_word unit = (next_unit + best) % unit_count;
    next_unit = (unit + 1) % unit_count;
    return unit;
}

static void offer_unit(const Entry *entry, nop_address to) {
    ipc_reply_with(to, (int32_t)entry->info.id, &entry->info.unit, sizeof(nop_word));
}

static void place(const Message *request) {
    if (table_end == table + capacity(unit_count)) {
        ipc_reply(request->reply, OS_FULL);
        return;
    }
    nop_word parent = request->id;
    Entry entry = {.info = {++last_id, parent, choose_unit(), request->launch.file.number},
                   .status = RUNNING};
    for (int side = 0; side < PIPES; side++) {
        os_stream stream = request->launch.streams[side];
        Entry *owner = stream.server ? find(stream.id / PIPES) : NULL;
        if (!stream.server && stream.id) entry.partners[side] = parent;
        if (owner && owner->info.parent == parent && owner->partners[stream.id % PIPES] == parent)
            owner->partners[stream.id % PIPES] = entry.info.id;
    }
    *table_end++ = entry;
    offer_unit(&entry, request->reply);
}

// Gives the status to the parent, which thereby stops waiting for any of its children.
static void deliver(Entry *child, nop_address to) {
    ipc_reply_with(to, (int32_t)child->info.id, &(nop_word){(nop_word)child->status}, sizeof(nop_word));
    for (Entry *entry = table; entry < table_end; entry++)
        if (entry->waiter == to) entry->waiter = 0;
    child->info.parent = NOBODY;
}

static void finish(Entry *ended, int status) {
    nop_word id = ended->info.id;
    ended->status = (int16_t)status;
    for (Entry *entry = table; entry < table_end; entry++) {
        for (nop_word side = 0; side < PIPES; side++)
            if (entry->partners[side] == id && entry->status == RUNNING)
                ipc_send(agent_of(entry->info.unit), CLOSE, 0, pipe_id(entry->info.id, side), 0, NULL, 0);
        if (entry->info.parent == id) entry->info.parent = NOBODY;
    }
    if (ended->waiter) deliver(ended, ended->waiter);
    sweep();
}

static void move(Entry *entry, nop_address reply) {
    if (++entry->refusals < unit_count && entry->refusals < MOST_REFUSALS) {
        entry->info.unit = (entry->info.unit + 1) % unit_count;
        offer_unit(entry, reply);
        return;
    }
    entry->info.parent = NOBODY;
    finish(entry, 0);
    ipc_reply(reply, OS_FULL);
}

static void wait_for_child(const Message *request) {
    bool must_wait = false;
    for (Entry *entry = table; entry < table_end; entry++) {
        if (entry->info.parent != request->id ||
            (request->value && entry->info.id != (nop_word)request->value))
            continue;
        if (entry->status != RUNNING) {
            deliver(entry, request->reply);
            sweep();
            return;
        }
        must_wait = request->kind == WAIT;
        if (must_wait) entry->waiter = request->reply;
    }
    if (!must_wait) ipc_reply(request->reply, 0);
}

static void inspect(const Message *request) {
    for (Entry *entry = table; entry < table_end; entry++) {
        if (entry->info.id <= request->id || entry->status != RUNNING) continue;
        ipc_reply_with(request->reply, 0, &entry->info, sizeof entry->info);
        return;
    }
    ipc_reply(request->reply, OS_NOT_FOUND);
}

static void serve(const Message *request) {
    Entry *entry = request->kind == MOVE || request->kind == ENDED ? find(request->id) : NULL;
    switch (request->kind) {
    case PLACE: place(request); break;
    case MOVE:
        if (entry) move(entry, request->reply);
        break;
    case ENDED:
        if (request->id == SHELL_ID) ipc_send(CONSOLE, HALT, 0, 0, request->value, NULL, 0);
        if (entry) finish(entry, request->value & 0xff);
        break;
    case WAIT:
    case REAP: wait_for_child(request); break;
    case INSPECT: inspect(request); break;
    case COUNT: ipc_reply(request->reply, (int32_t)unit_count); break;
    default: break;
    }
}

void serve_placement(nop_word units) {
    unit_count = units;
    next_unit = PLACEMENT_UNIT + 1;
    table = table_end = malloc(capacity(units) * sizeof *table);
    if (!table) give_up("the placement server has no memory");
    for (Message request;;)
        if (ipc_receive_request(&request)) serve(&request);
}
