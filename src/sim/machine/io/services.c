#include "sim/machine/io/services.h"

#include <errno.h>

#include "sim/machine/switch/switch.h"

enum {
    MAX_PHASE_NAME = 64,
    TEXT_WORDS = 1 + MAX_TEXT_BYTES / 4,
    LONGEST_FILE_COMMAND = 3 + 2 * TEXT_WORDS, // a rename
};
_Static_assert(LONGEST_FILE_COMMAND + 1 < TOO_MANY_WORDS, "the block counts a command's words in a byte");

unsigned service_longest_command(Word command) {
    switch (command) {
    case COMMAND_ERROR_OUTPUT: return 1 + TEXT_WORDS;
    case COMMAND_FILE: return LONGEST_FILE_COMMAND;
    case COMMAND_PHASE: return 2 + MAX_PHASE_NAME / 4;
    default: return 0;
    }
}

// Reads a command's words in order, and keeps the first flaw.
typedef struct CommandReader {
    const Word *next;
    unsigned left;
    CommandFlaw flaw;
} CommandReader;

static Word read_word(CommandReader *reader) {
    if (!reader->flaw && !reader->left) reader->flaw = FLAW_LENGTH;
    if (reader->flaw) return 0;
    reader->left--;
    return *reader->next++;
}

static void read_text(CommandReader *reader, Word limit, GuestText *text) {
    Word size = read_word(reader), word = 0;
    if (size > limit) reader->flaw = FLAW_RANGE;
    for (text->size = 0; text->size < size && !reader->flaw; text->size++) {
        word = text->size % 4 ? word >> 8 : read_word(reader);
        text->bytes[text->size] = (char)word;
    }
    text->bytes[text->size] = '\0';
}

static bool is_whole(CommandReader *reader) {
    if (!reader->flaw && reader->left) reader->flaw = FLAW_LENGTH;
    return !reader->flaw;
}

static Word words_for(Word bytes) {
    return (bytes + 3) / 4;
}

// The word with this index of `size` bytes that are packed little-endian.
static Word packed_word(const void *bytes, Word size, Word index) {
    Word word = 0;
    for (Word at = 4 * index; at < size && at < 4 * index + 4; at++)
        word |= (Word)((const uint8_t *)bytes)[at] << at % 4 * 8;
    return word;
}

Word service_argument_word(const Processor *processor, unsigned index) {
    const RunFacts *facts = &processor->partition->peripherals.facts;
    return index == 0   ? facts->argument_count
           : index == 1 ? facts->argument_bytes
                        : packed_word(facts->arguments, facts->argument_bytes, index - 2);
}

// Writes the reply to one of the commands that only ask, and gives its length.
static unsigned answer(Processor *processor, Word command, Word *reply) {
    const RunFacts *facts = &processor->partition->peripherals.facts;
    switch (command) {
    case COMMAND_ARGUMENTS:
        processor->config.replies_with_arguments = true;
        reply[0] = service_argument_word(processor, 0);
        return 2 + words_for(facts->argument_bytes);
    case COMMAND_SHAPE:
        reply[0] = facts->kind;
        reply[1] = facts->width;
        reply[2] = facts->height;
        reply[3] = processor->index;
        reply[4] = facts->booted;
        return 5;
    default:
        reply[0] = (Word)processor->now;
        reply[1] = (Word)(processor->now >> 32);
        return 2;
    }
}

static void read_file_request(CommandReader *reader, FileRequest *request) {
    static const struct {
        uint8_t numbers, texts;
    } operands[FILE_OPERATIONS] = {
        [FILE_OPEN] = {1, 1}, [FILE_CLOSE] = {1, 0},  [FILE_READ] = {2, 0},   [FILE_WRITE] = {1, 1},
        [FILE_SEEK] = {3, 0}, [FILE_REMOVE] = {0, 1}, [FILE_RENAME] = {0, 2}, [FILE_CHECK_LINE] = {1, 0},
    };
    Word operation = read_word(reader);
    if (operation >= FILE_OPERATIONS) reader->flaw = FLAW_RANGE;
    if (reader->flaw) return;
    request->operation = (FileOperation)operation;
    for (unsigned i = 0; i < operands[operation].numbers; i++) request->numbers[i] = read_word(reader);
    for (unsigned i = 0; i < operands[operation].texts; i++)
        read_text(reader, MAX_TEXT_BYTES, &request->texts[i]);
}

static int32_t refuse_file(Processor *processor, unsigned from, MissingFile reason, Word line) {
    processor_report(
        processor,
        (Entry){.kind = ENTRY_NO_FILE, .sender = (uint16_t)from, .reason = (uint8_t)reason, .value = line});
    return -ENOENT;
}

static void serve_file(Processor *processor, unsigned from, const FileRequest *request, FileReply *reply) {
    const Peripherals *host = &processor->partition->peripherals;
    Word line = request->operation == FILE_CHECK_LINE ? request->numbers[0] : 0;
    if (processor->index != 0)
        reply->result = refuse_file(processor, from, line ? MISSING_LINE_HERE : MISSING_HERE, line);
    else if (request->operation == FILE_CHECK_LINE)
        reply->result = line_has_file(processor, line) ? 0 : refuse_file(processor, from, MISSING_LINE, line);
    else if (!host->file)
        reply->result = refuse_file(processor, from, MISSING_DIRECTORY, 0);
    else
        host->file(host->context, request, reply);
}

static void obey_file(Processor *processor, unsigned from, CommandReader *reader, Word *words) {
    FileRequest request = {0};
    FileReply reply = {0};
    Word destination = read_word(reader);
    read_file_request(reader, &request);
    if (!is_whole(reader)) return;
    serve_file(processor, from, &request, &reply);
    Word size = request.operation == FILE_READ && reply.result > 0 ? (Word)reply.result : 0;
    words[0] = (Word)reply.result;
    for (Word i = 0; i < words_for(size); i++) words[1 + i] = packed_word(reply.bytes, size, i);
    config_reply(processor, destination, 1 + words_for(size));
}

CommandFlaw service_obey(Processor *processor, unsigned from, Word *words, unsigned length) {
    Word command = words[0], destination;
    if (command < COMMAND_ARGUMENTS || command > COMMAND_TICK) return FLAW_UNKNOWN;
    if (length == TOO_MANY_WORDS || processor->partition->out_of_memory) return FLAW_LENGTH;
    CommandReader reader = {words + 1, length - 1, FLAW_NONE};
    GuestText text;
    switch (command) {
    case COMMAND_ERROR_OUTPUT:
        read_text(&reader, MAX_TEXT_BYTES, &text);
        if (is_whole(&reader)) lines_write_errors(processor, text.bytes, text.size);
        break;
    case COMMAND_FILE: obey_file(processor, from, &reader, words); break;
    case COMMAND_PHASE:
        read_text(&reader, MAX_PHASE_NAME, &text);
        if (!is_whole(&reader)) break;
        OBSERVE(processor->partition, phase, processor, text.bytes, text.size);
        break;
    case COMMAND_MAIN_ENDED:
        if (is_whole(&reader) && from < SENDER_EXCEPTION)
            processor->config.mains_ended |= (uint8_t)(1u << from / PORTS / SLOTS);
        break;
    default:
        destination = read_word(&reader);
        if (is_whole(&reader)) config_reply(processor, destination, answer(processor, command, words));
    }
    return reader.flaw;
}
