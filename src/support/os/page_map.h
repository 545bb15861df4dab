// Which pages of this process's anonymous memory have never been touched, and so hold zeros.
#ifndef SUPPORT_OS_PAGE_MAP_H
#define SUPPORT_OS_PAGE_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PAGE_MAP_ENTRIES = 512 };

// It remembers its answers for a run of pages, so it serves for one ascending pass over each region.
typedef struct PageMap {
    int descriptor; // -1 if the kernel does not tell
    unsigned page_bits;
    uintptr_t first, count; // the pages that it has entries for
    uint64_t entries[PAGE_MAP_ENTRIES];
} PageMap;

void page_map_open(PageMap *map);
void page_map_close(PageMap *map);

// False also if it is not known.
bool page_map_is_untouched(PageMap *map, const void *address);

#endif
