// What the host offers the machine: the peripheral lines, and the simulator's services (docs/services.md).
#ifndef SIM_MACHINE_IO_PERIPHERALS_H
#define SIM_MACHINE_IO_PERIPHERALS_H

#include <stdbool.h>
#include <stdint.h>

#include "isa/isa.h"

// What reading a line gives, other than a byte.
enum { INPUT_END = -1, INPUT_NOT_YET = -2, INPUT_FAILED = -3 };

enum { MAX_TEXT_BYTES = 256, MAX_ARGUMENT_BYTES = 4096 };

typedef enum NetworkKind {
    KIND_ALONE,
    KIND_MESH,
    KIND_TORUS,
    KIND_RING,
    KIND_FILE,
    KIND_SOCKETS
} NetworkKind;

// What any processor can ask about the run. It never changes.
typedef struct RunFacts {
    const char *arguments; // each with its terminator
    uint32_t argument_count, argument_bytes;
    NetworkKind kind;
    uint32_t width, height;
    uint32_t booted; // processors that were sent the image
} RunFacts;

typedef enum FileOperation {
    FILE_OPEN,
    FILE_CLOSE,
    FILE_READ,
    FILE_WRITE,
    FILE_SEEK,
    FILE_REMOVE,
    FILE_RENAME,
    FILE_TEMPORARY,
    FILE_CHECK_LINE, // never reaches the host
    FILE_OPERATIONS,
} FileOperation;

typedef struct GuestText {
    uint32_t size;
    char bytes[MAX_TEXT_BYTES + 1]; // terminated
} GuestText;

typedef struct FileRequest {
    FileOperation operation;
    Word numbers[3]; // the operation's words before its texts
    GuestText texts[2];
} FileRequest;

typedef struct FileReply {
    int32_t result;                // or minus an errno
    uint8_t bytes[MAX_TEXT_BYTES]; // `result` of them, after FILE_READ
} FileReply;

// Line 0 and the files belong to the first processor. Line 1 and standard error go through the journal.
typedef struct Peripherals {
    void *context;
    unsigned file_count; // on lines 2 and up
    int (*read)(void *context, unsigned line);
    bool (*write)(void *context, unsigned line, uint8_t byte);
    // Files by name; NULL if the run has no directory for them.
    void (*file)(void *context, const FileRequest *request, FileReply *reply);
    RunFacts facts;
} Peripherals;

#endif
