// An image, and after its last zero byte the records of its symbol file: the disassembly must be exact.
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "round_trip.h"

// Puts the image's own heading before the records, or they would never be read.
static Symbols *decode_records(const Image *image, const uint8_t *records, size_t size) {
    Symbols *empty = symbols_create(0), *symbols = NULL;
    Buffer text = {0};
    Error error;
    if (empty && symbols_encode(empty, image, &text)) {
        text.size -= strlen("end\n");
        buffer_append(&text, records, size);
        symbols_decode("fuzz.sym", text.data, text.size, image, &symbols, &error);
    }
    buffer_free(&text);
    symbols_free(empty);
    return symbols;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *zero = memrchr(data, 0, size);
    Image image;
    Error error;
    if (!zero || !image_decode("fuzz.nop", data, (size_t)(zero - data), &image, &error)) return 0;
    Symbols *symbols = decode_records(&image, zero + 1, size - (size_t)(zero + 1 - data));
    if (!disassembly_round_trips(&image, symbols)) abort();
    symbols_free(symbols);
    image_free(&image);
    return 0;
}
