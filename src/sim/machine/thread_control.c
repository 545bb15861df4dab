#include "sim/machine/thread_control.h"

#include <stddef.h>
#include <string.h>

#include "sim/machine/switch/switch.h"
#include "sim/machine/unit_memory.h"
#include "support/assert.h"

const Port unused_port = {.output = {.destination = NOWHERE, .sink = NO_SINK, .next = NO_SENDER},
                          .sink = {NO_SENDER, NO_SENDER},
                          .destination = NOWHERE,
                          .last_sent = TOKEN_END,
                          .last_asker = NO_SENDER};

void thread_init_ports(Thread *thread, PartitionState *partition) {
    thread->partition = partition;
    for (unsigned number = 0; number < PORTS; number++) thread->ports[number] = (Port *)&unused_port;
}

Port *thread_add_port(Thread *thread, unsigned number) {
    Port *port = partition_allocate(thread->partition, sizeof *port);
    if (!port) return NULL;
    *port = unused_port;
    thread->used_ports |= 1u << number;
    return thread->ports[number] = port;
}

static Thread *need_thread(Processor *processor, unsigned index) {
    Thread **thread = &processor->units[index / SLOTS].threads[index % SLOTS];
    if (*thread) return *thread;
    *thread = partition_allocate(processor->partition, sizeof **thread);
    if (*thread) thread_init_ports(*thread, processor->partition);
    return *thread;
}

Thread *thread_start(Processor *processor, unsigned index, const ThreadStart *start) {
    Unit *unit = &processor->units[index / SLOTS];
    ASSERT(!(unit->occupied >> index % SLOTS & 1));
    Thread *thread =
        memory_admit(processor, index / SLOTS, start->lc1, start->ld0) ? need_thread(processor, index) : NULL;
    if (!thread) return NULL;
    uint64_t cycles = thread->cycles; // these belong to the slot
    uint32_t used_ports = thread->used_ports;
    memset(thread, 0, offsetof(Thread, partition));
    thread->used_ports = used_ports;
    thread->cycles = cycles;
    thread->index = (uint8_t)index;
    thread->state = THREAD_RUNNING;
    thread->ip = start->ip;
    thread->lc0 = start->lc0;
    thread->lc1 = start->lc1;
    thread->ld0 = start->ld0;
    thread->ld1 = thread->sp = start->ld1;
    thread->exception = IDLE_SENDER;
    thread->exception.destination = start->exc;
    FOR_EACH_BIT (port, used_ports) *thread->ports[port] = unused_port;
    unit->occupied |= (uint16_t)(1u << index % SLOTS);
    unit_forget_code(unit);
    return thread;
}

static void close_port(Processor *processor, Thread *thread, unsigned number) {
    Port *port = thread->ports[number];
    port->input_count = port->input_ends = port->reserved = 0;
    if (port->sink.holder != NO_SENDER) switch_abandon_sink(processor, &port->sink);
    if (port->output.token == TOKEN_NONE && port->last_sent != TOKEN_END) {
        port->output.token = port->last_sent = TOKEN_END;
        switch_list(processor, (unsigned)thread->index * PORTS + number, &port->output);
    }
    if (port->output.token != TOKEN_NONE) thread->leaving++;
}

void thread_stop(Processor *processor, Thread *thread, Cause cause) {
    if (cause == CAUSE_STOP)
        thread->cycles++;
    else
        processor->partition->counters.faults++;
    thread->state = THREAD_STOPPED;
    thread->cause = (uint8_t)cause;
    unit_forget_code(&processor->units[thread_unit(thread)]);
    thread->leaving = 1; // the exception message
    FOR_EACH_BIT (port, thread->used_ports) close_port(processor, thread, port);
    thread->exception.token = TOKEN_WORD;
    thread->exception.value = processor_port_number(processor, thread, 0);
    switch_list(processor, SENDER_EXCEPTION + thread->index, &thread->exception);
}

void thread_sender_done(Processor *processor, Thread *thread) {
    if (--thread->leaving) return;
    thread->state = THREAD_FREE;
    processor->units[thread_unit(thread)].occupied &= (uint16_t) ~(1u << thread_slot(thread));
}

void thread_set_deadline(Processor *processor, Thread *thread, uint64_t deadline) {
    thread->deadline = deadline;
    processor->timed |= 1u << thread->index;
    processor->deadline = earlier(processor->deadline, deadline);
}

void thread_clear_deadline(Processor *processor, const Thread *thread) {
    processor->timed &= ~(1u << thread->index);
    if (thread->deadline > processor->deadline) return;
    processor->deadline = NEVER;
    FOR_EACH_BIT (index, processor->timed)
        processor->deadline = earlier(processor->deadline, processor_thread(processor, index)->deadline);
}

void threads_expire(Processor *processor) {
    FOR_EACH_BIT (index, processor->timed) {
        Thread *thread = processor_thread(processor, index);
        if (thread->deadline <= processor->now) thread_make_ready(processor, thread);
    }
}
