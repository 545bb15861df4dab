#include "machine_state.h"

#include "sim/machine/switch/switch.h"

static void mix(MachineState *state, uint64_t value) {
    state->digest = ((state->digest ^ state->digest >> 29) + value) * 0x9E3779B97F4A7C15;
}

static void mix_thread(MachineState *state, const Thread *thread) {
    const uint64_t fields[] = {thread->ip,     thread->sp,    thread->lc0,
                               thread->lc1,    thread->ld0,   thread->ld1,
                               thread->cycles, thread->state, thread->awaited[EVENT_INPUT]};
    for (size_t i = 0; i < COUNT_OF(fields); i++) mix(state, fields[i]);
    for (unsigned number = 0; number < PORTS; number++) {
        const Port *port = thread_port(thread, number);
        mix(state, (uint64_t)port->destination << 32 | (uint64_t)port->sink.holder << 16 | port->input_ends);
        for (unsigned i = 0; i < port->input_count; i++)
            mix(state, port->input[(port->input_first + i) % INPUT_TOKENS]);
    }
}

static void mix_processor(MachineState *state, const Processor *processor) {
    mix(state, (uint64_t)processor->id << 32 | processor->router.count);
    for (const Unit *unit = processor->units; unit < processor->units + UNITS; unit++) {
        const Thread *first = unit->threads[0];
        if (unit_is_dormant(unit) || (first->ip == IDLE_IP && first->cycles == 1 && !unit->ready)) continue;
        mix(state, unit->ready);
        for (uint32_t i = 0; i < MEMORY_WORDS; i++)
            if (unit_load(unit, i)) mix(state, (uint64_t)i << 32 | unit_load(unit, i));
        for (unsigned slot = 0; slot < SLOTS; slot++)
            if (unit->threads[slot]) mix_thread(state, unit->threads[slot]);
    }
    for (unsigned id = 0; id < SENDERS; id++) {
        const Sender *sender = switch_find_sender(processor, id);
        if (!sender || (sender->token == TOKEN_NONE && sender->sink == NO_SINK)) continue;
        mix(state, (uint64_t)(sender->token == TOKEN_WORD ? sender->value : 0) << 32 | (uint64_t)id << 20 |
                       (uint64_t)sender->sink << 8 | sender->token);
        state->in_message |= sender->sink != NO_SINK && id < SENDER_INIT;
    }
}

MachineState machine_state(Network *network) {
    MachineState state = {.tick = network->run.now};
    Counters counters = network_counters(network);
#define X(name, text) mix(&state, counters.name);
    COUNTERS(X)
#undef X
    for (uint32_t index = 0; index < setup_processors(&network->setup); index++)
        if (network_processor(network, index)) mix_processor(&state, network_processor(network, index));
    return state;
}

Settings machine_settings(const RandomMachine *machine, const char *image) {
    Settings settings = settings_default();
    settings.init = image;
    if (machine->topology) {
        settings.shape = machine->is_torus ? SHAPE_TORUS : SHAPE_MESH;
        settings.width = topology_width(machine->topology);
        settings.height = topology_count(machine->topology) / settings.width;
    }
    settings.latency = machine->setup.latency;
    settings.bare = machine->setup.bare;
    settings.boot = machine->setup.boot;
    settings.max_ticks = machine->setup.max_ticks;
    return settings;
}
