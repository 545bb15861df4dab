#include "isa/image.h"

#include <ctype.h>
#include <stdlib.h>

#include "support/os/file.h"
#include "support/text.h"

enum { PREFIX_BYTES = 4 * (IMAGE_HEADER_WORDS + 1), MAX_BYTES = PREFIX_BYTES + 4 * IMAGE_MAX_WORDS };

// Any bytes decode as a legacy code page, but only text does so without controls and without swelling.
static bool is_text(const void *bytes, size_t size) {
    Buffer text = {0};
    Error ignored;
    bool plain = text_decode("", bytes, size, &text, &ignored) && text.size <= size + size / 4 + 1;
    for (size_t i = 0; plain && i < text.size; i++) {
        uint8_t byte = ((const uint8_t *)text.data)[i];
        plain = byte >= ' ' || isspace(byte) || byte == '\033';
    }
    buffer_free(&text);
    return plain;
}

static Word word_at(const uint8_t *bytes, size_t index) {
    bytes += 4 * index;
    return bytes[0] | (Word)bytes[1] << 8 | (Word)bytes[2] << 16 | (Word)bytes[3] << 24;
}

static bool check_bytes(const char *name, const void *bytes, size_t size, Error *error) {
    if (size == 0) return FAIL(error, "%s: not an image: the file is empty", name);
    if (size > MAX_BYTES) return FAIL(error, "%s: too large: the limit is %d bytes", name, MAX_BYTES);
    if (is_text(bytes, size))
        return FAIL(error, "%s: not an image but a text file; nopas makes an image from assembly source (.s)",
                    name);
    if (size < PREFIX_BYTES)
        return FAIL(error, "%s: truncated image: it has %zu bytes, but header and start position need %d",
                    name, size, PREFIX_BYTES);
    if (size % 4) return FAIL(error, "%s: truncated image: its %zu bytes end within a word", name, size);
    return true;
}

bool image_decode(const char *name, const void *bytes, size_t size, Image *image, Error *error) {
    *image = (Image){0};
    if (!check_bytes(name, bytes, size, error)) return false;
    size_t count = (size - PREFIX_BYTES) / 4;
    image->words = calloc(count + 1, sizeof(Word));
    if (!image->words) return FAIL(error, "%s: out of memory", name);
    for (size_t i = 0; i < IMAGE_HEADER_WORDS; i++) image->header[i] = word_at(bytes, i);
    image->start = word_at(bytes, IMAGE_HEADER_WORDS);
    image->count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) image->words[i] = word_at(bytes, IMAGE_HEADER_WORDS + 1 + i);
    return true;
}

static void append_words(Buffer *bytes, const Word *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Word word = words[i];
        uint8_t little[] = {(uint8_t)word, (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                            (uint8_t)(word >> 24)};
        buffer_append(bytes, little, sizeof little);
    }
}

bool image_encode(const Image *image, Buffer *bytes) {
    append_words(bytes, image->header, IMAGE_HEADER_WORDS);
    append_words(bytes, &image->start, 1);
    append_words(bytes, image->words, image->count);
    return !bytes->failed;
}

bool image_read(const char *path, Image *image, Error *error) {
    Buffer bytes = {0};
    *image = (Image){0};
    bool done =
        file_read(path, MAX_BYTES, &bytes, error) && image_decode(path, bytes.data, bytes.size, image, error);
    buffer_free(&bytes);
    return done;
}

bool image_write(const char *path, const Image *image, Error *error) {
    Buffer bytes = {0};
    bool done = image_encode(image, &bytes) ? file_write(path, bytes.data, bytes.size, error)
                                            : FAIL(error, "%s: out of memory", path);
    buffer_free(&bytes);
    return done;
}

void image_free(Image *image) {
    free(image->words);
    *image = (Image){0};
}
