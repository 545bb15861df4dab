#include "random_traffic.h"

#include "isa/opcodes.h"
#include "rng.h"
#include "sim/machine/switch/fast_path.h"
#include "toolchain/asm/assembler.h"

enum {
    POOL_WORDS = 4,
    ROUNDS = 0x2000, // the index of a variable
    GATHER_PORT = 1,
    STREAM_PORT = 2,
    CHILD_PORT = 3,
    FIRST_OUTPUT = 8,
    TICKS = 12000,
};

// Between statements the stack holds one word, into which the program mixes all that it sees.
typedef struct Writer {
    Rng rng;
    Buffer text;
    const NetworkSetup *setup;
    unsigned labels;
    bool restarts;
} Writer;

#define EMIT(writer, ...) buffer_printf(&(writer)->text, __VA_ARGS__)

static uint32_t below(Writer *writer, uint32_t limit) {
    return rng_below(&writer->rng, limit);
}

// Private instructions: a few, or a loop whose length differs among the units.
static void dawdle(Writer *writer) {
    for (uint32_t count = below(writer, 4); count; count--) EMIT(writer, " NOP ");
    if (below(writer, 3)) return;
    unsigned top = writer->labels++;
    EMIT(writer, " DUP 0 %u RIGHT %u AND 1 ADD l%u: 1 SUB DUP ZERO @l%u FJP POP ", 8 + below(writer, 4),
         below(writer, 2) ? 1 : 7, top, top);
}

static void send_words(Writer *writer, unsigned port, uint32_t count) {
    bool hurries = below(writer, 2);
    for (; count; count--) {
        EMIT(writer, " 1 ADD DUP %u OUT ", port);
        if (!hurries) dawdle(writer);
        if (!below(writer, 24)) EMIT(writer, " %u OUTPAUSE ", port);
    }
    EMIT(writer, " %u OUTEND %s\n", port, below(writer, 2) ? "NOW XOR" : "");
}

static void receive_message(Writer *writer, unsigned port) {
    unsigned top = writer->labels++, done = writer->labels++;
    EMIT(writer, " 31 MUL l%u: %u INMORE @l%u FJP ", top, port, done);
    dawdle(writer);
    EMIT(writer, " %u IN ADD 31 MUL ", port);
    dawdle(writer);
    EMIT(writer, " @l%u UJP l%u: %s\n", top, done, below(writer, 3) ? "" : "NOW XOR");
}

// Every unit sends to the same port of its neighbours, and of another unit if there is one. What comes first
// decides.
static void gather(Writer *writer) {
    unsigned messages = 0;
    if (writer->setup->boot == BOOT_UNITS) {
        EMIT(writer, " 0 PORT 0x300 AND 0x100 XOR %u OR %u SETPORT ", GATHER_PORT, FIRST_OUTPUT + LINKS);
        messages++;
    }
    uint32_t local_after = messages ? below(writer, LINKS) : LINKS;
    for (unsigned link = 0; link < LINKS; link++) {
        if (below(writer, 3)) {
            EMIT(writer, " 0 PORT 0x300 AND %u OR %u SETPORT ",
                 (ROUTE_LINK + link) << ROUTE_SHIFT | GATHER_PORT, FIRST_OUTPUT + link);
            send_words(writer, FIRST_OUTPUT + link, below(writer, 1 + writer->setup->latency / 8));
            messages++;
        }
        if (link != local_after) continue;
        for (uint32_t count = below(writer, writer->setup->latency + 1); count; count--)
            EMIT(writer, " NOP ");
        send_words(writer, FIRST_OUTPUT + LINKS, 0);
    }
    for (dawdle(writer); messages; messages--) receive_message(writer, GATHER_PORT);
}

// Half of the units send a long message to the other half: to another processor by its id, or to the unit
// beside them.
static void stream(Writer *writer) {
    unsigned reader = writer->labels++, done = writer->labels++;
    uint32_t count = setup_processors(writer->setup);
    bool is_local = writer->setup->boot == BOOT_UNITS && below(writer, 2);
    EMIT(writer, " 0 PORT %u AND %s @l%u FJP ", is_local ? SLOTS * PORTS : 1u << ROUTE_SHIFT,
         below(writer, 2) ? "ZERO" : "", reader);
    if (is_local)
        EMIT(writer, " 0 PORT 0x100 XOR ");
    else
        EMIT(writer, " 0 PORT %u ADD %u UDIV EXCH POP %u ADD ",
             (count - FIRST_ID % count + 1 + 2 * below(writer, count / 2)) << ROUTE_SHIFT,
             count << ROUTE_SHIFT, FIRST_ID << ROUTE_SHIFT);
    EMIT(writer, " %u OR %u SETPORT ", STREAM_PORT, FIRST_OUTPUT + LINKS + 1);
    send_words(writer, FIRST_OUTPUT + LINKS + 1, below(writer, below(writer, 2) ? 6 : 24));
    EMIT(writer, " @l%u UJP l%u: ", done, reader);
    dawdle(writer);
    // Ending the run here catches other paths on their way through this processor.
    if (!below(writer, 10)) EMIT(writer, " 0x800 0 SETPORT 4 0 OUT 0 0 OUT %u IN ADD 0 OUTEND ", STREAM_PORT);
    receive_message(writer, STREAM_PORT);
    EMIT(writer, " l%u: ", done);
}

static void use_constant(Writer *writer) {
    EMIT(writer, " (%%pool - 64 + %u) LDC XOR ", below(writer, POOL_WORDS));
}

// A thread that answers and stops: one that leaves the image alone, one that changes a constant, or one whose
// code lies in its parent's data. It takes a while, so that both threads are ready.
static void ask_child(Writer *writer) {
    unsigned child = writer->labels++, done = writer->labels++;
    uint32_t kind = below(writer, 8);
    if (kind == 0) {
        EMIT(writer, " %u (0x3000 - 64 - %s) ST 0x3000 0x3001 0 0x3001 0x3010 %u PORT START POP ",
             OP_STOP << 8 | OP_NOW, writer->restarts ? "%end" : "0", CHILD_PORT);
        receive_message(writer, CHILD_PORT);
        return;
    }
    EMIT(writer, " 0 %%end %%l%u %s 0x3100 %u PORT START POP ", child, kind == 1 ? "0" : "0x3080",
         CHILD_PORT);
    if (below(writer, 2)) gather(writer);
    receive_message(writer, CHILD_PORT);
    EMIT(writer, " @l%u UJP l%u: NOW ", done, child);
    for (uint32_t count = below(writer, 12); count; count--) dawdle(writer);
    EMIT(writer, " %s STOP l%u: ", kind == 1 ? "(%pool - 64) ST" : "", done);
}

static void start_up(Writer *writer) {
    if (!below(writer, 6)) EMIT(writer, " 0 PORT (%%pool - 63) ST ");
    if (!below(writer, 6)) {
        for (unsigned count = 0; count < 2 * MAX_PATCHES; count++) EMIT(writer, " 1 ");
        EMIT(writer, " NOW %u POPN ", 2 * MAX_PATCHES + 1);
    }
    if (writer->restarts)
        EMIT(writer, " 0 %%end %%relay %%end 0x3f00 0xC00 START STOP relay: 0 %%end %%body %%end 0x3e00 "
                     "0xC00 START STOP\n");
    EMIT(writer, " body: 0 PORT\n");
}

// Gives the tick at which the traffic begins: sometimes just before the lower half of the tick wraps round.
static uint64_t sleep_first(Writer *writer) {
    if (below(writer, 3)) return 0;
    Word wake = (Word)0 - below(writer, 600);
    EMIT(writer, " 0x60000000 WAITTMO 0xC0000000 WAITTMO %u WAITTMO\n", wake - 1);
    return wake - 1;
}

static void rounds(Writer *writer) {
    static void (*const kinds[])(Writer *) = {gather, gather, gather,       stream,
                                              stream, stream, use_constant, ask_child};
    EMIT(writer, " %u %u ST round: ", 2 + below(writer, 6), ROUNDS);
    for (uint32_t count = 2 + below(writer, 4); count; count--) kinds[below(writer, COUNT_OF(kinds))](writer);
    use_constant(writer);
    EMIT(writer, " %u DECLD ZERO @round FJP NOW XOR 0x401 0 SETPORT DUP 0 OUT 0 OUTEND ", ROUNDS);
    if (!below(writer, 4)) EMIT(writer, " 0x800 0 SETPORT 4 0 OUT DUP 0 OUT 0 OUTEND ");
    EMIT(writer, " STOP pool: .word 1, 2, 3, 4\nend:\n");
}

bool random_traffic(uint64_t seed, RandomMachine *machine, Error *error) {
    NetworkSetup *setup = &machine->setup;
    Writer writer = {.rng = {seed}, .setup = setup};
    *machine = (RandomMachine){.is_torus = true, .setup.image = &machine->image};
    uint32_t width = 2 + 2 * below(&writer, 2), height = 1 + below(&writer, 3);
    setup->topology = machine->topology = topology_torus(width, height, error);
    if (!setup->topology) return false;
    setup->latency = 1 + below(&writer, below(&writer, 2) ? 4 : 24);
    setup->boot = below(&writer, 2) ? BOOT_UNITS : BOOT_PROCESSORS;
    writer.restarts = below(&writer, 4);
    start_up(&writer);
    uint64_t start = sleep_first(&writer);
    rounds(&writer);
    Assembly assembly = {0};
    bool done = assemble_text("random.s", writer.text.data, writer.text.size, NULL, &assembly, error);
    machine->image = assembly.image;
    symbols_free(assembly.symbols);
    buffer_free(&writer.text);
    setup->max_ticks = later(start, ROM_LOOP_LENGTH * (uint64_t)machine->image.count) +
                       (below(&writer, 3) ? TICKS : below(&writer, 1500));
    return done;
}
