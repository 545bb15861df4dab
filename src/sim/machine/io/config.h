// The router configuration block.
#ifndef SIM_MACHINE_IO_CONFIG_H
#define SIM_MACHINE_IO_CONFIG_H

#include "sim/machine/switch/token.h"

enum {
    COMMAND_SET_ID,
    COMMAND_ROUTE,
    COMMAND_ATTACH,
    COMMAND_QUERY,
    COMMAND_EXIT,
    COMMANDS,
    // The simulator's services, in services.c.
    COMMAND_ARGUMENTS = 16,
    COMMAND_SHAPE,
    COMMAND_ERROR_OUTPUT,
    COMMAND_FILE,
    COMMAND_PHASE,
    COMMAND_MAIN_ENDED,
    COMMAND_TICK,
};

enum { SHORT_COMMAND_WORDS = 5 };

// One array holds the command that is arriving and then its reply, since the block takes no token while a
// reply is leaving.
typedef struct ConfigBlock {
    Sender reply;
    Sink sink;
    Word short_words[SHORT_COMMAND_WORDS];
    uint16_t reply_words, reply_sent;
    uint8_t length;        // of the command; stops one past the capacity
    uint8_t long_capacity; // 0 while `long_words` is NULL
    uint8_t mains_ended;   // a bit for each unit that has sent COMMAND_MAIN_ENDED
    bool replies_with_arguments;
    Word *long_words; // replaces `short_words` once a command needs more
} ConfigBlock;

static inline Word *config_words(ConfigBlock *block) {
    return block->long_words ? block->long_words : block->short_words;
}

struct Processor;

// Takes the sender's token unless a reply is still leaving.
bool config_enter(struct Processor *processor, unsigned from, const Sender *sender);

// Sends the first `count` words of the block's array, and END.
void config_reply(struct Processor *processor, Word destination, unsigned count);

// The reply's token has left.
void config_advance(struct Processor *processor);

#endif
