#include "sim/machine/processor.h"

#include "sim/machine/switch/fast_path.h"
#include "sim/machine/thread_control.h"
#include "sim/machine/unit_memory.h"

Processor *processor_new(PartitionState *partition, uint32_t index) {
    Processor *processor = partition_allocate(partition, sizeof *processor);
    if (!processor) return NULL;
    processor->partition = partition;
    processor->index = index;
    processor->turn_due = processor->deadline = processor->switch_due = processor->io_due = NEVER;
    processor->router = (Router){.routes = processor->first_routes, .capacity = GRID_ROUTES};
    for (unsigned alarm = 0; alarm < ALARMS; alarm++) processor->alarms[alarm] = NEVER;
    for (unsigned unit = 0; unit < UNITS; unit++) {
        processor->due[unit] = NEVER;
        processor->init[unit].sender = IDLE_SENDER;
    }
    for (unsigned link = 0; link < LINKS; link++)
        processor->links[link] = (Link){.far = IDLE_SENDER, .near = FREE_SINK, .peer = NO_LINK_END};
    processor->config = (ConfigBlock){.reply = IDLE_SENDER, .sink = FREE_SINK};
    return processor;
}

void processor_connect(Processor *processor, unsigned link, LinkEnd peer) {
    processor->links[link].incoming =
        (SignalQueue){.items = processor->links[link].first_ring, .capacity = FIRST_RING};
    processor->links[link].peer = peer;
    processor->links[link].credits = 2 * processor->partition->latency;
}

static Thread *start_in_rom(Processor *processor, unsigned unit) {
    ThreadStart start = {.ip = 4 * ROM_START, .lc1 = MEMORY_WORDS, .ld1 = ROM_START, .exc = NOWHERE};
    return thread_start(processor, unit * SLOTS, &start);
}

bool processor_reset_unit(Processor *processor, unsigned unit, bool boot) {
    Thread *thread = start_in_rom(processor, unit);
    if (!thread) return false;
    processor->unsettled_units |= (uint8_t)(1u << unit);
    thread_make_ready(processor, thread);
    if (!boot) return true;
    Sender *sender = &processor->init[unit].sender;
    sender->destination = unit * SLOTS * PORTS;
    sender->token = TOKEN_WORD;
    sender->value = processor->partition->image->start;
    switch_set_alarm(processor, ALARM_INIT, 0);
    return true;
}

bool processor_rouse_unit(Processor *processor, unsigned unit) {
    Thread *thread = memory_make_private(processor, unit) ? start_in_rom(processor, unit) : NULL;
    if (!thread) return false;
    thread->ip = IDLE_IP;
    thread->sp--; // the 0 that it pushed is what memory holds anyway
    thread->cycles = 1;
    thread->blocked_opcode = OP_IN;
    thread->awaited[EVENT_INPUT] = 1;
    processor->units[unit].cursor = 1;
    return true;
}

bool processor_store(Processor *processor, unsigned unit, uint32_t address, Word value) {
    unit_forget_code(&processor->units[unit]);
    return memory_store(processor, unit, address, value);
}

CodeSite unit_code_site(const Unit *unit, uint32_t ip, uint32_t lc0) {
    CodeSite site = {.ip = ip, .lc0 = lc0};
    for (uint32_t i = 0, address = ip / 4 - 1; i < SITE_WORDS; i++, address++)
        if (address < MEMORY_WORDS) site.words[i] = unit_load(unit, address);
    if (lc0 + 1 < MEMORY_WORDS) site.moved = unit_load(unit, lc0 + 1);
    return site;
}

void processor_pause(const Processor *processor) {
    PartitionState *partition = processor->partition;
    partition->wants_pause = true;
    if (partition->alone) partition->until = earlier(partition->until, processor->now + 1);
}

void processor_halt(Processor *processor, uint8_t status) {
    PartitionState *partition = processor->partition;
    Halt halt = {processor->now, processor->index, status};
    if (halt_precedes(halt, partition->halt)) partition->halt = halt;
    processor->halted = true;
    fast_path_take_back(processor);
    partition->until = earlier(partition->until, processor->now + 1);
}

void processor_report(Processor *processor, Entry entry) {
    entry.tick = processor->now;
    entry.processor = processor->index;
    journal_add(&processor->partition->journal, &entry, NULL);
}

void processor_report_fault(Processor *processor, const Thread *thread) {
    const Word *memory = processor->units[thread_unit(thread)].memory;
    Entry entry = {.tick = processor->now,
                   .processor = processor->index,
                   .sender = (uint16_t)(SENDER_EXCEPTION + thread->index),
                   .kind = ENTRY_FAULT,
                   .reason = thread->cause,
                   .value = words_with_callers(thread) * (Word)sizeof(Word),
                   .site = unit_code_site(processor_unit_of(processor, thread), thread->ip, thread->lc0)};
    journal_add(&processor->partition->journal, &entry, memory + thread->sp);
    processor->partition->unhandled_fault = true;
}

static bool thread_is_waiting(const Processor *processor, const Thread *thread) {
    if (thread->state == THREAD_STOPPED) return true;
    if (thread->state == THREAD_FREE) return false;
    if (thread_is_blocked(processor, thread) && thread->ip != IDLE_IP) return true;
    FOR_EACH_BIT (port, thread->used_ports)
        if (thread->ports[port]->output.token != TOKEN_NONE) return true;
    return false;
}

bool processor_is_waiting(const Processor *processor) {
    for (unsigned index = 0; index < THREADS; index++) {
        const Thread *thread = processor_thread(processor, index);
        if (thread && thread_is_waiting(processor, thread)) return true;
    }
    for (unsigned id = SENDER_LINK; id < SENDERS; id++) {
        const Sender *sender = switch_find_sender(processor, id);
        if (sender && sender->token != TOKEN_NONE) return true;
    }
    return false;
}
