#include "random_machine.h"

#include "isa/opcodes.h"
#include "rng.h"
#include "sim/machine/io/config.h"
#include "toolchain/asm/assembler.h"

enum {
    USED_PORTS = 3,
    VARIABLES = 6,
    STACK_WORDS = 14,
    TWIN_WORDS = 512,
    TWINS = 15,
    TWIN_START = 0x2000,
    MAX_DEPTH = 2
};

// Between statements, a body's stack holds just one word, into which it mixes all that it sees.
typedef struct Writer {
    Rng rng;
    Buffer text;
    const NetworkSetup *setup;
    unsigned body, bodies; // body 0 is the booted thread's
    unsigned labels, twins;
    uint32_t recklessness; // one statement in this many may well end its thread
} Writer;

#define EMIT(writer, ...) buffer_printf(&(writer)->text, __VA_ARGS__)

static uint32_t below(Writer *writer, uint32_t limit) {
    return rng_below(&writer->rng, limit);
}

static void emit_variable(Writer *writer, unsigned number) {
    EMIT(writer, " (%%data%u - %%body%u - 64 + %u) ", writer->body, writer->body, number);
}

static void emit_destination(Writer *writer) {
    uint32_t unit = below(writer, 3) ? 0 : below(writer, UNITS),
             slot = below(writer, 2) ? 0 : below(writer, writer->bodies + 1);
    uint32_t port = slot % SLOTS * PORTS + below(writer, USED_PORTS), local = unit * SLOTS * PORTS + port;
    uint32_t kind = below(writer, writer->setup->topology ? 24 : 12);
    if (kind < 6)
        EMIT(writer, " 0 PORT -256 AND %u OR ", port);
    else if (kind < 10)
        EMIT(writer, " %u ", local);
    else if (kind < 12)
        EMIT(writer, " %u ", below(writer, 2) ? 0x400 + below(writer, 4) : below(writer, 0x3000));
    else if (kind < 16)
        EMIT(writer, " %u ", (ROUTE_LINK + below(writer, LINKS)) << ROUTE_SHIFT | local);
    else
        EMIT(writer, " %u ",
             (FIRST_ID + below(writer, setup_processors(writer->setup) + 1)) << ROUTE_SHIFT | local);
}

static void compute(Writer *writer) {
    static const char *const steps[] = {
        "ADD",
        "SUB",
        "XOR",
        "MUL 1 ADD",
        "COMBINE",
        "SWAP",
        "1 OR UDIV XOR",
        "1 OR SDIV ADD",
        "1 LDX EXCH LEFT",
        "DUP RIGHT",
        "1 LDX SLESS ADD",
        "1 LDX AND COUNT ADD",
        "1 LDX OR LOG2 SUB",
        "EXCH POP -2 LDX ADD",
        "-1 LDAX LD ADD ADD",
        "1 LDAX ST -1 POPN XOR",
        "THRCYC ADD ADD",
        "POP -2 POPN ADD ADD",
        "0 LDAX LDINC XOR ADD",
        "POP -64 LDC XOR",
    };
    for (uint32_t count = 1 + below(writer, 4); count; count--) {
        Word operand = below(writer, 2) ? rng_word(&writer->rng) : below(writer, 40);
        EMIT(writer, " %u %s ", operand, steps[below(writer, COUNT_OF(steps))]);
    }
}

static void look(Writer *writer) {
    static const char *const sights[] = {"NOW", "CYCLES", "THREADS", "1 PORT", "1 GETPORT"};
    EMIT(writer, " 31 MUL %s ADD ", sights[below(writer, COUNT_OF(sights))]);
}

static void print(Writer *writer) {
    static const char *const endings[] = {"9 OUTEND", "9 OUTPAUSE", "10 9 OUT 9 OUTEND"};
    EMIT(writer, " 0x401 9 SETPORT DUP 9 OUT %s ", endings[below(writer, COUNT_OF(endings))]);
}

static void send(Writer *writer) {
    uint32_t port = 4 + below(writer, 3), ending = below(writer, 8);
    emit_destination(writer);
    EMIT(writer, "%u SETPORT ", port);
    // Mostly it waits only briefly for room, so that threads outlive a receiver that does not read.
    unsigned room = writer->labels++, done = writer->labels++;
    if (below(writer, 4))
        EMIT(writer, "EVCLEAR @l%u %u EVOUT NOW 90 ADD WAITTMO @l%u UJP ", room, port, done);
    EMIT(writer, "l%u: ", room);
    for (uint32_t words = below(writer, below(writer, 4) ? 3 : 9); words; words--)
        EMIT(writer, "DUP %u OUT ", port);
    if (ending) EMIT(writer, "%u %s ", port, ending < 3 ? "OUTPAUSE" : "OUTEND");
    EMIT(writer, "l%u: ", done);
}

// Takes whatever comes to the used ports until nothing has come for a while.
static void receive(Writer *writer) {
    unsigned again = writer->labels, done = again + 1, first = again + 2;
    writer->labels += 2 + USED_PORTS;
    EMIT(writer, " EVCLEAR ");
    for (unsigned port = 0; port < USED_PORTS; port++)
        EMIT(writer, "@l%u %u %s ", first + port, port, below(writer, 8) ? "EVIN" : "EVEND");
    EMIT(writer, "l%u: NOW %u ADD WAITTMO @l%u UJP ", again, below(writer, 200), done);
    for (unsigned port = 0; port < USED_PORTS; port++)
        EMIT(writer, "l%u: NOW XOR %u INMORE @l%u FJP %u IN ADD @l%u UJP ", first + port, port,
             below(writer, 2) ? again : done, port, again);
    EMIT(writer, "l%u: ", done);
}

// Waits in IN, as simple programs do, for a word that a new thread of this unit sends.
static void meet(Writer *writer) {
    unsigned partner = writer->labels++, done = writer->labels++;
    uint32_t data = TWIN_START + writer->twins++ % TWINS * TWIN_WORDS;
    EMIT(writer, " THREADS @l%u FJP 0 0x4000 %%l%u %u %u 0xC00 START POP ", done, partner, data,
         data + TWIN_WORDS);
    EMIT(writer, "3 IN ADD 3 IN XOR 3 INMORE ADD NOW ADD @l%u UJP l%u: 0 PORT -256 AND 3 OR 1 SETPORT NOW",
         done, partner);
    compute(writer);
    EMIT(writer, "DUP 1 OUT");
    if (below(writer, 2)) compute(writer);
    EMIT(writer, " 1 OUT 1 OUTEND STOP l%u: ", done);
}

static void configure(Writer *writer) {
    uint32_t command = below(writer, 10), first = FIRST_ID + below(writer, 8);
    EMIT(writer, " 0x800 8 SETPORT ");
    if (command < 6) {
        EMIT(writer, command < 3 ? "3 8 OUT" : "2 8 OUT %u 8 OUT", below(writer, 3));
        emit_destination(writer);
    } else if (command < 8) {
        uint32_t last = first + below(writer, 4);
        EMIT(writer, "1 8 OUT %u 8 OUT %u 8 OUT %d ", first, last, (int)below(writer, 6) - 1);
    } else {
        EMIT(writer, "%u 8 OUT %u ", below(writer, 3) ? 0 : 4, first);
    }
    EMIT(writer, "8 OUT 8 %s ", below(writer, 10) ? "OUTEND" : "OUTPAUSE");
}

// One of the simulator's services, now and then with too few or too many words.
static void use_service(Writer *writer) {
    static const struct {
        const char *words; // after the reply's port, if there is one
        bool replies;
    } services[] = {{"", true},
                    {"", true},
                    {"3 8 OUT 0xA6968 8 OUT", false},
                    {"2 8 OUT 0 8 OUT 9 8 OUT", true},
                    {"2 8 OUT DUP 8 OUT", false},
                    {"", false},
                    {"", true}};
    uint32_t number = below(writer, COUNT_OF(services));
    EMIT(writer, " 0x800 8 SETPORT %u 8 OUT ", COMMAND_ARGUMENTS + number);
    if (services[number].replies) {
        emit_destination(writer);
        EMIT(writer, " 8 OUT ");
    }
    if (below(writer, 12)) EMIT(writer, "%s", services[number].words);
    EMIT(writer, " %s 8 OUTEND ", below(writer, 12) ? "" : "DUP 8 OUT");
}

// Rewrites the word `n ADD NOP NOP`, just ahead or on the next time round.
static void patch(Writer *writer) {
    unsigned site = writer->labels++;
    bool site_first = below(writer, 2);
    if (site_first) EMIT(writer, " l%u: 1 ADD NOP NOP ", site);
    EMIT(writer, " DUP 63 AND %u OR (%%l%u - %%body%u - 64) ST ",
         (Word)OP_NOP << 24 | OP_NOP << 16 | OP_XOR << 8, site, writer->body);
    if (!site_first) EMIT(writer, " l%u: 1 ADD NOP NOP ", site);
}

static void emit_start(Writer *writer, unsigned body, bool twin) {
    unsigned done = writer->labels++;
    uint32_t data = TWIN_START + writer->twins % TWINS * TWIN_WORDS;
    writer->twins += twin;
    if (below(writer, 16)) EMIT(writer, " THREADS @l%u FJP ", done);
    EMIT(writer, " %%body%u %%end%u 0 ", body, body);
    if (twin)
        EMIT(writer, "%u %u", data, data + TWIN_WORDS);
    else
        EMIT(writer, "%%body%u %%end%u", body, body);
    if (below(writer, 3))
        emit_destination(writer);
    else
        EMIT(writer, " 0xC00 ");
    EMIT(writer, "START ADD l%u: ", done);
}

static void take_a_risk(Writer *writer) {
    static const char *const risks[] = {"0 IN ADD",
                                        "1 INMORE ADD",
                                        "WAIT",
                                        "DUP 3 AND UDIV ADD",
                                        "DUP 32 AND PORT ADD",
                                        "DUP 1 AND POPN",
                                        "DUP 0x7FFF AND LD ADD",
                                        "DUP 7 AND UJP",
                                        "STOP",
                                        "1 -3 UJP",
                                        "DUP 0xFFFF AND JUMP"};
    if (below(writer, 3)) {
        EMIT(writer, " %s ", risks[below(writer, COUNT_OF(risks))]);
        return;
    }
    for (uint32_t count = 1 + below(writer, 12); count; count--) EMIT(writer, " .op=%u ", below(writer, 256));
}

static void statements(Writer *writer, unsigned depth, uint32_t count);

static void loop(Writer *writer, unsigned depth) {
    unsigned top = writer->labels++;
    bool hot = !below(writer, 3);
    EMIT(writer, " %u", 1 + below(writer, hot ? 300 : 5));
    emit_variable(writer, depth);
    EMIT(writer, "ST l%u: ", top);
    if (hot)
        (below(writer, 4) ? compute : patch)(writer);
    else
        statements(writer, depth + 1, 1 + below(writer, 3));
    emit_variable(writer, depth);
    EMIT(writer, "DECLD ZERO @l%u FJP ", top);
}

static void statements(Writer *writer, unsigned depth, uint32_t count) {
    static void (*const kinds[])(Writer *) = {compute, look,    look,    print,     send,  send,       send,
                                              receive, receive, receive, configure, patch, use_service};
    for (; count; count--) {
        uint32_t kind = below(writer, COUNT_OF(kinds) + 4);
        if (!below(writer, writer->recklessness))
            take_a_risk(writer);
        else if (kind < COUNT_OF(kinds))
            kinds[kind](writer);
        else if (kind == COUNT_OF(kinds) && depth == 0 && writer->body == 0)
            emit_start(writer, 1 + below(writer, writer->bodies), true);
        else if (kind == COUNT_OF(kinds) + 1 && writer->body == 0)
            meet(writer);
        else if (depth < MAX_DEPTH)
            loop(writer, depth);
        EMIT(writer, "\n");
    }
}

static void body(Writer *writer) {
    EMIT(writer, "body%u: 0 PORT\n", writer->body);
    if (writer->body == 0) {
        for (unsigned child = 1; child <= writer->bodies; child++)
            emit_start(writer, child, !below(writer, 4));
        // A unit that waits in the ROM gets the program `NOW STOP`, sometimes over a link.
        if (!below(writer, 3))
            EMIT(writer, " %u 7 SETPORT 0 7 OUT %u 7 OUT 7 OUTEND\n", below(writer, 24) * SLOTS * PORTS,
                 OP_STOP << 8 | OP_NOW);
    }
    if (writer->body == 0 && below(writer, 2)) meet(writer);
    statements(writer, 0, 3 + below(writer, 8));
    print(writer);
    EMIT(writer, "STOP\ndata%u: .space %d\nend%u:\n", writer->body, VARIABLES + STACK_WORDS, writer->body);
}

static Topology *choose_network(Writer *writer, RandomMachine *machine, Error *error) {
    NetworkSetup *setup = &machine->setup;
    uint32_t width = 1 + below(writer, 4), height = 1 + below(writer, 3);
    setup->latency = 1 + below(writer, below(writer, 2) ? 3 : 40);
    setup->bare = !below(writer, 6);
    if (setup->boot == BOOT_FIRST && below(writer, 2)) setup->boot = BOOT_PROCESSORS;
    machine->is_torus = !below(writer, 3);
    return (machine->is_torus ? topology_torus : topology_mesh)(width, height, error);
}

bool random_machine(uint64_t seed, bool network, RandomMachine *machine, Error *error) {
    NetworkSetup *setup = &machine->setup;
    Writer writer = {.rng = {seed}, .setup = setup};
    *machine = (RandomMachine){.setup = {.latency = DEFAULT_LATENCY, .image = &machine->image}};
    setup->boot = (Boot)below(&writer, BOOT_UNITS + 1);
    setup->max_ticks = below(&writer, 4) ? 40000 : below(&writer, 15000);
    if (network) setup->topology = machine->topology = choose_network(&writer, machine, error);
    if (network && !setup->topology) return false;
    writer.bodies = 1 + below(&writer, network ? 4 : SLOTS);
    writer.recklessness = 8 + below(&writer, 60);
    for (writer.body = 0; writer.body <= writer.bodies; writer.body++) body(&writer);
    Assembly assembly = {0};
    bool done = assemble_text("random.s", writer.text.data, writer.text.size, NULL, &assembly, error);
    machine->image = assembly.image;
    symbols_free(assembly.symbols);
    buffer_free(&writer.text);
    return done;
}

void random_machine_free(RandomMachine *machine) {
    if (machine->topology) topology_free(machine->topology);
    image_free(&machine->image);
}
