// The router configuration block.
#ifndef SIM_MACHINE_IO_CONFIG_H
#define SIM_MACHINE_IO_CONFIG_H

#include "sim/machine/switch/token.h"

enum { COMMAND_SET_ID, COMMAND_ROUTE, COMMAND_ATTACH, COMMAND_QUERY, COMMAND_EXIT, COMMANDS };
enum { LONGEST_COMMAND = 4, REPLY_WORDS = 3 };

typedef struct ConfigBlock {
    Sender reply;
    Sink sink;
    Word words[LONGEST_COMMAND]; // of the command that is arriving
    uint8_t length;              // stops one past the longest
    uint8_t reply_sent;          // tokens
} ConfigBlock;

struct Processor;

// Takes the sender's token unless a reply is still leaving.
bool config_enter(struct Processor *processor, unsigned from, const Sender *sender);

// The reply's token has left.
void config_advance(struct Processor *processor);

#endif
