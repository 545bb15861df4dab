// How much stack the program needs. Without recursion that is known, and start-up sets it aside. With it,
// one function in each cycle of calls checks that there is room to reach the next such check.
#include "toolchain/wasm/program.h"

enum { RECURSION_WORDS = 512, SECOND_STACK_WORDS = 256 }; // set aside unless the user says how much

// Depth first. A call to a function on the path closes a cycle, and that function will check.
static void find_checks(Compiled *function) {
    function->checks |= function->on_path;
    if (function->visited) return;
    function->visited = function->on_path = true;
    EACH(call, function->calls) find_checks(call->callee);
    function->on_path = false;
}

static uint64_t find_need(Compiled *function) {
    if (function->need) return function->need;
    uint64_t need = function->depth;
    EACH(call, function->calls) {
        uint64_t reach = call->depth +
                         (call->callee->checks ? call->callee->parameter_words + 1 : find_need(call->callee));
        if (reach > need) need = reach;
    }
    return function->need = need;
}

// The second thread shares the translator's variables with the first, and so must leave them alone.
static void check_thread(const Program *program, Compiled *function) {
    if (function->is_on_thread) return;
    function->is_on_thread = true;
    const char *problem = function->checks                  ? "is recursive"
                          : function->function->moves_stack ? "has a frame of varying size"
                          : function->writes_high           ? "has a 64-bit result"
                                                            : NULL;
    if (problem)
        context_fail(program->context, "%s: __nop_thread cannot use %s, which %s", program->module->path,
                     function->label, problem);
    EACH(call, function->calls) check_thread(program, call->callee);
}

void size_stacks(Program *program) {
    uint64_t need = 0, reserve = 0;
    EACH(function, program->functions) find_checks(*function);
    EACH(function, program->functions) {
        uint64_t own = find_need(*function);
        if (own > need) need = own;
        if ((*function)->checks && own > reserve) reserve = own;
    }
    uint64_t asked = ((uint64_t)program->input->stack_bytes + 3) / 4;
    need += SPARE_STACK_WORDS + (asked || !reserve ? 0 : RECURSION_WORDS + reserve);
    program->stack_words = asked > need ? asked : need;
    program->reserve_words = reserve + SPARE_STACK_WORDS;
    if (program->uses_thread_entry) {
        check_thread(program, program_compiled(program, program->thread->source));
        program->thread_words = program->thread->need + SPARE_STACK_WORDS;
    }
    if (program->uses_second_stack)
        program->second_stack_words = asked ? (asked + 3) / 4 * 4 : SECOND_STACK_WORDS;
}
