// The simulator's services: configuration commands 16 to 31 (docs/services.md).
#ifndef SIM_MACHINE_IO_SERVICES_H
#define SIM_MACHINE_IO_SERVICES_H

#include "sim/machine/processor.h"

// The length of a command that did not fit the block. No command has it.
enum { TOO_MANY_WORDS = UINT8_MAX };

// The most words that this command, or its reply, needs in the block's array; 0 if the short array will do.
unsigned service_longest_command(Word command);

// `words` is the block's array, and `from` the command's sender.
CommandFlaw service_obey(Processor *processor, unsigned from, Word *words, unsigned length);

// A word of the reply to COMMAND_ARGUMENTS, which is too long to keep for every processor.
Word service_argument_word(const Processor *processor, unsigned index);

#endif
