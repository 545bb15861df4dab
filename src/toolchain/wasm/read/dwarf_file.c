// libdw reads only ELF, so the module's debug sections are wrapped in an ELF file in memory.
#include "toolchain/wasm/read/dwarf_file.h"

#include <elf.h>

static const char *const section_names[] = {".debug_info",        ".debug_abbrev",  ".debug_str",
                                            ".debug_str_offsets", ".debug_line",    ".debug_line_str",
                                            ".debug_addr",        ".debug_ranges",  ".debug_rnglists",
                                            ".debug_loc",         ".debug_loclists"};

enum {
    NAME_BYTES = 24,
    NAMES_SECTION = 1,
    FIRST_SECTION,
    SECTIONS = FIRST_SECTION + COUNT_OF(section_names)
};

typedef struct Wrapper {
    Elf32_Ehdr header;
    Elf32_Shdr sections[SECTIONS];
    char names[SECTIONS][NAME_BYTES];
} Wrapper;

typedef struct Reading {
    const WasmModule *module;
    DwarfUnitReader *read;
    void *closure;
    Buffer file;
    Elf *elf;
    Dwarf *dwarf;
} Reading;

// Zeros follow each section, so that a string in a damaged one still ends.
static void wrap_sections(const WasmModule *module, Buffer *file) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the headers are written as the host has them");
    Wrapper wrapper = {
        .header = {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
                   .e_type = ET_EXEC,
                   .e_version = EV_CURRENT,
                   .e_shoff = offsetof(Wrapper, sections),
                   .e_ehsize = sizeof(Elf32_Ehdr),
                   .e_shentsize = sizeof(Elf32_Shdr),
                   .e_shnum = SECTIONS,
                   .e_shstrndx = NAMES_SECTION}};
    wrapper.sections[NAMES_SECTION] = (Elf32_Shdr){
        .sh_type = SHT_STRTAB, .sh_offset = offsetof(Wrapper, names), .sh_size = sizeof wrapper.names};
    buffer_append(file, &wrapper, sizeof wrapper);
    for (uint32_t i = FIRST_SECTION; i < SECTIONS; i++) {
        const char *name = section_names[i - FIRST_SECTION];
        Reader contents = wasm_custom_section(module, name);
        if (!reader_left(&contents)) continue;
        memcpy(wrapper.names[i], name, strlen(name));
        wrapper.sections[i] = (Elf32_Shdr){.sh_name = i * NAME_BYTES,
                                           .sh_type = SHT_PROGBITS,
                                           .sh_offset = (Elf32_Off)file->size,
                                           .sh_size = reader_left(&contents)};
        buffer_append(file, contents.file + contents.offset, reader_left(&contents));
        buffer_append(file, &(uint64_t){0}, sizeof(uint64_t));
    }
    if (!file->failed) memcpy(file->data, &wrapper, sizeof wrapper);
}

void dwarf_fail(Context *context, const WasmModule *module) {
    const char *reason = dwarf_errmsg(0);
    context_fail(context, "%s: the debug information is damaged: %s", module->path,
                 reason ? reason : "invalid DWARF");
}

static void read_units(Context *context, void *closure) {
    Reading *reading = closure;
    wrap_sections(reading->module, &reading->file);
    if (reading->file.failed) context_fail(context, "out of memory");
    elf_version(EV_CURRENT);
    reading->elf = elf_memory(reading->file.data, reading->file.size);
    reading->dwarf = reading->elf ? dwarf_begin_elf(reading->elf, DWARF_C_READ, NULL) : NULL;
    if (!reading->dwarf) dwarf_fail(context, reading->module);
    Dwarf_CU *unit = NULL;
    Dwarf_Die die;
    for (int status; (status = dwarf_get_units(reading->dwarf, unit, &unit, NULL, NULL, &die, NULL)) != 1;) {
        if (status) dwarf_fail(context, reading->module);
        if (die.addr && dwarf_tag(&die) == DW_TAG_compile_unit)
            reading->read(context, &die, reading->closure);
    }
}

void dwarf_read_units(const WasmModule *module, DwarfUnitReader *read, void *closure) {
    Reader info = wasm_custom_section(module, ".debug_info");
    if (!reader_left(&info)) return;
    Reading reading = {.module = module, .read = read, .closure = closure};
    Error error;
    bool done = context_run(read_units, &reading, &error);
    dwarf_end(reading.dwarf);
    elf_end(reading.elf);
    buffer_free(&reading.file);
    if (!done) context_fail(module->context, "%s", error.message);
}

const char *dwarf_typed_path(Dwarf_Die *unit, const char *path) {
    Dwarf_Attribute attribute;
    const char *directory = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    size_t length = directory ? strlen(directory) : 0;
    if (length && strncmp(path, directory, length) == 0 && path[length] == '/') path += length + 1;
    while (strncmp(path, "./", 2) == 0) path += 2;
    return path;
}
