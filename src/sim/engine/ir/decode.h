// Turns a trace into a block IR by executing it on symbols instead of words.
#ifndef SIM_ENGINE_IR_DECODE_H
#define SIM_ENGINE_IR_DECODE_H

#include "sim/engine/ir/trace_recorder.h"

// The block IR covers as much of the trace as it can. False if that is nothing.
bool decode_trace(Ir *ir, const RecordedTrace *trace);

#endif
