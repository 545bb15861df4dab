// From one unit to all. Each unit passes the kernel on, waits until those that it booted are done, says so to
// the unit that booted it, and becomes its unit's agent.
#include "ipc.h"

// Within a span of this many units, one is booted after the other. To boot thousands at the same moment would
// save a few ticks, but cost the simulator twice the time in cache misses.
enum { IN_TURN = 64 };

// A unit says that it is done with a lone END, on a port for its span. So nothing stalls while its parent is
// busy.
static int done_port(nop_word span) {
    return FIRST_SPARE_PORT + __builtin_ctz(span);
}

// Most of the boot is spent here. A ROM always reads, so this need not go through ipc.h.
static void boot_unit(nop_word unit, nop_word units) {
    nop_connect(IPC_PORT, agent_of(unit));
    nop_send(IPC_PORT, __nop_child_entry());
    // In bursts that fill the ROM's port, so that it blocks less often. Words past the image do no harm.
    for (unsigned i = 0; i < __nop_image_words(); i += 4) {
        nop_word burst[] = {__nop_image_word(i), __nop_image_word(i + 1), __nop_image_word(i + 2),
                            __nop_image_word(i + 3)};
        nop_send(IPC_PORT, burst[0]);
        nop_send(IPC_PORT, burst[1]);
        nop_send(IPC_PORT, burst[2]);
        nop_send(IPC_PORT, burst[3]);
    }
    nop_end(IPC_PORT);
    nop_send(IPC_PORT, units);
    nop_end(IPC_PORT);
}

// Boots the others of the `span` units that begin with this one, by halves: it hands the upper half to that
// half's first unit. `span` is a power of two.
static void boot_span(nop_word span, nop_word units) {
    nop_word own = unit_of(nop_self(0));
    for (nop_word half = span / 2; half; half /= 2) {
        if (own + half >= units) continue;
        boot_unit(own + half, units);
        if (half < IN_TURN) nop_more(done_port(half));
    }
    for (nop_word half = IN_TURN; half < span && own + half < units; half *= 2) nop_more(done_port(half));
}

static _Noreturn void run_server(nop_word units) {
    nop_more(IPC_PORT);
    switch (nop_unit_of(nop_self(0))) {
    case STORE_UNIT: serve_files(units);
    case CONSOLE_UNIT: serve_console();
    default: serve_placement(units);
    }
}

// Where every thread but the first begins. The word is the number of units, except on a processor without an
// id.
void __nop_child(unsigned first_word) {
    if (!__nop_booted()) run_server(first_word);
    if (!nop_processor_of(nop_self(0))) join_network(first_word);
    nop_word units = first_word, own = unit_of(nop_self(0)), span = own & -own;
    boot_span(span, units);
    if (own == CONSOLE_UNIT) start_server(0, units);
    if (own == PLACEMENT_UNIT) start_server(placement_heap_bytes(units), units);
    nop_connect(IPC_PORT, nop_port(agent_of(own - span), done_port(span)));
    nop_end(IPC_PORT);
    serve_unit();
}

void boot_own_processor(int next_id) {
    boot_span(NOP_UNITS, (nop_word)(next_id - NOP_FIRST_PROCESSOR) * NOP_UNITS);
}

int main(void) {
    nop_network network = nop_query();
    if (network.id) {
        boot_span(1U << 31, (nop_word)network.processors * NOP_UNITS);
    } else {
        int next_id = explore(NOP_FIRST_PROCESSOR, -1);
        network.processors = next_id - NOP_FIRST_PROCESSOR;
    }
    start_server(store_heap_bytes(), (nop_word)network.processors * NOP_UNITS);
    serve_unit();
}
