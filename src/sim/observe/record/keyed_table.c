#include "sim/observe/record/keyed_table.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_SLOTS = 64 };

static uint64_t *record_at(const KeyedTable *table, size_t number, size_t size) {
    return (uint64_t *)table->records.data + number * (size / sizeof(uint64_t));
}

// The slot that has the key, or the empty one where it belongs.
static uint32_t *find_slot(const KeyedTable *table, uint64_t key, size_t size) {
    uint32_t mask = table->slot_count - 1, at = (uint32_t)(key * UINT64_C(0x9E3779B97F4A7C15) >> 32) & mask;
    while (table->slots[at] && *record_at(table, table->slots[at] - 1, size) != key) at = (at + 1) & mask;
    return &table->slots[at];
}

static bool grow(KeyedTable *table, size_t size) {
    uint32_t count = table->slot_count ? 2 * table->slot_count : FIRST_SLOTS;
    uint32_t *slots = count ? calloc(count, sizeof *slots) : NULL;
    table->records.failed |= !slots;
    if (!slots) return false;
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    for (uint32_t number = 0; number < table->records.size / size; number++)
        *find_slot(table, *record_at(table, number, size), size) = number + 1;
    return true;
}

void *keyed_table_get(KeyedTable *table, uint64_t key, size_t size) {
    uint32_t found = table->slots ? *find_slot(table, key, size) : 0;
    if (found) return record_at(table, found - 1, size);
    uint32_t count = (uint32_t)(table->records.size / size);
    if ((!table->slots || count >= table->slot_count / 2) && !grow(table, size)) return NULL;
    uint64_t *record = buffer_extend(&table->records, size);
    if (!record) return NULL;
    memset(record, 0, size);
    *record = key;
    *find_slot(table, key, size) = count + 1;
    return record;
}

void keyed_table_free(KeyedTable *table) {
    buffer_free(&table->records);
    free(table->slots);
    *table = (KeyedTable){0};
}

void tally_add(KeyedTable *table, uint64_t key, uint64_t count, uint64_t amount) {
    Tally *tally = KEYED_TABLE_GET(table, key, Tally);
    if (!tally) return;
    tally->count += count;
    tally->amount += amount;
}

int compare_keys(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

void tallies_merge(Buffer *tallies) {
    Tally *tally = tallies->data;
    size_t count = BUFFER_COUNT(tallies, Tally), last = 0;
    if (!count) return;
    qsort(tally, count, sizeof *tally, compare_keys);
    for (size_t i = 1; i < count; i++) {
        if (tally[i].key != tally[last].key) {
            tally[++last] = tally[i];
            continue;
        }
        tally[last].count += tally[i].count;
        tally[last].amount += tally[i].amount;
    }
    tallies->size = (last + 1) * sizeof *tally;
}
