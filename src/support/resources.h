// What the host has to spare.
#ifndef SUPPORT_RESOURCES_H
#define SUPPORT_RESOURCES_H

#include <stdint.h>

#define MEBIBYTE (UINT64_C(1) << 20)

// The cores that this process may use.
unsigned resources_cores(void);

// The bytes that this process can still touch before the system or its control group kills it; UINT64_MAX if
// unknown.
uint64_t resources_free_memory(void);

// The most bytes that this process has had in memory at once; 0 if unknown.
uint64_t resources_peak_memory(void);

#endif
