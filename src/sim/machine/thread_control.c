#include "sim/machine/thread_control.h"

#include <stddef.h>
#include <string.h>

#include "sim/machine/switch/switch.h"

Thread *thread_start(Processor *processor, unsigned index, const ThreadStart *start) {
    Unit *unit = &processor->units[index / SLOTS];
    Thread *thread = unit->threads[index % SLOTS];
    if (!thread)
        thread = unit->threads[index % SLOTS] = partition_allocate(processor->partition, sizeof *thread);
    if (!thread) return NULL;
    uint64_t cycles = thread->cycles; // belongs to the slot
    memset(thread, 0, offsetof(Thread, ports));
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
    for (unsigned port = 0; port < PORTS; port++)
        thread->ports[port] = (Port){.output = IDLE_SENDER,
                                     .sink = FREE_SINK,
                                     .destination = NOWHERE,
                                     .last_sent = TOKEN_END,
                                     .last_asker = NO_SENDER};
    unit->occupied |= (uint16_t)(1u << index % SLOTS);
    unit_forget_code(unit);
    return thread;
}

static void close_port(Processor *processor, Thread *thread, unsigned number) {
    Port *port = &thread->ports[number];
    port->input_count = port->input_ends = 0;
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
    for (unsigned port = 0; port < PORTS; port++) close_port(processor, thread, port);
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
