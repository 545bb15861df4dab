// Turns a path into a draft by executing it on symbols instead of words.
#ifndef ENGINE_DECODE_H
#define ENGINE_DECODE_H

#include "engine/path.h"

// The draft covers as much of the path as it can. False if that is nothing.
bool decode_path(Draft *draft, const Path *path);

#endif
