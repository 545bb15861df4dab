// Types in C's own syntax, laid out as gdb does it.
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "sim/debug/c/type.h"

enum { INDENT = 4, MAX_NESTING = 16, MAX_TYPES = 20000 };

// How much of a type is spelled out. Members get one step less than their structure.
typedef enum Detail { DETAIL_NAMES, DETAIL_UNNAMED, DETAIL_ALL } Detail;

typedef struct Writer {
    Buffer *text;
    Detail detail;
    int indent;
    unsigned nesting;
    unsigned *budget; // of types, which a damaged symbol file could multiply without end
} Writer;

static void append_declaration(Writer writer, CType type, const char *name);

static void surround(Buffer *declarator, const char *before, const char *after) {
    Buffer result = {0};
    buffer_printf(&result, "%s%s%s", before, buffer_text(declarator), after);
    buffer_free(declarator);
    *declarator = result;
}

static void append_enumerators(Buffer *text, CType type) {
    int64_t next = 0;
    for (uint32_t i = 0; i < type_member_count(type); i++) {
        const DebugMember *enumerator = type_member(type, i);
        buffer_printf(text, "%s%s", i ? ", " : "", enumerator->name);
        if (enumerator_value(enumerator) != next)
            buffer_printf(text, " = %" PRId64, enumerator_value(enumerator));
        next = (int64_t)((uint64_t)enumerator_value(enumerator) + 1);
    }
}

static void append_members(Writer writer, CType type) {
    Writer inner = writer;
    inner.detail--;
    inner.indent += INDENT;
    buffer_printf(writer.text, "\n");
    if (!type_member_count(type))
        buffer_printf(writer.text, "%*s<%s>\n", inner.indent, "",
                      type.base->size == NO_INDEX ? "incomplete type" : "no data fields");
    for (uint32_t i = 0; i < type_member_count(type) && *writer.budget; i++) {
        const DebugMember *member = type_member(type, i);
        buffer_printf(writer.text, "%*s", inner.indent, "");
        append_declaration(inner, type_of_index(type.symbols, member->type), member->name);
        if (member->bits) buffer_printf(writer.text, " : %u", member->bits);
        buffer_printf(writer.text, ";\n");
    }
    buffer_printf(writer.text, "%*s", writer.indent, "");
}

static void append_base(Writer writer, CType type) {
    TypeKind kind = type_own_kind(type);
    const char *name = type.base->name;
    if (kind != KIND_STRUCT && kind != KIND_UNION && kind != KIND_ENUM) {
        buffer_printf(writer.text, "%s", *name ? name : "void");
        return;
    }
    buffer_printf(writer.text, "%s%s%s",
                  kind == KIND_STRUCT  ? "struct"
                  : kind == KIND_UNION ? "union"
                                       : "enum",
                  *name ? " " : "", name);
    if (*name && writer.detail != DETAIL_ALL) return;
    buffer_printf(writer.text, " {");
    if (writer.detail == DETAIL_NAMES)
        buffer_printf(writer.text, "...");
    else if (kind == KIND_ENUM)
        append_enumerators(writer.text, type);
    else
        append_members(writer, type_plain(type));
    buffer_printf(writer.text, "}");
}

static void append_parameters(Writer writer, CType function, Buffer *declarator) {
    writer.text = declarator;
    writer.detail = DETAIL_NAMES;
    bool has_prototype = function.base->length != NO_INDEX;
    uint32_t count = type_member_count(function);
    buffer_printf(declarator, count || !has_prototype ? "(" : "(void");
    for (uint32_t i = 0; i < count && *writer.budget; i++) {
        uint32_t type = type_member(function, i)->type;
        if (i) buffer_printf(declarator, ", ");
        if (type != NO_INDEX)
            append_declaration(writer, type_of_index(function.symbols, type), "");
        else if (has_prototype)
            buffer_printf(declarator, "...");
    }
    buffer_printf(declarator, ")");
}

static void add_pointer(Buffer *declarator, Buffer *qualifiers) {
    if (qualifiers->size && (!declarator->size || *buffer_text(declarator) == '['))
        qualifiers->size--; // its final space
    surround(declarator, buffer_text(qualifiers), "");
    surround(declarator, qualifiers->size ? "* " : "*", "");
    qualifiers->size = 0;
}

// Moves the outermost part of the type into the declarator. False once only the base is left.
static bool take_outermost(Writer writer, CType type, Buffer *declarator, Buffer *qualifiers) {
    TypeKind kind = type_own_kind(type);
    if ((kind == KIND_ARRAY || kind == KIND_FUNCTION) && *buffer_text(declarator) == '*')
        surround(declarator, "(", ")");
    switch (kind) {
    case KIND_POINTER: add_pointer(declarator, qualifiers); return true;
    case KIND_FUNCTION: append_parameters(writer, type, declarator); return true;
    case KIND_TYPEDEF: return writer.detail == DETAIL_ALL;
    case KIND_ARRAY:
        if (!type.derived_count && type.base->length == NO_INDEX)
            buffer_printf(declarator, *type.base->name ? "[variable length]" : "[]");
        else
            buffer_printf(declarator, "[%u]", type_length(type));
        return true;
    case KIND_QUALIFIER:
        if (!strstr(buffer_text(qualifiers), type.base->name))
            buffer_printf(qualifiers, "%s ", type.base->name);
        return true;
    default: return false;
    }
}

static void append_declaration(Writer writer, CType type, const char *name) {
    if (++writer.nesting > MAX_NESTING) *writer.budget = 0;
    if (!*writer.budget) return;
    --*writer.budget;
    Buffer declarator = {0}, qualifiers = {0};
    buffer_printf(&declarator, "%s", name);
    while (take_outermost(writer, type, &declarator, &qualifiers)) type = type_own_target(type);
    buffer_printf(writer.text, "%s", buffer_text(&qualifiers));
    append_base(writer, type);
    buffer_printf(writer.text, "%s%s", declarator.size ? " " : "", buffer_text(&declarator));
    writer.text->failed |= declarator.failed || qualifiers.failed;
    buffer_free(&declarator);
    buffer_free(&qualifiers);
}

void type_append_name(Buffer *text, CType type, bool expand) {
    unsigned budget = MAX_TYPES;
    append_declaration(
        (Writer){.text = text, .detail = expand ? DETAIL_ALL : DETAIL_NAMES, .budget = &budget}, type, "");
}

TypeName type_name(CType type) {
    TypeName name;
    Buffer text = {0};
    type_append_name(&text, type, false);
    snprintf(name.text, sizeof name.text, "%s", buffer_text(&text));
    buffer_free(&text);
    return name;
}
