#include "sim/machine/io/config.h"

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

static void start_reply(Processor *processor, Word destination) {
    ConfigBlock *block = &processor->config;
    block->reply.destination = destination;
    block->reply.token = TOKEN_WORD;
    block->reply.value = processor->id;
    block->reply_sent = 0;
    switch_list(processor, SENDER_REPLY, &block->reply);
}

static CommandFlaw obey(Processor *processor, const Word *words, unsigned length) {
    static const uint8_t lengths[COMMANDS] = {[COMMAND_SET_ID] = 2,
                                              [COMMAND_ROUTE] = 4,
                                              [COMMAND_ATTACH] = 3,
                                              [COMMAND_QUERY] = 2,
                                              [COMMAND_EXIT] = 2};
    if (length == 0) return FLAW_EMPTY;
    if (words[0] >= COMMANDS) return FLAW_UNKNOWN;
    if (length != lengths[words[0]]) return FLAW_LENGTH;
    switch (words[0]) {
    case COMMAND_SET_ID: return set_id(processor, words[1]);
    case COMMAND_ROUTE: return set_route(processor, (Route){words[1], words[2], (int32_t)words[3]});
    case COMMAND_ATTACH:
        if (words[1] >= LINES) return FLAW_RANGE;
        line_attach(processor, words[1], words[2]);
        break;
    case COMMAND_QUERY: start_reply(processor, words[1]); break;
    default: processor_halt(processor, (uint8_t)words[1]);
    }
    return FLAW_NONE;
}

bool config_enter(Processor *processor, unsigned from, const Sender *sender) {
    ConfigBlock *block = &processor->config;
    if (block->reply.token != TOKEN_NONE) {
        processor->config_held_up = true;
        return false;
    }
    if (sender->token == TOKEN_WORD) {
        if (block->length < LONGEST_COMMAND) block->words[block->length] = sender->value;
        if (block->length <= LONGEST_COMMAND) block->length++;
        return true;
    }
    CommandFlaw flaw =
        sender->token == TOKEN_END ? obey(processor, block->words, block->length) : FLAW_PAUSED;
    if (flaw != FLAW_NONE)
        processor_report(processor, (Entry){.kind = ENTRY_BAD_COMMAND,
                                            .sender = (uint16_t)from,
                                            .reason = (uint8_t)flaw,
                                            .value = block->length ? block->words[0] : 0});
    block->length = 0;
    return true;
}

static Word connected_links(const Processor *processor) {
    Word mask = 0;
    for (unsigned link = 0; link < LINKS; link++)
        if (processor->links[link].peer != NO_LINK_END) mask |= 1u << link;
    return mask;
}

void config_advance(Processor *processor) {
    ConfigBlock *block = &processor->config;
    unsigned sent = ++block->reply_sent;
    block->reply.token = token_of_message(sent, REPLY_WORDS);
    block->reply.value = sent == 1 ? connected_links(processor) : processor->partition->processor_count;
}
