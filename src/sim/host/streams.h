// The host's side of the peripheral lines: standard input and the files; and the files by name.
#ifndef SIM_HOST_STREAMS_H
#define SIM_HOST_STREAMS_H

#include <poll.h>

#include "sim/host/named_files.h"
#include "sim/machine/partition_state.h"
#include "support/os/descriptor.h"

enum { STREAM_CHUNK = 16384 };

typedef struct Stream {
    const char *path;   // NULL for standard input
    int input, output;  // descriptors; -1 until needed
    bool always_ready;  // reading may simply wait, and the ticks stand still meanwhile
    uint8_t *chunk;     // what was read ahead
    size_t used, count; // of the chunk
    Buffer unwritten;
} Stream;

typedef struct Streams {
    Stream streams[LINES];
    unsigned file_count, last_written;
    NamedFiles named;
    bool failed;
    Error error; // the first failure
} Streams;

// With `input` -1, line 0 is at its end. `patient` treats that descriptor like a regular file, whatever it
// is.
bool streams_open(Streams *streams, int input, bool patient, const char *const *files, unsigned file_count,
                  Error *error);
Peripherals streams_peripherals(Streams *streams);

// These give false, and set `failed`, if a file cannot be written.
bool streams_flush(Streams *streams);
bool streams_close(Streams *streams);

// Writes an entry for each of these lines, and gives their number.
size_t streams_descriptors(const Streams *streams, unsigned lines, struct pollfd *descriptors);

#endif
