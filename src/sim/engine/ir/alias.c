#include "sim/engine/ir/alias.h"

static bool may_touch_slot(const Operation *access, int32_t slot) {
    switch (access->region) {
    case IN_STACK: return access->displacement == 4 * slot;
    case IN_LOW: return false;
    case IN_DATA: return slot >= access->clear;
    default: return true;
    }
}

// The byte after the last that it may reach; without the base if `same_base`.
static int64_t end_of(const Ir *ir, const Operation *access, bool same_base) {
    int64_t base = same_base ? 0 : (int64_t)ir->operations[access->y.value].bits << access->shift;
    return base + access->displacement + access->width;
}

static bool may_alias(const Ir *ir, const Operation *access, const Operation *store) {
    if (store->region == IN_STACK) return may_touch_slot(access, store->displacement / 4);
    if (access->region == IN_STACK) return may_touch_slot(store, access->displacement / 4);
    if (access->region == IN_CODE) return true;
    bool same_base = access->y.value == store->y.value && access->shift == store->shift;
    return access->displacement < end_of(ir, store, same_base) &&
           store->displacement < end_of(ir, access, same_base);
}

static bool exit_may_touch(const Ir *ir, const Exit *exit, const Operation *access) {
    for (unsigned i = 0; access->region != IN_LOW && i < exit->write_count; i++)
        if (may_touch_slot(access, ir->writes[exit->first_write + i].slot)) return true;
    return false;
}

bool is_overwritten(const Ir *ir, Value access, unsigned last) {
    const Operation *operation = &ir->operations[access];
    ASSERT(accesses_memory(operation) && last <= ir->operation_count);
    if (operation->region == IN_CODE && ir->guards.frozen) return false;
    for (unsigned i = access + 1u; i <= last; i++) {
        const Exit *exit = exit_at(ir, i);
        if (exit ? exit_may_touch(ir, exit, operation)
                 : ir->operations[i].kind == DO_STORE && may_alias(ir, operation, &ir->operations[i]))
            return true;
    }
    return false;
}
