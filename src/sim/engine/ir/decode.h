// Turns a path into a draft by executing it on symbols instead of words.
#ifndef SIM_ENGINE_IR_DECODE_H
#define SIM_ENGINE_IR_DECODE_H

#include "sim/engine/ir/trace_recorder.h"

// The draft covers as much of the path as it can. False if that is nothing.
bool decode_path(Draft *draft, const Path *path);

#endif
