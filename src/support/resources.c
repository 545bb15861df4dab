#include "support/resources.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/file.h"

enum { LONGEST_STATUS_FILE = 1 << 16 };

unsigned resources_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

// The number after `key` in the file, or `otherwise`.
static uint64_t read_number(const char *directory, const char *name, const char *key, uint64_t otherwise) {
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    Buffer text = {0};
    Error ignored;
    const char *found =
        file_read(path, LONGEST_STATUS_FILE, &text, &ignored) ? strstr(buffer_text(&text), key) : NULL;
    char *end = NULL;
    uint64_t number = found ? strtoull(found + strlen(key), &end, 10) : 0;
    if (!found || end == found + strlen(key)) number = otherwise;
    buffer_free(&text);
    return number;
}

// The least room in this process's control group (version 2) and those above it.
static uint64_t control_group_room(void) {
    static const char root[] = "/sys/fs/cgroup";
    Buffer groups = {0};
    Error ignored;
    file_read("/proc/self/cgroup", LONGEST_STATUS_FILE, &groups, &ignored);
    const char *own = strstr(buffer_text(&groups), "0::/");
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%s%.*s", root, own ? (int)strcspn(own + 3, "\n") : 0,
             own ? own + 3 : "");
    buffer_free(&groups);
    uint64_t least = UINT64_MAX;
    for (; strlen(directory) >= strlen(root); *strrchr(directory, '/') = '\0') {
        uint64_t limit = read_number(directory, "memory.max", "", UINT64_MAX);
        if (limit == UINT64_MAX) continue;
        uint64_t used = read_number(directory, "memory.stat", "anon ", 0),
                 room = limit > used ? limit - used : 0;
        if (room < least) least = room;
    }
    return least;
}

uint64_t resources_free_memory(void) {
    uint64_t available = read_number("/proc", "meminfo", "MemAvailable:", UINT64_MAX);
    if (available != UINT64_MAX)
        available = 1024 * (available + read_number("/proc", "meminfo", "SwapFree:", 0));
    uint64_t room = control_group_room();
    return room < available ? room : available;
}

// Not getrusage, whose figure includes what the parent had before exec.
uint64_t resources_peak_memory(void) {
    return 1024 * read_number("/proc/self", "status", "VmHWM:", 0);
}
