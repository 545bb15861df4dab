#include "toolchain/wasm/read/data_layout.h"

#include <stdlib.h>

enum { NEAR_BYTES = 4 * 96 }; // from FIRST_STATIC_ADDRESS to the last index that is one opcode

static uint32_t aligned(uint32_t address, uint32_t alignment) {
    return (address + alignment - 1) & ~(alignment - 1);
}

static int by_linked(const void *first, const void *second) {
    const Piece *a = first, *b = second;
    return a->linked != b->linked ? (a->linked > b->linked) - (a->linked < b->linked)
                                  : (a->size < b->size) - (a->size > b->size);
}

// No variable needs more alignment than its segment has, or than the linker gave it.
static void add_variables(DataLayout *layout, const Linking *linking, uint32_t segment, Piece whole,
                          Context *context) {
    EACH(symbol, linking->symbols) {
        if (symbol->kind != SYMBOL_DATA || symbol->segment != segment ||
            symbol->flags & (SYMBOL_UNDEFINED | SYMBOL_ABSOLUTE))
            continue;
        Piece piece = {
            .linked = whole.linked + symbol->offset, .size = symbol->size, .segment = whole.segment};
        piece.alignment = (piece.linked | whole.alignment) & -(piece.linked | whole.alignment);
        LIST_ADD(context, layout->pieces, piece);
    }
}

static void merge_overlaps(DataLayout *layout) {
    uint32_t kept = 0;
    if (layout->pieces.count) qsort(layout->pieces.at, layout->pieces.count, sizeof(Piece), by_linked);
    EACH(piece, layout->pieces) {
        Piece *last = kept ? &layout->pieces.at[kept - 1] : NULL;
        uint32_t distance = last ? piece->linked - last->linked : 0;
        if (!last || (distance && distance >= last->size))
            layout->pieces.at[kept++] = *piece;
        else if (distance + piece->size > last->size)
            last->size = distance + piece->size;
    }
    layout->pieces.count = kept;
}

// Some linkers leave the last segment, .bss, out of the file.
DataLayout layout_find_pieces(const WasmModule *module, const Linking *linking) {
    enum { MAX_LOGARITHM = 16 };
    DataLayout layout = {0};
    uint32_t end = FIRST_STATIC_ADDRESS;
    for (uint32_t i = 0; i < linking->segments.count; i++) {
        const LinkSegment *info = &linking->segments.at[i];
        const WasmSegment *segment = i < module->segments.count ? &module->segments.at[i] : NULL;
        Piece whole = {.alignment = 1u << (info->alignment < MAX_LOGARITHM ? info->alignment : MAX_LOGARITHM),
                       .size = segment ? reader_left(&segment->bytes) : 0,
                       .is_constant = !i && segment && !strcmp(info->name, ".rodata"),
                       .segment = segment};
        whole.linked = segment ? segment->address : aligned(end, whole.alignment);
        whole.is_own_section =
            !whole.is_constant && strcmp(info->name, ".data") != 0 && strcmp(info->name, ".bss") != 0;
        end = whole.linked + whole.size;
        if (whole.is_constant || whole.is_own_section)
            LIST_ADD(module->context, layout.pieces, whole);
        else
            add_variables(&layout, linking, i, whole, module->context);
    }
    merge_overlaps(&layout);
    return layout;
}

Piece *layout_piece_at(const DataLayout *layout, uint32_t linked) {
    uint32_t low = 0, high = layout->pieces.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (layout->pieces.at[middle].linked <= linked)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &layout->pieces.at[low - 1] : NULL;
}

static int most_mentioned_first(const void *first, const void *second) {
    const Piece *a = *(Piece *const *)first, *b = *(Piece *const *)second;
    uint64_t for_a = (uint64_t)a->mentions * (b->size + 1), for_b = (uint64_t)b->mentions * (a->size + 1);
    return for_a != for_b ? (for_a < for_b) - (for_a > for_b) : by_linked(a, b);
}

enum { SMALL_BYTES = 16 };

// Among the small ones, those with less alignment come later, to fill the gaps.
static int in_final_order(const void *first, const void *second) {
    const Piece *a = *(Piece *const *)first, *b = *(Piece *const *)second;
    if (a->is_near != b->is_near) return b->is_near - a->is_near;
    if (a->size < SMALL_BYTES && b->size < SMALL_BYTES && a->alignment != b->alignment)
        return a->alignment < b->alignment ? 1 : -1;
    if ((a->size < SMALL_BYTES && b->size < SMALL_BYTES) || a->size == b->size) return by_linked(a, b);
    return a->size < b->size ? -1 : 1;
}

static void choose_near(Piece **order, uint32_t count) {
    uint32_t room = NEAR_BYTES;
    qsort((void *)order, count, sizeof(Piece *), most_mentioned_first);
    for (uint32_t i = 0; i < count; i++) {
        order[i]->is_near = order[i]->mentions && order[i]->size <= room;
        if (order[i]->is_near) room -= order[i]->size;
    }
}

// A variable keeps the alignment that it happened to have, since the program may have asked for it. It takes
// the first gap in which it fits.
static void place_variables(Context *context, DataLayout *layout, Piece **order, uint32_t count) {
    typedef struct Gap {
        uint32_t begin, end;
    } Gap;
    LIST(Gap) gaps = {0};
    choose_near(order, count);
    qsort((void *)order, count, sizeof(Piece *), in_final_order);
    for (Piece **piece = order; piece < order + count; piece++) {
        uint32_t alignment = (*piece)->alignment, size = (*piece)->size, index = 0;
        while (index < gaps.count &&
               aligned(gaps.at[index].begin, alignment) + (uint64_t)size > gaps.at[index].end)
            index++;
        uint32_t *from = index < gaps.count ? &gaps.at[index].begin : &layout->end;
        Gap skipped = {*from, aligned(*from, alignment)};
        (*piece)->address = skipped.end;
        *from = skipped.end + size;
        if (skipped.end > skipped.begin) LIST_ADD(context, gaps, skipped);
    }
}

static void replace_segments(const DataLayout *layout, WasmModule *module) {
    __typeof__(module->segments) segments = {0};
    EACH(piece, layout->pieces) {
        if (!piece->segment) continue;
        Reader bytes = piece->segment->bytes;
        reader_take(&bytes, piece->linked - piece->segment->address);
        LIST_ADD(module->context, segments, {piece->address, reader_take(&bytes, piece->size)});
    }
    module->segments = segments;
    if (layout->pieces.count && layout->pieces.at->is_constant) module->constants = segments.at;
}

void layout_place(DataLayout *layout, WasmModule *module) {
    Piece **order = NEW(module->context, Piece *, layout->pieces.count);
    uint32_t count = 0;
    EACH(piece, layout->pieces) {
        if (piece->is_constant) // a pointer just past the last one must not be null
            piece->address = -aligned(piece->size + 1, piece->alignment > 4 ? piece->alignment : 4);
        else
            order[count++] = piece;
    }
    layout->end = FIRST_STATIC_ADDRESS;
    place_variables(module->context, layout, order, count);
    replace_segments(layout, module);
}
