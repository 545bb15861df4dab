// Where text for the user goes. It is always given whole lines.
#ifndef SIM_OBSERVE_MESSAGE_SINK_H
#define SIM_OBSERVE_MESSAGE_SINK_H

#include "support/buffer.h"

typedef struct MessageSink {
    void *context;
    void (*say)(void *context, const char *text);
} MessageSink;

// Says what the buffer holds, if anything, and empties it.
static inline void message_sink_flush(const MessageSink *message_sink, Buffer *text) {
    if (text->size && message_sink->say) message_sink->say(message_sink->context, buffer_text(text));
    text->size = 0;
}

#endif
