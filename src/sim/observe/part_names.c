#include "sim/observe/part_names.h"

#include <stdarg.h>
#include <stdio.h>

#include "isa/opcodes.h"
#include "support/compiler.h"

PRINTF_LIKE(1) static PartName name(const char *format, ...) {
    PartName result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

PartName name_processor(uint32_t index) {
    return name("processor %u", index);
}

PartName name_rank(uint32_t index) {
    return name("rank %u", index);
}

PartName name_thread(unsigned index) {
    return name("unit %u thread %u", index / SLOTS, index % SLOTS);
}

static PartName name_port(unsigned port) {
    return name("%s port %u", name_thread(port / PORTS).text, port % PORTS);
}

PartName name_sender(unsigned id) {
    if (id < SENDER_EXCEPTION) return name_port(id);
    if (id < SENDER_LINK) return name("the exception message of %s", name_thread(id - SENDER_EXCEPTION).text);
    if (id < SENDER_INIT) return name("link %u", id - SENDER_LINK);
    if (id < SENDER_LINE) return name("the init image");
    if (id < SENDER_REPLY) return name("line %u", id - SENDER_LINE);
    return name("the configuration reply");
}

PartName name_arrival(unsigned link) {
    return name("a message from link %u", link);
}

PartName name_sink(unsigned id) {
    if (id < SINK_LINK) return name_port(id);
    if (id < SINK_LINE) return name("link %u", id - SINK_LINK);
    if (id < SINK_CONFIG) return name("line %u", id - SINK_LINE);
    return name(id == SINK_CONFIG ? "the configuration block" : "nowhere");
}

static PartName meaning_of(Word route, Word local) {
    if (route == ROUTE_LOCAL) return name_port(local);
    if (route == ROUTE_LINE) return name("line %u", local);
    if (route < ROUTE_LINK) return name_sink(route == ROUTE_CONFIG ? SINK_CONFIG : SINK_DISCARD);
    if (route < FIRST_ID) return name("%s beyond link %u", name_port(local).text, route - ROUTE_LINK);
    return name("id %u %s", route, name_port(local).text);
}

PartName name_destination(Word destination) {
    return name("0x%x (%s)", destination,
                meaning_of(destination >> ROUTE_SHIFT, destination & LOCAL_MASK).text);
}

PartName name_processor_prefix(uint32_t index, bool in_network) {
    return in_network ? name("processor %u ", index) : (PartName){""};
}

PartName name_within(uint32_t processor, bool in_network, PartName part) {
    return name("%s%s", name_processor_prefix(processor, in_network).text, part.text);
}

void append_ports(Buffer *text, uint32_t ports) {
    buffer_printf(text, ports & (ports - 1) ? "ports " : "port ");
    FOR_EACH_BIT (port, ports) buffer_printf(text, "%u%s", port, ports >> port > 1 ? ", " : "");
}

void append_awaited(Buffer *text, uint8_t opcode, uint32_t inputs, uint32_t outputs) {
    buffer_printf(text, "%s", opcode_text(opcode).text);
    if (outputs) {
        buffer_printf(text, " to send on ");
        append_ports(text, outputs);
    }
    if (inputs) {
        buffer_printf(text, "%s for input on ", outputs ? " or" : "");
        append_ports(text, inputs);
    }
    if (opcode == OP_WAITTMO)
        buffer_printf(text, "%s for its time", inputs || outputs ? " or" : "");
    else if (!inputs && !outputs)
        buffer_printf(text, " with no event set, so nothing can wake it");
}
