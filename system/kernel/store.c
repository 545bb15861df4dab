// The file store. The disk is a peripheral line, which can be read only once, so at boot each file goes to
// the first agent that has room to hold it. After that this server is the directory.
#include <stdlib.h>
#include <string.h>

#include "ipc.h"

enum { DISK_LINE = 2, DISK_PORT = 1, BOOT_FAILURE = 1 };

static File *files;
static nop_word count;

nop_word store_heap_bytes(void) {
    return (DISK_MAX_FILES + 1) * sizeof(File);
}

void give_up(const char *reason) {
    report("cannot boot: %s", reason);
    ipc_send(CONSOLE, HALT, 0, 0, BOOT_FAILURE, NULL, 0);
    __nop_stop();
}

// Reads `size` bytes and the padding after them.
static void read_disk(void *words, size_t size) {
    for (nop_word *at = words; (char *)at < (char *)words + size;) {
        nop_word word = 0;
        for (int shift = 0; shift < 32; shift += 8) {
            if (!nop_more(DISK_PORT)) give_up("the disk image is cut short");
            word |= nop_receive(DISK_PORT) << shift;
        }
        memcpy(at++, &word, sizeof word);
    }
}

static size_t read_chunk(const File *file, nop_word offset, Message *chunk) {
    size_t size = file->entry.size - offset < OS_CHUNK ? file->entry.size - offset : OS_CHUNK;
    read_disk(chunk->bytes, size);
    return size;
}

// Offers the file to an agent, which fetches it from here in order, or refuses at once.
static bool hand_over(File *file, nop_address agent) {
    file->holder = nop_self(IPC_PORT);
    ipc_send(agent, KEEP, nop_self(IPC_PORT), 0, 0, file, sizeof *file);
    file->holder = agent;
    for (Message message;;) {
        ipc_receive(&message);
        if (message.kind == REPLY) return message.value == 0;
        size_t size = read_chunk(file, (nop_word)message.value, &message);
        ipc_send(agent, REPLY, 0, file->number, (int32_t)size, message.bytes, size);
    }
}

static void load_file(nop_word units) {
    File *file = &files[count];
    const DiskEntry *entry = &file->entry;
    read_disk(&file->entry, sizeof *entry);
    if (!entry_is_sound(entry)) give_up("the disk image is damaged");
    file->number = count;
    for (nop_word unit = 0; unit < units - 1; unit++) { // the last is kept free, so that the shell can run
        if (!hand_over(file, agent_of(unit))) continue;
        count++;
        return;
    }
    report("%s is left out: no unit has room for it", entry->name);
    Message skipped;
    for (nop_word offset = 0; offset < entry->size;) offset += read_chunk(file, offset, &skipped);
}

static void load_disk(nop_word units) {
    DiskHeader header;
    nop_attach_line(DISK_LINE, nop_self(DISK_PORT));
    if (!nop_more(DISK_PORT)) give_up("there is no disk; name a disk image with --file");
    read_disk(&header, sizeof header);
    if (strncmp(header.magic, DISK_MAGIC, sizeof header.magic) != 0)
        give_up("the first --file is not a disk image");
    if (header.version > DISK_VERSION) give_up("the disk image is from a newer release");
    if (header.files > DISK_MAX_FILES) give_up("the disk image is damaged");
    files = calloc(DISK_MAX_FILES, sizeof *files);
    if (!files) give_up("the file store has no memory");
    while (header.files--) load_file(units);
}

// Returns `count` if there is none.
static nop_word number_of(const char *name) {
    nop_word number = 0;
    while (number < count && strncmp(files[number].entry.name, name, DISK_NAME_SIZE) != 0) number++;
    return number;
}

// The shell has no parent, so its end is the end of the run.
static void start_shell(void) {
    static const char name[] = "sh";
    nop_word number = number_of(name);
    if (number == count || !files[number].entry.data_words) give_up("the disk has no program sh");
    Launch launch;
    launch.file = files[number];
    launch.streams[INPUT_PIPE] = launch.streams[OUTPUT_PIPE] = CONSOLE_STREAM;
    memcpy(launch.arguments, name, sizeof name);
    os_child shell;
    if (launch_program(&shell, 0, &launch, sizeof name)) give_up("the shell does not fit");
}

void serve_files(nop_word units) {
    load_disk(units);
    start_shell();
    for (Message request;;) {
        if (!ipc_receive_request(&request) || (request.kind != LOOK_UP && request.kind != LIST)) continue;
        nop_word number = request.kind == LOOK_UP ? number_of(request.bytes) : request.id;
        if (number < count)
            ipc_reply_with(request.reply, 0, &files[number], sizeof(File));
        else
            ipc_reply(request.reply, OS_NOT_FOUND);
    }
}
