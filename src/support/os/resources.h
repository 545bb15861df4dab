// What the host has to spare. Control groups of version 1 and 2 count.
#ifndef SUPPORT_OS_RESOURCES_H
#define SUPPORT_OS_RESOURCES_H

#include <stddef.h>
#include <stdint.h>

#define MEBIBYTE (UINT64_C(1) << 20)

// The cores that this process may run on, or as many as its CPU quota can keep busy if those are fewer; at
// least 1.
unsigned resources_cores(void);

// The bytes that this process can still touch before the system or its control group kills it; UINT64_MAX if
// unknown.
uint64_t resources_free_memory(void);

// The same two, from the directories proc and sys below `root`.
unsigned resources_cores_below(const char *root);
uint64_t resources_free_memory_below(const char *root);

// The most bytes that this process has had in memory at once; 0 if unknown.
uint64_t resources_peak_memory(void);

size_t resources_page_size(void);

// How many pages the calling thread has touched for the first time. A huge page counts as one.
uint64_t resources_pages_touched(void);

// The nanoseconds for which the calling thread has had a core.
uint64_t resources_thread_time(void);

#endif
