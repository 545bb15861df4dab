#include "sim/observe/symbols/code_index.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 16, LONGEST_PROLOGUE = 256 };

static void add_region(CodeIndex *code_index, CodeId first, CodeId end, RegionKind kind) {
    for (CodeId code_id = first; code_id < end; code_id++)
        code_index->regions[code_id] =
            (CodeRegion){first, (uint16_t)((end - 1) % CODE_IDS_PER_IMAGE), (uint8_t)kind, false};
    code_index->has_mpi |= kind >= REGION_MPI_CALL;
}

static RegionKind kind_of(const char *function) {
    if (!function) return REGION_UNLABELLED;
    if (strcmp(function, "MPI_Finalize") == 0) return REGION_MPI_FINALIZE;
    return strncmp(function, "MPI_", strlen("MPI_")) == 0 ? REGION_MPI_CALL : REGION_FUNCTION;
}

// C's start-up may copy the image and go on in the copy. That is its only jump by a computed distance.
static void mark_move(CodeIndex *code_index, const Image *image, CodeId first, CodeId end) {
    for (CodeId code_id = first + 1; code_id < end; code_id++) {
        uint32_t address = code_id % CODE_IDS_PER_IMAGE;
        code_index->regions[code_id].jumps_to_copy =
            opcode_at(image->words, address) == OP_UJP && opcode_at(image->words, address - 1) == OP_ADD;
    }
}

static void add_program(CodeIndex *code_index, const Assembly *program, CodeId base) {
    for (uint32_t first = 0, end, size = 4 * program->image.count; first < size; first = end) {
        const char *function = symbols_place(program->symbols, first).function;
        for (end = first + 1; end < size && symbols_place(program->symbols, end).function == function;) end++;
        add_region(code_index, base + first, base + end, kind_of(function));
        if (function && strcmp(function, "$place") == 0)
            mark_move(code_index, &program->image, base + first, base + end);
    }
}

bool code_index_init(CodeIndex *code_index, const Symbolizer *symbolizer) {
    uint32_t programs = (uint32_t)symbolizer_count(symbolizer), count = (programs + 1) * CODE_IDS_PER_IMAGE;
    *code_index = (CodeIndex){symbolizer, count, calloc(count, sizeof(CodeRegion)), false};
    if (!code_index->regions) return false;
    add_region(code_index, 0, ROM_CODE_ID, REGION_UNLABELLED);
    add_region(code_index, ROM_CODE_ID, CODE_IDS_PER_IMAGE, REGION_FUNCTION);
    for (uint32_t number = 0; number < programs; number++)
        add_program(code_index, symbolizer_program(symbolizer, number), (number + 1) * CODE_IDS_PER_IMAGE);
    return true;
}

void code_index_free(CodeIndex *code_index) {
    free(code_index->regions);
}

// Mappings

static const Image *image_of(const CodeIndex *code_index, CodeId code_id) {
    return &symbolizer_program(code_index->symbolizer, code_id / CODE_IDS_PER_IMAGE - 1)->image;
}

// `word` counts from the start of the image, and may lie outside it.
static bool has_word(const CodeIndex *code_index, Mapping mapping, const Unit *unit, uint32_t word) {
    return word < mapping.length / 4 && image_of(code_index, mapping.first_id)->words[word] ==
                                            unit_load(unit, mapping.first_ip / 4 + word);
}

bool code_index_confirms(const CodeIndex *code_index, Mapping mapping, const Unit *unit, uint32_t ip) {
    return mapping_has(mapping, ip) && has_word(code_index, mapping, unit, (ip - mapping.first_ip) / 4);
}

// The word at ip or both of its neighbours must be the image's. Since programs may begin alike, words from
// all over the image then decide.
static unsigned likeness(const CodeIndex *code_index, Mapping mapping, const Unit *unit, uint32_t ip) {
    if (!mapping_has(mapping, ip)) return 0;
    uint32_t word = (ip - mapping.first_ip) / 4;
    unsigned neighbours = (unsigned)has_word(code_index, mapping, unit, word - 1) +
                          has_word(code_index, mapping, unit, word + 1);
    unsigned score = neighbours + 2 * has_word(code_index, mapping, unit, word);
    if (score < 2) return 0;
    for (uint32_t sample = 0; sample < SAMPLES; sample++)
        score += has_word(code_index, mapping, unit, mapping.length / 4 * sample / SAMPLES);
    return score;
}

static Mapping mapping_at(const CodeIndex *code_index, CodeId base, uint32_t first_word) {
    if (first_word >= ROM_START) return (Mapping){0};
    return (Mapping){4 * first_word,
                     4 * (uint32_t)earlier(image_of(code_index, base)->count, ROM_START - first_word), base};
}

Mapping code_index_move(const CodeIndex *code_index, Mapping mapping, uint32_t distance) {
    return mapping_at(code_index, mapping.first_id, (mapping.first_ip + distance) / 4);
}

Mapping code_index_map(const CodeIndex *code_index, const Unit *unit, uint32_t ip, uint32_t lc0) {
    const uint32_t starts[] = {0, lc0, lc0 + unit_code_site(unit, ip, lc0).moved};
    Mapping best = {0};
    unsigned best_score = 0;
    for (CodeId base = CODE_IDS_PER_IMAGE; base < code_index->count; base += CODE_IDS_PER_IMAGE) {
        for (size_t i = 0; i < COUNT_OF(starts); i++) {
            if (i && starts[i] == starts[i - 1]) continue;
            Mapping mapping = mapping_at(code_index, base, starts[i]);
            unsigned score = likeness(code_index, mapping, unit, ip);
            if (score <= best_score) continue;
            best = mapping;
            best_score = score;
        }
    }
    return best;
}

// Names

Location code_index_locate(const CodeIndex *code_index, CodeId code_id) {
    Location location = {.address = code_id % CODE_IDS_PER_IMAGE, .in_rom = code_id_is_in_rom(code_id)};
    if (code_id < CODE_IDS_PER_IMAGE) return location;
    location.program = symbolizer_program(code_index->symbolizer, code_id / CODE_IDS_PER_IMAGE - 1);
    location.place = symbols_place(location.program->symbols, location.address);
    return location;
}

void code_index_append_function(Buffer *text, const CodeIndex *code_index, CodeId entry) {
    Location location = code_index_locate(code_index, entry);
    if (location.in_rom || location.place.function)
        buffer_printf(text, "%s", location.in_rom ? "boot ROM" : location.place.function);
    else
        buffer_printf(text, "%scode at 0x%04x", location.program ? "" : "unknown ", location.address);
    if (!location.place.function && entry >= 2 * CODE_IDS_PER_IMAGE)
        buffer_printf(text, " of image %u", entry / CODE_IDS_PER_IMAGE);
}

Place code_index_function_place(const CodeIndex *code_index, CodeId entry) {
    Place first = code_index_locate(code_index, entry).place;
    for (CodeId code_id = entry; code_id < entry + LONGEST_PROLOGUE && code_id < code_index->count;
         code_id++) {
        Place place = code_index_locate(code_index, code_id).place;
        if (place.function != first.function) break;
        if (place.file) return place;
    }
    return first;
}
