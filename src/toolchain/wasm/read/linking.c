#include "toolchain/wasm/read/linking.h"

enum { SUBSECTION_SEGMENTS = 5, SUBSECTION_SYMBOLS = 8 };

static LinkSymbol read_symbol(Reader *table) {
    LinkSymbol symbol = {.kind = reader_byte(table)};
    symbol.flags_offset = table->offset;
    symbol.flags = reader_unsigned(table);
    bool is_defined = !(symbol.flags & SYMBOL_UNDEFINED);
    if (symbol.kind != SYMBOL_DATA) {
        reader_unsigned(table); // its index
        if (symbol.kind != SYMBOL_SECTION && (is_defined || symbol.flags & SYMBOL_NAMED))
            symbol.name = reader_name(table);
        return symbol;
    }
    symbol.name = reader_name(table);
    if (!is_defined) return symbol;
    symbol.segment = reader_unsigned(table);
    symbol.offset = reader_unsigned(table);
    symbol.size = reader_unsigned(table);
    return symbol;
}

static LinkSegment read_segment(Reader *table) {
    LinkSegment segment = {.name = reader_name(table)};
    segment.alignment = reader_unsigned(table);
    reader_unsigned(table); // flags
    return segment;
}

Linking linking_read(Reader section) {
    Linking linking = {0};
    reader_unsigned(&section); // the version
    while (reader_left(&section)) {
        uint8_t kind = reader_byte(&section);
        Reader table = reader_take(&section, reader_unsigned(&section));
        if (kind != SUBSECTION_SYMBOLS && kind != SUBSECTION_SEGMENTS) continue;
        for (uint32_t count = reader_count(&table); count; count--) {
            if (kind == SUBSECTION_SYMBOLS)
                LIST_ADD(section.context, linking.symbols, read_symbol(&table));
            else
                LIST_ADD(section.context, linking.segments, read_segment(&table));
        }
    }
    return linking;
}
