#include "sim/debug/thread_id.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/debug/command_words.h"

Thread *thread_id_find(const Network *network, ThreadId id) {
    const Processor *processor = network_processor(network, id.processor);
    return processor ? processor_thread(processor, id.index) : NULL;
}

PartName thread_id_text(const Network *network, ThreadId id) {
    PartName name;
    if (network->setup.topology)
        snprintf(name.text, sizeof name.text, "%u.%u.%u", id.processor, id.index / SLOTS, id.index % SLOTS);
    else
        snprintf(name.text, sizeof name.text, "%u.%u", id.index / SLOTS, id.index % SLOTS);
    return name;
}

bool thread_id_parse(const Network *network, const char **text, ThreadId *id, Error *error) {
    unsigned long slot = 0, unit = id->index / SLOTS, processor = id->processor;
    char *end = (char *)*text;
    for (unsigned count = 0; count < 3 && (count == 0 || *end == '.') && isdigit((uint8_t)end[count > 0]);
         count++) {
        if (count == 2) processor = unit;
        if (count >= 1) unit = slot;
        slot = strtoul(end + (count > 0), &end, 10);
    }
    if (end == *text || word_length(end))
        return FAIL(error, "expected a thread as %sUNIT.THREAD, such as %s",
                    network->setup.topology ? "PROCESSOR." : "", network->setup.topology ? "3.0.1" : "0.1");
    if (slot >= SLOTS || unit >= UNITS)
        return FAIL(error, "there is no thread %.*s: units are 0 to 3, and their threads 0 to 7",
                    (int)(end - *text), *text);
    if (processor >= setup_processors(&network->setup))
        return FAIL(error, "there is no processor %lu: the last is %u", processor,
                    setup_processors(&network->setup) - 1);
    *id = (ThreadId){(uint32_t)processor, (unsigned)(unit * SLOTS + slot)};
    *text = skip_blanks(end);
    return true;
}
