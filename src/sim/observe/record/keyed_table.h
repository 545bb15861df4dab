// An array of records that can be found by the 64-bit key with which each of them begins. All zeros is an
// empty table.
#ifndef SIM_OBSERVE_RECORD_KEYED_TABLE_H
#define SIM_OBSERVE_RECORD_KEYED_TABLE_H

#include "support/buffer.h"

typedef struct KeyedTable {
    Buffer records;  // in the order of their arrival; `failed` if one could not be added
    uint32_t *slots; // open addressing: a record's number plus one, or 0
    uint32_t slot_count;
} KeyedTable;

// The record with that key. A new one is all zeros but for the key. It is valid until the next one is added,
// and NULL when out of memory.
void *keyed_table_get(KeyedTable *table, uint64_t key, size_t size);
#define KEYED_TABLE_GET(table, key, Type) ((Type *)keyed_table_get(table, key, sizeof(Type)))

void keyed_table_free(KeyedTable *table);

// The most common record: two sums.
typedef struct Tally {
    uint64_t key, count, amount;
} Tally;

void tally_add(KeyedTable *table, uint64_t key, uint64_t count, uint64_t amount);

// Sorts an array of tallies by key, and adds up those with the same one.
void tallies_merge(Buffer *tallies);

// Orders any two records by their keys, for qsort and bsearch.
int compare_keys(const void *first, const void *second);

#endif
