// What a processor has to tell the outside: output, warnings and faults. Processors run in no fixed order, so
// they write it down, and the entries are sorted by tick and processor before anyone sees them.
#ifndef SIM_MACHINE_IO_JOURNAL_H
#define SIM_MACHINE_IO_JOURNAL_H

#include "sim/machine/thread.h"

// Where a thread stands, with enough of its code to tell which image it runs and where that was loaded.
enum { SITE_WORDS = 3 };
typedef struct CodeSite {
    uint32_t ip, lc0;
    Word words[SITE_WORDS]; // before, at and after ip; 0 outside memory
    Word moved; // the word after lc0: how far start-up has moved a C image that shared its region with the
                // data
} CodeSite;

CodeSite code_site(const Word *memory, uint32_t ip, uint32_t lc0);

// The words of the stack that may tell who has called the thread's function.
static inline uint32_t words_with_callers(const Thread *thread) {
    return thread->ld1 - thread->sp;
}

typedef enum MissingFile {
    MISSING_DIRECTORY, // the run has none
    MISSING_HERE,      // this is not the first processor
    MISSING_LINE,
    MISSING_LINE_HERE,
} MissingFile;

typedef enum EntryKind {
    ENTRY_OUTPUT,
    ENTRY_ERROR_OUTPUT,
    ENTRY_NO_FILE,
    ENTRY_DISCARD,
    ENTRY_BAD_COMMAND,
    ENTRY_FAULT
} EntryKind;

typedef enum DiscardReason {
    DISCARD_NOWHERE,
    DISCARD_NO_THREAD,
    DISCARD_NO_LINK,
    DISCARD_NO_LINE,
    DISCARD_NO_ROUTE,
} DiscardReason;

typedef enum CommandFlaw {
    FLAW_NONE,
    FLAW_PAUSED,
    FLAW_EMPTY,
    FLAW_UNKNOWN,
    FLAW_LENGTH,
    FLAW_RANGE,
    FLAW_ORDER,
    FLAW_TABLE_FULL,
} CommandFlaw;

typedef struct Entry {
    uint64_t tick;
    uint32_t processor; // its index
    uint16_t sender;    // of the path; for a fault, of the exception message
    uint8_t kind;       // an EntryKind
    uint8_t reason;     // a DiscardReason, a CommandFlaw, a MissingFile or a Cause
    Word value;    // a destination, command or line; or how many bytes of output or stack follow the entry
    CodeSite site; // of a fault
} Entry;

// The bytes that an entry takes in the journal, with what follows it.
static inline size_t entry_size(const Entry *entry) {
    bool has_bytes =
        entry->kind == ENTRY_OUTPUT || entry->kind == ENTRY_ERROR_OUTPUT || entry->kind == ENTRY_FAULT;
    return sizeof *entry + (has_bytes ? ((size_t)entry->value + 7) / 8 * 8 : 0);
}

void journal_add(Buffer *journal, const Entry *entry, const void *bytes);

// Calls `read` on each entry by tick, then by processor, then in the order written, and empties the journal.
typedef void EntryReader(void *context, const Entry *entry);
bool journal_drain(Buffer *journal, EntryReader *read, void *context);

#endif
