#include "round_trip.h"

#include <string.h>

#include "toolchain/asm/assembler.h"
#include "toolchain/asm/disassembler.h"

static bool same_then_free(Buffer *first, Buffer *second) {
    bool same =
        first->size && first->size == second->size && memcmp(first->data, second->data, first->size) == 0;
    buffer_free(first);
    buffer_free(second);
    return same;
}

bool disassembly_round_trips(const Image *image, const Symbols *symbols) {
    Buffer source = {0}, before = {0}, after = {0};
    Assembly again;
    Error error;
    if (disassemble(image, symbols, &source) &&
        assemble_text("again.s", source.data, source.size, NULL, &again, &error)) {
        image_encode(image, &before);
        image_encode(&again.image, &after);
        assembly_free(&again);
    }
    buffer_free(&source);
    return same_then_free(&before, &after);
}

bool symbols_round_trip(const Image *image, const Symbols *symbols) {
    Buffer before = {0}, after = {0};
    Symbols *again;
    Error error;
    if (symbols_encode(symbols, image, &before) &&
        symbols_decode("x.sym", before.data, before.size, image, &again, &error)) {
        symbols_encode(again, image, &after);
        symbols_free(again);
    }
    return same_then_free(&before, &after);
}
