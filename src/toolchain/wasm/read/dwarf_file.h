// A module's DWARF, opened with libdw.
#ifndef TOOLCHAIN_WASM_READ_DWARF_FILE_H
#define TOOLCHAIN_WASM_READ_DWARF_FILE_H

#include <dwarf.h>
#include <elfutils/libdw.h>

#include "toolchain/wasm/read/module.h"

// Calls `read` for each compilation unit, if there are any. It gets a context of its own, so that libdw is
// closed before a failure is passed on to the module's.
typedef void DwarfUnitReader(Context *context, Dwarf_Die *unit, void *closure);
void dwarf_read_units(const WasmModule *module, DwarfUnitReader *read, void *closure);

_Noreturn void dwarf_fail(Context *context, const WasmModule *module);

// The path as the user typed it: libdw puts the directory in which the compiler ran before a relative one.
const char *dwarf_typed_path(Dwarf_Die *unit, const char *path);

// The offset in the file of an address in DWARF, which counts from the code section. The linker gives the
// code that it has dropped addresses near 2^32: for those this is 0.
static inline uint32_t dwarf_code_offset(const WasmModule *module, uint64_t address) {
    return address <= WASM_MAX_FILE_BYTES ? module->code_offset + (uint32_t)address : 0;
}

#endif
