// Where a module's globals and memory lie in the data region.
#include "toolchain/wasm/program.h"

// The value of a global that the linker exports, or 0.
static Word exported_address(const WasmModule *module, const char *name) {
    const WasmExport *found = wasm_find_export(module, name, EXTERNAL_GLOBAL);
    return found ? (Word)module->globals.at[found->index].initial : 0;
}

// The linker's stack goes unused. If it lies before the data, this is its size, else 0.
static Word leading_stack_bytes(const WasmModule *module) {
    enum { USUAL_STACK_BYTES = 1 << 16, MAX_STACK_BYTES = 1 << 28 };
    if (!module->globals.count || !global_is_stack_pointer(module->globals.at)) return 0;
    Word top = (Word)module->globals.at->initial, data_end = exported_address(module, "__data_end");
    EACH(segment, module->segments)
        if (segment->address < top) return 0;
    if (top > MAX_STACK_BYTES) return 0;
    return module->segments.count || (data_end ? data_end >= top : top == USUAL_STACK_BYTES) ? top / 16 * 16
                                                                                             : 0;
}

void place_globals(Program *program) {
    const WasmModule *module = program->module;
    int next = VARIABLE_COUNT - POOL_OFFSET;
    program->global_indices = NEW(program->context, int, module->globals.count);
    for (uint32_t i = 0; i < module->globals.count; i++) {
        const WasmGlobal *global = &module->globals.at[i];
        if (!global->is_mutable || global_is_stack_pointer(global)) continue;
        program->global_indices[i] = next;
        next += (int)type_words(global->type);
        if (next > (module->is_relocated ? READ_TABLE_FIRST : 0))
            context_fail(program->context, "%s: too many mutable globals: the limit is %d words",
                         module->path, POOL_OFFSET - VARIABLE_COUNT);
    }
    program->pool.first = next;
    program->pool.end = module->is_relocated ? READ_TABLE_FIRST : 0;
    program->index_bias = module->is_relocated ? INDEX_BIAS : leading_stack_bytes(module) / 4;
}

// The linker tells where the static data ends. A module that does not gets all the memory that is left.
uint64_t find_static_bytes(const Program *program) {
    enum { MARGIN_BYTES = 4096 };
    const WasmModule *module = program->module;
    uint64_t first = 4 * (uint64_t)program->index_bias, end = exported_address(module, "__heap_base");
    if ((!end || end > first + MEMORY_BYTES) && exported_address(module, "__data_end"))
        end = exported_address(module, "__data_end");
    bool is_told = end;
    uint64_t taken =
        MARGIN_BYTES + 4 * (program->stack_words + program->second_stack_words + module->table_size);
    EACH(function, program->functions) taken += code_size(&(*function)->code) * 9 / 8;
    if (end < first) end = first;
    EACH(segment, module->segments) {
        if (segment == module->constants) continue;
        uint64_t size = reader_left(&segment->bytes);
        if (segment->address + size > end) end = segment->address + size;
        taken += size + size / 2;
    }
    if (!is_told && module->has_memory && taken + end < first + MEMORY_BYTES)
        end = first + MEMORY_BYTES - taken;
    if (module->is_relocated && end < FIRST_STATIC_ADDRESS) end = FIRST_STATIC_ADDRESS;
    return (end + 15) / 16 * 16;
}
