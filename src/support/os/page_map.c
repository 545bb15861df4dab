#include "support/os/page_map.h"

#include <fcntl.h>
#include <unistd.h>

#include "support/os/resources.h"

// Unlike mincore, these tell a page that was swapped out from one that never existed.
#define PRESENT (UINT64_C(1) << 63)
#define SWAPPED (UINT64_C(1) << 62)

static bool is_untouched(PageMap *map, uintptr_t page) {
    if (page < map->first || page >= map->first + map->count) {
        ssize_t size =
            pread(map->descriptor, map->entries, sizeof map->entries, (off_t)(page * sizeof(uint64_t)));
        map->first = page;
        map->count = size > 0 ? (size_t)size / sizeof(uint64_t) : 0;
    }
    return map->count && !(map->entries[page - map->first] & (PRESENT | SWAPPED));
}

void page_map_open(PageMap *map) {
    map->descriptor = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
    map->page_bits = (unsigned)__builtin_ctzll(resources_page_size());
    map->first = map->count = 0;
    // An emulator or a sandbox may offer the file with nothing true in it.
    if (page_map_is_untouched(map, map)) page_map_close(map);
    map->count = 0;
}

void page_map_close(PageMap *map) {
    if (map->descriptor >= 0) close(map->descriptor);
    map->descriptor = -1;
}

bool page_map_is_untouched(PageMap *map, const void *address) {
    return map->descriptor >= 0 && is_untouched(map, (uintptr_t)address >> map->page_bits);
}
