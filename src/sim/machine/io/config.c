#include "sim/machine/io/config.h"

#include "sim/machine/io/services.h"
#include "sim/machine/switch/switch.h"

static bool is_id(Word value) {
    return value >= FIRST_ID && value <= LAST_ID;
}

static CommandFlaw set_id(Processor *processor, Word id) {
    if (id != 0 && !is_id(id)) return FLAW_RANGE;
    processor->id = id;
    return FLAW_NONE;
}

static CommandFlaw set_route(Processor *processor, Route route) {
    if (!is_id(route.first) || !is_id(route.last) || route.link < NO_ROUTE || route.link >= LINKS)
        return FLAW_RANGE;
    if (route.first > route.last) return FLAW_ORDER;
    RouterChange change = router_set(&processor->router, &processor->partition->objects, route);
    if (change == ROUTER_NO_MEMORY) partition_run_out_of_memory(processor->partition);
    return change == ROUTER_FULL ? FLAW_TABLE_FULL : FLAW_NONE;
}

void config_reply(Processor *processor, Word destination, unsigned count) {
    ConfigBlock *block = &processor->config;
    block->reply.destination = destination;
    block->reply.token = TOKEN_WORD;
    block->reply.value = config_words(block)[0];
    block->reply_words = (uint16_t)count;
    block->reply_sent = 0;
    switch_list(processor, SENDER_REPLY, &block->reply);
}

static void answer_query(Processor *processor, Word *words) {
    Word destination = words[1];
    words[0] = processor->id;
    words[1] = 0;
    for (unsigned link = 0; link < LINKS; link++)
        if (processor->links[link].peer != NO_LINK_END) words[1] |= 1u << link;
    words[2] = processor->partition->processor_count;
    config_reply(processor, destination, 3);
}

static CommandFlaw obey(Processor *processor, unsigned from, Word *words, unsigned length) {
    static const uint8_t lengths[COMMANDS] = {[COMMAND_SET_ID] = 2,
                                              [COMMAND_ROUTE] = 4,
                                              [COMMAND_ATTACH] = 3,
                                              [COMMAND_QUERY] = 2,
                                              [COMMAND_EXIT] = 2};
    if (length == 0) return FLAW_EMPTY;
    if (words[0] >= COMMANDS) return service_obey(processor, from, words, length);
    if (length != lengths[words[0]]) return FLAW_LENGTH;
    switch (words[0]) {
    case COMMAND_SET_ID: return set_id(processor, words[1]);
    case COMMAND_ROUTE: return set_route(processor, (Route){words[1], words[2], (int32_t)words[3]});
    case COMMAND_ATTACH:
        if (words[1] >= LINES) return FLAW_RANGE;
        line_attach(processor, words[1], words[2]);
        break;
    case COMMAND_QUERY: answer_query(processor, words); break;
    default: processor_halt(processor, (uint8_t)words[1]);
    }
    return FLAW_NONE;
}

static unsigned capacity_of(const ConfigBlock *block) {
    return block->long_words ? block->long_capacity : SHORT_COMMAND_WORDS;
}

// The array grows at most once for each kind of command, so its memory is bounded.
static void take_word(Processor *processor, Word word) {
    ConfigBlock *block = &processor->config;
    unsigned needed = block->length ? 0 : service_longest_command(word);
    Word *longer =
        needed > capacity_of(block) ? partition_allocate(processor->partition, needed * sizeof(Word)) : NULL;
    if (longer) {
        block->long_words = longer;
        block->long_capacity = (uint8_t)needed;
    }
    if (block->length < capacity_of(block)) config_words(block)[block->length] = word;
    if (block->length <= capacity_of(block)) block->length++;
}

bool config_enter(Processor *processor, unsigned from, const Sender *sender) {
    ConfigBlock *block = &processor->config;
    if (block->reply.token != TOKEN_NONE) {
        processor->config_held_up = true;
        return false;
    }
    if (sender->token == TOKEN_WORD) {
        take_word(processor, sender->value);
        return true;
    }
    Word command = block->length ? config_words(block)[0] : 0;
    unsigned length = block->length > capacity_of(block) ? TOO_MANY_WORDS : block->length;
    CommandFlaw flaw =
        sender->token == TOKEN_END ? obey(processor, from, config_words(block), length) : FLAW_PAUSED;
    if (flaw != FLAW_NONE)
        processor_report(processor, (Entry){.kind = ENTRY_BAD_COMMAND,
                                            .sender = (uint16_t)from,
                                            .reason = (uint8_t)flaw,
                                            .value = command});
    block->length = 0;
    return true;
}

void config_advance(Processor *processor) {
    ConfigBlock *block = &processor->config;
    unsigned sent = ++block->reply_sent;
    block->reply.token = token_of_message(sent, block->reply_words);
    if (block->reply.token == TOKEN_WORD)
        block->reply.value = block->replies_with_arguments ? service_argument_word(processor, sent)
                                                           : config_words(block)[sent];
    else
        block->replies_with_arguments = false;
}
