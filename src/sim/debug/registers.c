#include "sim/debug/registers.h"

#include <strings.h>

const char *register_name(Register which) {
    static const char *const names[REGISTERS] = {"ip",  "sp",  "lc0", "lc1", "ld0",
                                                 "ld1", "exc", "cp",  "dp",  "cycles"};
    return names[which];
}

Register register_named(const char *name) {
    if (strcasecmp(name, "pc") == 0) return REGISTER_IP;
    Register which = 0;
    while (which < REGISTERS && strcasecmp(name, register_name(which)) != 0) which++;
    return which;
}

static Word *register_cell(Thread *thread, Register which) {
    Word *const cells[REGISTER_CP] = {&thread->ip,
                                      &thread->sp,
                                      &thread->lc0,
                                      &thread->lc1,
                                      &thread->ld0,
                                      &thread->ld1,
                                      &thread->exception.destination};
    return cells[which];
}

uint64_t register_read(const Thread *thread, Register which) {
    if (which == REGISTER_CP) return thread->lc0 + POOL_OFFSET;
    if (which == REGISTER_DP) return thread->ld0 + POOL_OFFSET;
    return which == REGISTER_CYCLES ? thread->cycles : *register_cell((Thread *)thread, which);
}

void word_append(Buffer *text, Word word) {
    enum { LARGEST_DECIMAL = 99999 };
    int32_t number = (int32_t)word;
    if (number >= -LARGEST_DECIMAL && number <= LARGEST_DECIMAL)
        buffer_printf(text, "%d", number);
    else
        buffer_printf(text, "0x%x", word);
}

bool change_check(const Network *network, Change change, Error *error) {
    if (change.in_memory)
        return change.where < ROM_START || FAIL(error, "word 0x%04x is in the ROM", change.where);
    if (change.where >= REGISTER_CP) return FAIL(error, "$%s can only be read", register_name(change.where));
    Thread after = *thread_id_find(network, change.thread); // only its registers are looked at
    if (after.state != THREAD_RUNNING)
        return FAIL(error, "the thread has stopped; reverse-stepi goes back to before that");
    *register_cell(&after, change.where) = change.value;
    if (after.lc0 > after.lc1 || after.lc1 > MEMORY_WORDS)
        return FAIL(error, "the code limits must keep lc0 <= lc1 <= 0x%x", MEMORY_WORDS);
    if (after.ld0 > after.sp || after.sp > after.ld1 || after.ld1 > ROM_START)
        return FAIL(error, "the stack must keep ld0 <= sp <= ld1 <= 0x%x", ROM_START);
    return true;
}

void change_apply(Network *network, Change change) {
    Processor *processor = network_processor(network, change.thread.processor);
    if (change.in_memory) {
        processor_store(processor, change.thread.index / SLOTS, change.where,
                        change.value); // else the run ends
        return;
    }
    *register_cell(processor_thread(processor, change.thread.index), change.where) = change.value;
    unit_forget_code(&processor->units[change.thread.index / SLOTS]);
}
