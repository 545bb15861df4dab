// A linked WebAssembly module, read and validated.
#ifndef TOOLCHAIN_WASM_READ_MODULE_H
#define TOOLCHAIN_WASM_READ_MODULE_H

#include "toolchain/wasm/read/instruction.h"

enum {
    WASM_MAX_FILE_BYTES = 32 << 20,
    WASM_MAX_FUNCTIONS = 8192,
    WASM_MAX_BODY_BYTES = 512 << 10,
    WASM_MAX_PARAMETERS = 256,
    WASM_MAX_LOCALS = 50000,
    WASM_MAX_OPERANDS = 1024,
    WASM_MAX_TABLE = 8192,
};

// C programs are linked with no data below this address.
enum { FIRST_STATIC_ADDRESS = 512 };

typedef struct Signature {
    const char *parameters;
    char result;
} Signature;

typedef struct WasmFunction {
    const Signature *signature;              // equal signatures have one address
    const char *name;                        // NULL if unknown
    const char *import_module, *import_name; // NULL for a function with a body
    const char *locals;                      // their types, parameters first
    Reader code;
} WasmFunction;

typedef struct WasmGlobal {
    char type;
    bool is_mutable;
    uint64_t initial;
    const char *name; // NULL if unknown
} WasmGlobal;

typedef struct WasmSegment {
    uint32_t address;
    Reader bytes;
} WasmSegment;

// A static variable or constant whose address the program uses.
typedef struct DataObject {
    const char *name;
    uint32_t address, size;
    uint32_t index; // in the module's list
    bool is_constant, is_in_own_section;
} DataObject;

// The number at this offset in the file is an address.
typedef struct DataReference {
    uint32_t offset;
    const DataObject *object;
} DataReference;

typedef struct WasmSection {
    const char *name; // NULL unless it is a custom section
    Reader contents;
} WasmSection;

typedef enum ExternalKind {
    EXTERNAL_FUNCTION,
    EXTERNAL_TABLE,
    EXTERNAL_MEMORY,
    EXTERNAL_GLOBAL
} ExternalKind;

typedef struct WasmExport {
    const char *name;
    ExternalKind kind;
    uint32_t index;
} WasmExport;

// The code from `offset` in the file up to the next row's comes from this line, or from none if it is 0.
typedef struct LineRow {
    uint32_t offset, line;
    const char *file;
    uint32_t order; // among the rows as read
    bool ends_prologue;
} LineRow;

typedef struct WasmModule {
    Context *context;
    const char *path;
    LIST(WasmSection) sections;
    LIST(const Signature *) signatures;
    LIST(WasmFunction) functions;
    LIST(WasmGlobal) globals;
    LIST(WasmSegment) segments;
    LIST(WasmExport) exports;
    LIST(LineRow) lines;
    const WasmFunction **table; // NULL where empty
    uint32_t table_size;
    bool has_table, has_memory;
    uint32_t memory_pages;
    const WasmFunction *start;
    uint32_t code_offset; // of the code section's contents, from which DWARF counts

    // Only a module that nopcc has linked is relocated, and has the rest.
    bool is_relocated;
    const WasmSegment *constants;   // the first segment, at a negative address; or NULL
    LIST(DataObject *) objects;     // by signed address
    LIST(DataReference) references; // by offset
} WasmModule;

WasmModule *wasm_read(Context *context, const char *path, const uint8_t *bytes, size_t size);

// Empty if there is none.
Reader wasm_custom_section(const WasmModule *module, const char *name);

// Gives data its final addresses, in `file` too, if the linker has left its relocations.
void wasm_relocate(WasmModule *module, uint8_t *file);

// NULL unless the number at this offset in the file is an address.
const DataObject *wasm_object_referenced_at(const WasmModule *module, uint32_t offset);

// Finds a custom section, without reading the others.
bool wasm_find_section(Context *context, const char *path, const uint8_t *bytes, size_t size,
                       const char *name, Reader *section);

// NULL if there is none.
const WasmExport *wasm_find_export(const WasmModule *module, const char *name, ExternalKind kind);

// Checks the types and indices of a function's code.
void wasm_validate(const WasmModule *module, const WasmFunction *function);

// Fills `lines` from the DWARF line tables, versions 2 to 5.
void wasm_read_lines(WasmModule *module);

// NULL if no line is known for this offset in the file.
const LineRow *wasm_line_at(const WasmModule *module, uint32_t offset);

#endif
