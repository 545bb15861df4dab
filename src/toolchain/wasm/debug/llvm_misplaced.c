// Clang 14 may delete the instruction that defines a variable's register and still describe the variable by
// that register. Register colouring then gives it some other value's local. Only the machine IR before that
// pass tells.
#include <stdlib.h>

#include "support/intern.h"
#include "support/os/file.h"
#include "toolchain/wasm/debug/llvm_text.h"
#include "toolchain/wasm/read/module.h"

static const char DUMP_BEGINS[] = "# *** IR Dump ", DUMP_ENDS[] = "# End machine code ";

static void note_definitions(InternTable *defined, const char *line) {
    const char *end = llvm_find_in_line(line, " = ");
    for (const char *name = line; end && (name = llvm_find_in_line(name, "%")) && name < end; name++)
        intern_add(defined, name, llvm_name_length(name));
}

// DBG_VALUE %8:i32, $noreg, !"code", !DIExpression(), debug-location !61; flow.c:0 line no:39
static void check_description(const InternTable *defined, const char *line, Buffer *list) {
    const char *start = llvm_find_in_line(line, "DBG_VALUE %");
    const char *name = start ? llvm_find_in_line(start, "!\"") : NULL;
    const char *number = name ? llvm_find_in_line(name, " line no:") : NULL;
    if (!number) return;
    start += strlen("DBG_VALUE ");
    name += strlen("!\"");
    number += strlen(" line no:");
    if (intern_find(defined, start, llvm_name_length(start)) == NO_NAME)
        buffer_printf(list, MISPLACED_ENTRY, (int)strcspn(name, "\"\n"), name, (int)strtol(number, NULL, 10));
}

// Gives the line after one function's dump.
static const char *check_function(const char *first, Buffer *list) {
    InternTable defined = {0};
    const char *end = first;
    for (; *end && !llvm_begins(end, DUMP_ENDS); end = llvm_next_line(end)) note_definitions(&defined, end);
    for (const char *line = first; line < end; line = llvm_next_line(line))
        check_description(&defined, line, list);
    intern_free(&defined);
    end = llvm_next_line(end);
    return end + (*end == '\n');
}

static void append_section(Buffer *object, const Buffer *contents) {
    enum { CUSTOM_SECTION = 0, MORE = 128 };
    uint8_t name_length = strlen(MISPLACED_SECTION);
    buffer_append(object, &(uint8_t){CUSTOM_SECTION}, 1);
    for (size_t size = 1 + name_length + contents->size; size; size /= MORE)
        buffer_append(object, &(uint8_t){(uint8_t)(size % MORE | (size >= MORE ? MORE : 0))}, 1);
    buffer_printf(object, "%c%s", name_length, MISPLACED_SECTION);
    buffer_append(object, contents->data, contents->size);
}

bool llvm_note_misplaced(Buffer *messages, const char *object_path, Error *error) {
    Buffer rest = {0}, list = {0}, object = {0};
    for (const char *line = buffer_text(messages), *next; *line; line = next) {
        bool is_dump = llvm_begins(line, DUMP_BEGINS);
        next = is_dump ? check_function(line, &list) : llvm_next_line(line);
        if (!is_dump) buffer_append(&rest, line, (size_t)(next - line));
    }
    buffer_free(messages);
    *messages = rest;
    bool done = !list.size || !object_path || file_read(object_path, WASM_MAX_FILE_BYTES, &object, error);
    if (done && object.size) {
        append_section(&object, &list);
        done = object.failed || list.failed ? FAIL(error, "out of memory")
                                            : file_write(object_path, object.data, object.size, error);
    }
    buffer_free(&list);
    buffer_free(&object);
    return done;
}
