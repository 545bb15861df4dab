#include "sim/observe/warnings.h"

#include <inttypes.h>

#include "isa/opcodes.h"
#include "sim/observe/callers.h"
#include "sim/observe/part_names.h"

void notices_append_fault(Buffer *text, const Atlas *atlas, Cause cause, CodeSite site) {
    const char *note = atlas_locate(atlas, site).place.note;
    buffer_printf(text, "%s at ", note ? note : cause_text(cause));
    atlas_append_site(text, atlas, site);
    if (cause != CAUSE_BAD_IP && !note)
        buffer_printf(text, ", executing %s", opcode_text(opcode_at(&site.words[1], site.ip % 4)).text);
    if (note) buffer_printf(text, " [cause %u: %s]", cause, cause_text(cause));
}

static void append_warning(const Notices *notices, const Entry *entry, Buffer *text) {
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
    if (notices->in_network) buffer_printf(text, "processor %u ", entry->processor);
    if (entry->kind == ENTRY_DISCARD)
        buffer_printf(text, "discarded a message from %s for %s: %s", name_sender(entry->sender).text,
                      name_destination(entry->value).text, discards[entry->reason]);
    else if (entry->reason == FLAW_EMPTY)
        buffer_printf(text, "ignored a configuration command from %s: %s", name_sender(entry->sender).text,
                      flaws[FLAW_EMPTY]);
    else
        buffer_printf(text, "ignored configuration command %u from %s: %s", entry->value,
                      name_sender(entry->sender).text, flaws[entry->reason]);
}

static void add_warning(Notices *notices, const Entry *entry, Buffer *text) {
    for (unsigned i = 0; i < notices->shown_count; i++) {
        const Entry *shown = &notices->shown[i].entry;
        if (shown->kind == entry->kind && shown->reason == entry->reason && shown->value == entry->value) {
            notices->shown[i].repeats++;
            return;
        }
    }
    if (notices->shown_count == MAX_WARNINGS_SHOWN) {
        notices->other_warnings++;
        return;
    }
    notices->shown[notices->shown_count++] = (ShownWarning){*entry, 0};
    buffer_printf(text, "nopsim: warning: tick %" PRIu64 ": ", entry->tick);
    append_warning(notices, entry, text);
    buffer_printf(text, "\n");
}

void notices_add(Notices *notices, const Entry *entry, Buffer *text) {
    if (entry->kind != ENTRY_FAULT) {
        add_warning(notices, entry, text);
    } else if (notices->faults++ < MAX_FAULTS_SHOWN) {
        buffer_printf(text, "nopsim: fault: tick %" PRIu64 ": %s%s: ", entry->tick,
                      name_processor_prefix(entry->processor, notices->in_network).text,
                      name_thread((unsigned)entry->sender - SENDER_EXCEPTION).text);
        notices_append_fault(text, notices->atlas, (Cause)entry->reason, entry->site);
        buffer_printf(text, "\n");
        Callers callers =
            callers_find(notices->atlas, entry->site, (const Word *)(entry + 1), entry->value / sizeof(Word));
        callers_append(text, notices->atlas, entry->site, &callers, "  ");
    }
}

void notices_summarise(const Notices *notices, Buffer *text) {
    for (unsigned i = 0; i < notices->shown_count; i++) {
        const ShownWarning *warning = &notices->shown[i];
        if (!warning->repeats) continue;
        buffer_printf(text, "nopsim: warning: %" PRIu64 " more like this: ", warning->repeats);
        append_warning(notices, &warning->entry, text);
        buffer_printf(text, "\n");
    }
    if (notices->other_warnings)
        buffer_printf(text, "nopsim: warning: %" PRIu64 " other warnings not shown\n",
                      notices->other_warnings);
    if (notices->faults > MAX_FAULTS_SHOWN)
        buffer_printf(text, "nopsim: %" PRIu64 " more faults not shown\n",
                      notices->faults - MAX_FAULTS_SHOWN);
}
