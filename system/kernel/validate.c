// Any process can send a server anything, so servers act only on messages that are whole and within bounds.
#include "ipc.h"

static bool is_thread(nop_address address) {
    return nop_processor_of(address) >= NOP_FIRST_PROCESSOR;
}

static bool is_file(const File *file) {
    return entry_is_sound(&file->entry) && is_thread(file->holder);
}

// `data` counts the bytes after the header.
static bool has_its_data(const Message *message, size_t data) {
    size_t count = (nop_word)message->value;
    switch (message->kind) {
    case REPLY:
    case WRITE: return count <= OS_CHUNK && count <= data;
    case LOOK_UP: return data > 0;
    case KEEP: return data >= sizeof(File) && is_file(&message->file);
    case PLACE:
    case START:
        return count <= OS_CHUNK && data >= offsetof(Launch, arguments) + count && is_file(&message->file);
    default: return true;
    }
}

bool is_well_formed(const Message *message, size_t size) {
    return size >= HEADER_SIZE && (!message->reply || is_thread(message->reply)) &&
           has_its_data(message, size - HEADER_SIZE);
}
