#include "sim/observe/warnings.h"

#include <inttypes.h>

#include "isa/opcodes.h"
#include "sim/observe/part_names.h"
#include "sim/observe/symbols/callers.h"

void warnings_append_fault(Buffer *text, const Symbolizer *symbolizer, Cause cause, CodeSite site) {
    const char *note = symbolizer_locate(symbolizer, site).place.note;
    buffer_printf(text, "%s at ", note ? note : cause_text(cause));
    symbolizer_append_site(text, symbolizer, site);
    if (cause != CAUSE_BAD_IP && !note)
        buffer_printf(text, ", executing %s", opcode_text(opcode_at(&site.words[1], site.ip % 4)).text);
    if (note) buffer_printf(text, " [cause %u: %s]", cause, cause_text(cause));
}

static void append_missing_file(const Entry *entry, Buffer *text) {
    switch ((MissingFile)entry->reason) {
    case MISSING_DIRECTORY:
        buffer_printf(text, "cannot use a file by name: give the run a directory with --dir");
        break;
    case MISSING_HERE:
        buffer_printf(text, "cannot use a file by name: only the first processor has files (with --dir)");
        break;
    case MISSING_LINE: buffer_printf(text, "cannot open line %u: no --file is on it", entry->value); break;
    case MISSING_LINE_HERE:
        buffer_printf(text, "cannot open line %u: only the first processor has files", entry->value);
    }
}

static void append_warning(const Warnings *warnings, const Entry *entry, Buffer *text) {
    static const char *const discards[] = {
        [DISCARD_NOWHERE] = "no destination was set",
        [DISCARD_NO_THREAD] = "no thread runs in that slot",
        [DISCARD_NO_LINK] = "the link is not connected",
        [DISCARD_NO_LINE] = "that line takes no output",
        [DISCARD_NO_ROUTE] = "there is no route to that id",
    };
    static const char *const flaws[] = {
        [FLAW_PAUSED] = "it was closed by PAUSE, not END", [FLAW_EMPTY] = "it is empty",
        [FLAW_UNKNOWN] = "there is no such command",       [FLAW_LENGTH] = "it has the wrong length",
        [FLAW_RANGE] = "a value is out of range",          [FLAW_ORDER] = "its first id is above its last",
        [FLAW_TABLE_FULL] = "the routing table is full",
    };
    if (warnings->in_network) buffer_printf(text, "processor %u ", entry->processor);
    if (entry->kind == ENTRY_NO_FILE)
        append_missing_file(entry, text);
    else if (entry->kind == ENTRY_DISCARD)
        buffer_printf(text, "discarded a message from %s for %s: %s", name_sender(entry->sender).text,
                      name_destination(entry->value).text, discards[entry->reason]);
    else if (entry->reason == FLAW_EMPTY)
        buffer_printf(text, "ignored a configuration command from %s: %s", name_sender(entry->sender).text,
                      flaws[FLAW_EMPTY]);
    else
        buffer_printf(text, "ignored configuration command %u from %s: %s", entry->value,
                      name_sender(entry->sender).text, flaws[entry->reason]);
}

static void add_warning(Warnings *warnings, const Entry *entry, Buffer *text) {
    for (unsigned i = 0; i < warnings->shown_count; i++) {
        const Entry *shown = &warnings->shown[i].entry;
        if (shown->kind == entry->kind && shown->reason == entry->reason && shown->value == entry->value) {
            warnings->shown[i].repeats++;
            return;
        }
    }
    if (warnings->shown_count == MAX_WARNINGS_SHOWN) {
        warnings->other_warnings++;
        return;
    }
    warnings->shown[warnings->shown_count++] = (ShownWarning){*entry, 0};
    buffer_printf(text, "nopsim: warning: tick %" PRIu64 ": ", entry->tick);
    append_warning(warnings, entry, text);
    buffer_printf(text, "\n");
}

void warnings_add(Warnings *warnings, const Entry *entry, Buffer *text) {
    if (entry->kind != ENTRY_FAULT) {
        add_warning(warnings, entry, text);
    } else if (warnings->faults++ < MAX_FAULTS_SHOWN) {
        buffer_printf(text, "nopsim: fault: tick %" PRIu64 ": %s%s: ", entry->tick,
                      name_processor_prefix(entry->processor, warnings->in_network).text,
                      name_thread((unsigned)entry->sender - SENDER_EXCEPTION).text);
        warnings_append_fault(text, warnings->symbolizer, (Cause)entry->reason, entry->site);
        buffer_printf(text, "\n");
        Callers callers = callers_find(warnings->symbolizer, entry->site, (const Word *)(entry + 1),
                                       entry->value / sizeof(Word));
        callers_append(text, warnings->symbolizer, entry->site, &callers, "  ");
    }
}

void warnings_summarise(const Warnings *warnings, Buffer *text) {
    for (unsigned i = 0; i < warnings->shown_count; i++) {
        const ShownWarning *warning = &warnings->shown[i];
        if (!warning->repeats || warning->entry.kind == ENTRY_NO_FILE) continue;
        buffer_printf(text, "nopsim: warning: %" PRIu64 " more like this: ", warning->repeats);
        append_warning(warnings, &warning->entry, text);
        buffer_printf(text, "\n");
    }
    if (warnings->other_warnings)
        buffer_printf(text, "nopsim: warning: %" PRIu64 " other warnings not shown\n",
                      warnings->other_warnings);
    if (warnings->faults > MAX_FAULTS_SHOWN)
        buffer_printf(text, "nopsim: %" PRIu64 " more faults not shown\n",
                      warnings->faults - MAX_FAULTS_SHOWN);
}
