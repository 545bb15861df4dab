#include "support/os/resources.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/os/clock.h"
#include "support/os/file.h"

#define UNLIMITED UINT64_MAX

enum { LONGEST_STATUS_FILE = 1 << 16, MOST_CORES = 8192 };

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

// Empty if the file cannot be read. The caller frees it.
static Buffer read_status(const char *directory, const char *name) {
    char path[PATH_MAX + 32];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    Buffer text = {0};
    Error ignored;
    if (!file_read(path, LONGEST_STATUS_FILE, &text, &ignored)) text.size = 0;
    return text;
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

// The number that follows `key` at the start of a line. "max" and "-1", which mean no limit, give
// `otherwise`.
static uint64_t number_after(const char *text, const char *key, uint64_t otherwise) {
    while (*text && strncmp(text, key, strlen(key)) != 0) text = next_line(text);
    if (!*text) return otherwise;
    text += strlen(key);
    text += strspn(text, " \t");
    return *text >= '0' && *text <= '9' ? strtoull(text, NULL, 10) : otherwise;
}

static uint64_t read_number(const char *directory, const char *name, const char *key, uint64_t otherwise) {
    Buffer text = read_status(directory, name);
    uint64_t number = number_after(buffer_text(&text), key, otherwise);
    buffer_free(&text);
    return number;
}

// Control groups

// What the group in this directory allows, or UNLIMITED.
typedef uint64_t GroupLimit(const char *directory);

// A container may see its own group at the mount point, although its path is longer. The missing directories
// in between just give no limit.
static uint64_t least_up_from(const char *mount, const char *group, GroupLimit *limit) {
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%s%.*s", mount, (int)strcspn(group, "\n"), group);
    uint64_t found = UNLIMITED;
    for (; strlen(directory) >= strlen(mount); *strrchr(directory, '/') = '\0')
        found = least(found, limit(directory));
    return found;
}

static bool lists_controller(const char *list, const char *controller) {
    for (;; list++) {
        size_t length = strcspn(list, ",:");
        if (length == strlen(controller) && strncmp(list, controller, length) == 0) return true;
        list += length;
        if (*list != ',') return false;
    }
}

// The path in the line NUMBER:CONTROLLERS:PATH that has this controller. Version 2 has the empty one.
static const char *group_of(const char *line, const char *controller) {
    for (; *line; line = next_line(line)) {
        const char *list = line + strcspn(line, ":\n");
        const char *path = *list == ':' ? list + 1 + strcspn(list + 1, ":\n") : list;
        if (*path == ':' && lists_controller(list + 1, controller)) return path + 1;
    }
    return "";
}

static uint64_t group_limit(const char *root, const char *controller, GroupLimit *version_1,
                            GroupLimit *version_2) {
    char mount[PATH_MAX / 2];
    Buffer groups = read_status(root, "proc/self/cgroup");
    snprintf(mount, sizeof mount, "%s/sys/fs/cgroup", root);
    uint64_t found = least_up_from(mount, group_of(buffer_text(&groups), ""), version_2);
    snprintf(mount, sizeof mount, "%s/sys/fs/cgroup/%s", root, controller);
    found = least(found, least_up_from(mount, group_of(buffer_text(&groups), controller), version_1));
    buffer_free(&groups);
    return found;
}

// Cores

static uint64_t cores_in_quota(uint64_t quota, uint64_t period) {
    return quota == UNLIMITED || !period ? UNLIMITED : quota / period;
}

static uint64_t cores_of_version_1(const char *directory) {
    return cores_in_quota(read_number(directory, "cpu.cfs_quota_us", "", UNLIMITED),
                          read_number(directory, "cpu.cfs_period_us", "", 0));
}

static uint64_t cores_of_version_2(const char *directory) {
    Buffer file = read_status(directory, "cpu.max"); // QUOTA PERIOD
    const char *text = buffer_text(&file);
    uint64_t cores =
        cores_in_quota(number_after(text, "", UNLIMITED), number_after(text + strcspn(text, " "), "", 0));
    buffer_free(&file);
    return cores;
}

unsigned resources_cores_below(const char *root) {
    cpu_set_t allowed[MOST_CORES / CPU_SETSIZE];
    int visible =
        sched_getaffinity(0, sizeof allowed, allowed) == 0 ? CPU_COUNT_S(sizeof allowed, allowed) : 1;
    uint64_t cores =
        least((uint64_t)visible, group_limit(root, "cpu", cores_of_version_1, cores_of_version_2));
    return cores ? (unsigned)cores : 1;
}

unsigned resources_cores(void) {
    return resources_cores_below("");
}

// Memory

// The keys name what the kernel cannot reclaim. The rest of a group's usage is mostly cached files.
static uint64_t room_in(const char *directory, const char *limit_file, const char *const keys[]) {
    uint64_t limit = read_number(directory, limit_file, "", UNLIMITED), used = 0;
    if (limit >= UINT64_C(1) << 62) return UNLIMITED; // as version 1 writes it
    Buffer statistics = read_status(directory, "memory.stat");
    for (; *keys; keys++) used += number_after(buffer_text(&statistics), *keys, 0);
    buffer_free(&statistics);
    return limit - least(used, limit);
}

static uint64_t room_of_version_1(const char *directory) {
    return room_in(directory, "memory.limit_in_bytes",
                   (const char *const[]){"total_rss ", "total_shmem ", NULL});
}

static uint64_t room_of_version_2(const char *directory) {
    return room_in(directory, "memory.max", (const char *const[]){"anon ", "shmem ", "pagetables ", NULL});
}

uint64_t resources_free_memory_below(const char *root) {
    Buffer file = read_status(root, "proc/meminfo");
    uint64_t available = number_after(buffer_text(&file), "MemAvailable:", UNLIMITED);
    if (available != UNLIMITED)
        available = 1024 * (available + number_after(buffer_text(&file), "SwapFree:", 0));
    buffer_free(&file);
    return least(available, group_limit(root, "memory", room_of_version_1, room_of_version_2));
}

uint64_t resources_free_memory(void) {
    return resources_free_memory_below("");
}

// Not getrusage, whose figure includes what the parent had before exec.
uint64_t resources_peak_memory(void) {
    return 1024 * read_number("/proc/self", "status", "VmHWM:", 0);
}

size_t resources_page_size(void) {
    return (size_t)sysconf(_SC_PAGESIZE);
}

uint64_t resources_pages_touched(void) {
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) == 0 ? (uint64_t)usage.ru_minflt : 0;
}

uint64_t resources_thread_time(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}
