// Memory and disassembly. A memory reference counts bytes through the units of all processors, 64 KiB for
// each. An ip counts opcodes, four to a word, and so is the number of a byte in its unit too.
#include <inttypes.h>
#include <string.h>

#include "isa/opcodes.h"
#include "sim/debug/dap/adapter.h"
#include "support/text.h"

enum { UNIT_BYTES = CODE_END, BASE64_BITS = 6 };

static const char base64_digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static json_t *reference_to(ThreadId thread, int64_t byte) {
    int64_t address = ((int64_t)thread.processor * UNITS + thread.index / SLOTS) * UNIT_BYTES + byte;
    return json_sprintf("%s0x%08" PRIx64, address < 0 ? "-" : "",
                        (uint64_t)(address < 0 ? -address : address));
}

json_t *dap_memory_reference(ThreadId thread, uint32_t byte) {
    return reference_to(thread, byte);
}

// The thread tells where the unit's code was loaded: that of the last stop if it will do.
bool dap_parse_memory_reference(const Dap *dap, const char *text, json_int_t offset, ThreadId *thread,
                                int64_t *byte, Error *error) {
    uint64_t address, units = (uint64_t)setup_processors(&session_network(dap->debugger)->setup) * UNITS;
    if (!text_to_number(text, units * UNIT_BYTES - 1, &address))
        return FAIL(error, "'%.100s' is no address in the memory of this run", text);
    if (offset < INT32_MIN || offset > INT32_MAX) return FAIL(error, "the offset is too large");
    *byte = (int64_t)(address % UNIT_BYTES) + offset;
    *thread = (ThreadId){(uint32_t)(address / UNIT_BYTES / UNITS),
                         (unsigned)(address / UNIT_BYTES % UNITS * SLOTS)};
    ThreadId stopped = dap->stop.thread;
    if (stopped.processor == thread->processor && stopped.index / SLOTS == thread->index / SLOTS)
        *thread = stopped;
    return true;
}

static uint8_t byte_at(const View *view, ThreadId thread, uint32_t byte) {
    return unit_opcode(view->processor ? &view->processor->units[thread.index / SLOTS] : &(Unit){0}, byte);
}

static json_t *base64_of(const View *view, ThreadId thread, uint32_t first, uint32_t count) {
    Buffer text = {0};
    uint32_t bits = 0, bit_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        bits = bits << 8 | byte_at(view, thread, first + i);
        for (bit_count += 8; bit_count >= BASE64_BITS; bit_count -= BASE64_BITS)
            buffer_append(&text, &base64_digits[(bits >> (bit_count - BASE64_BITS)) % 64], 1);
    }
    if (bit_count) buffer_append(&text, &base64_digits[(bits << (BASE64_BITS - bit_count)) % 64], 1);
    buffer_append(&text, "==", (3 - count % 3) % 3);
    return json_from_buffer(&text);
}

bool dap_read_memory(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    const char *reference;
    json_int_t offset = 0, count;
    ThreadId thread;
    int64_t first;
    if (!dap_unpack(arguments, error, "{s:s, s?I, s:I}", "memoryReference", &reference, "offset", &offset,
                    "count", &count) ||
        !dap_parse_memory_reference(dap, reference, offset, &thread, &first, error))
        return false;
    if (count < 0) return FAIL(error, "'count' cannot be negative");
    uint32_t readable = first < 0 || first >= UNIT_BYTES
                            ? 0
                            : (uint32_t)earlier((uint64_t)count, (uint64_t)(UNIT_BYTES - first));
    json_int_t unreadable = first < 0 && -first < count ? -first : count - readable;
    View view = session_view(dap->debugger, thread);
    json_object_set_new(body, "address", reference_to(thread, first));
    json_object_set_new(body, "data", base64_of(&view, thread, (uint32_t)first, readable));
    if (unreadable) json_object_set_new(body, "unreadableBytes", json_integer(unreadable));
    return true;
}

static bool decode_base64(const char *text, Buffer *bytes, Error *error) {
    uint32_t bits = 0, bit_count = 0;
    for (; *text && *text != '='; text++) {
        const char *digit = strchr(base64_digits, *text);
        if (!digit) return FAIL(error, "'data' is not base64");
        bits = bits << BASE64_BITS | (uint32_t)(digit - base64_digits);
        bit_count += BASE64_BITS;
        if (bit_count >= 8) buffer_append(bytes, &(uint8_t){(uint8_t)(bits >> (bit_count -= 8))}, 1);
    }
    return !bytes->failed || FAIL(error, "out of memory");
}

static bool store_bytes(Debugger *debugger, ThreadId thread, uint32_t first, const Buffer *bytes,
                        Error *error) {
    session_select(debugger, thread, (Focus){0});
    View view;
    if (!session_need_thread(debugger, &view, error)) return false;
    Buffer changes = {0};
    for (uint32_t address = first / 4; 4 * address < first + bytes->size; address++) {
        Word word = 0;
        for (uint32_t byte = 4 * address; byte < 4 * address + 4; byte++) {
            bool is_new = byte >= first && byte < first + bytes->size;
            word |=
                (Word)(is_new ? ((const uint8_t *)bytes->data)[byte - first] : byte_at(&view, thread, byte))
                << 8 * (byte % 4);
        }
        buffer_append(&changes, &(Change){thread, true, address, word}, sizeof(Change));
    }
    bool done = changes.failed
                    ? FAIL(error, "out of memory")
                    : session_change(debugger, changes.data, BUFFER_COUNT(&changes, Change), error);
    buffer_free(&changes);
    return done;
}

bool dap_write_memory(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    const char *reference, *data;
    json_int_t offset = 0;
    ThreadId thread;
    int64_t first;
    Buffer bytes = {0};
    bool done = dap_unpack(arguments, error, "{s:s, s?I, s:s}", "memoryReference", &reference, "offset",
                           &offset, "data", &data) &&
                dap_parse_memory_reference(dap, reference, offset, &thread, &first, error) &&
                decode_base64(data, &bytes, error);
    if (done && (first < 0 || first + (int64_t)bytes.size > UNIT_BYTES))
        done = FAIL(error, "that is outside the unit's memory");
    if (done && bytes.size) done = store_bytes(dap->debugger, thread, (uint32_t)first, &bytes, error);
    json_object_set_new(body, "bytesWritten", json_integer((json_int_t)bytes.size));
    buffer_free(&bytes);
    return done;
}

// `last` is the place of the instruction before, whose source need not be repeated.
static json_t *describe_instruction(const Dap *dap, const View *view, ThreadId thread, int64_t ip,
                                    Place *last) {
    json_t *json = json_pack("{s:o}", "address", reference_to(thread, ip));
    if (ip < 0 || ip >= CODE_END) {
        json_object_set_new(json, "instruction", json_string("??"));
        json_object_set_new(json, "presentationHint", json_string("invalid"));
        return json;
    }
    uint8_t opcode = byte_at(view, thread, (uint32_t)ip);
    json_object_set_new(json, "instruction", json_string(opcode_text(opcode).text));
    json_object_set_new(json, "instructionBytes", json_sprintf("%02x", opcode));
    if (!view->thread) return json;
    Location location = locate_in_thread(view->symbolizer, view->processor, view->thread, (uint32_t)ip);
    const Place *place = &location.place;
    if (place->function && place->function_address == location.address)
        json_object_set_new(json, "symbol", json_from_text(place->function));
    if (!place->line) return json;
    json_object_set_new(json, "line", json_integer(place->line - 1 + dap->first_line));
    if (place->file != last->file) json_object_set_new(json, "location", dap_source(&location));
    *last = *place;
    return json;
}

bool dap_disassemble(Dap *dap, json_t *arguments, json_t *body, Error *error) {
    const char *reference;
    json_int_t offset = 0, skipped = 0, count;
    ThreadId thread;
    int64_t first;
    if (!dap_unpack(arguments, error, "{s:s, s?I, s?I, s:I}", "memoryReference", &reference, "offset",
                    &offset, "instructionOffset", &skipped, "instructionCount", &count) ||
        !dap_parse_memory_reference(dap, reference, offset, &thread, &first, error))
        return false;
    if (count < 0 || count > CODE_END || skipped < -CODE_END || skipped > CODE_END)
        return FAIL(error, "a unit holds %d instructions", CODE_END);
    View view = session_view(dap->debugger, thread);
    Place last = {0};
    json_t *instructions = json_array();
    for (json_int_t i = 0; i < count; i++)
        json_array_append_new(instructions,
                              describe_instruction(dap, &view, thread, first + skipped + i, &last));
    json_object_set_new(body, "instructions", instructions);
    return true;
}
