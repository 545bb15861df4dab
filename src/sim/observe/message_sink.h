// Where text for the user goes. It is always given whole lines.
#ifndef SIM_OBSERVE_MESSAGE_SINK_H
#define SIM_OBSERVE_MESSAGE_SINK_H

#include "support/buffer.h"

typedef struct Voice {
    void *context;
    void (*say)(void *context, const char *text);
} Voice;

// Says what the buffer holds, if anything, and empties it.
static inline void voice_flush(const Voice *voice, Buffer *text) {
    if (text->size && voice->say) voice->say(voice->context, buffer_text(text));
    text->size = 0;
}

#endif
