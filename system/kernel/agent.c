// Slot 0 of every unit. It starts the unit's processes, and clears up after them.
#include "agent.h"

enum { FAULT_STATUS = 128 };

typedef struct Process {
    struct Process *next;
    nop_address thread; // 0 while its code is on the way
    int status;
    CachedFile *code;
    Message start; // the request
    Pipe pipes[PIPES];
    nop_word data[];
} Process;

// The oldest first: a slot can be in use again before its exception message has been read.
static Process *processes;

static size_t size_of(const Launch *launch) {
    return sizeof(Process) + launch->file.entry.data_words * sizeof(nop_word);
}

static Process *find(nop_word id) {
    Process *process = processes;
    while (process && process->start.id != id) process = process->next;
    return process;
}

void start_server(nop_word heap_bytes, nop_word units) {
    nop_word words = __nop_data_words() + heap_bytes / sizeof(nop_word);
    void *region = allocate(words * sizeof(nop_word));
    // The console may be the server that is missing, so there is no way to say more.
    if (!region) __builtin_trap();
    nop_word low = address_in_unit(region);
    ipc_begin(__nop_start(0, __nop_image_words(), __nop_child_entry(), low, low + words, NOP_NOWHERE));
    ipc_word(units);
    ipc_end();
}

static void run(Process *process) {
    const Message *start = &process->start;
    const DiskEntry *program = &start->launch.file.entry;
    nop_word code = address_in_unit(process->code->words), data = address_in_unit(process->data);
    process->thread = __nop_start(code, code + program->size / sizeof(nop_word), program->start, data,
                                  data + program->data_words, nop_self(IPC_PORT));
    ipc_send(process->thread, START, 0, start->id, start->value, &start->launch,
             offsetof(Launch, arguments) + (size_t)start->value);
    ipc_reply_with(start->reply, 0, &start->launch, offsetof(Launch, arguments));
}

// Runs those whose code has come.
static void run_ready(void) {
    for (Process *process = processes; process; process = process->next)
        if (!process->thread && process->code->loaded == process->code->size) run(process);
}

static bool admit(const Message *request) {
    int spare_threads = nop_free_threads();
    Process **end = &processes;
    for (; *end; end = &(*end)->next) spare_threads -= !(*end)->thread;
    CachedFile *code = spare_threads > 0 ? file_cache_use(&request->launch.file) : NULL;
    if (!code) return false;
    Process *process = allocate(size_of(&request->launch));
    if (!process) {
        file_cache_leave(code);
        return false;
    }
    *end = process;
    *process = (Process){.code = code};
    process->start = *request;
    for (nop_word side = 0; side < PIPES; side++) {
        os_stream *stream = &process->start.launch.streams[side];
        if (!stream->server && stream->id)
            *stream = (os_stream){nop_self(IPC_PORT), pipe_id(request->id, side)};
    }
    if (code->users == 1) file_cache_advance(code);
    run_ready();
    return true;
}

static void bury(const nop_exception *exception) {
    Process **link = &processes;
    while (*link && (!(*link)->thread || (*link)->thread != exception->process)) link = &(*link)->next;
    Process *process = *link;
    if (!process) return;
    *link = process->next;
    if (exception->cause) {
        report("%s: %s (process %u on processor %u, unit %u)", process->start.launch.file.entry.name,
               nop_cause_text(exception->cause), process->start.id,
               (unsigned)nop_processor_of(process->thread), (unsigned)nop_unit_of(process->thread));
        process->status = FAULT_STATUS + exception->cause;
    }
    ipc_send(PLACEMENT, ENDED, 0, process->start.id, process->status, NULL, 0);
    for (int side = 0; side < PIPES; side++) pipe_close(&process->pipes[side]);
    file_cache_leave(process->code);
    release(process, size_of(&process->start.launch));
}

static void keep(const Message *request) {
    CachedFile *cached = file_cache_use(&request->file);
    if (!cached) {
        ipc_reply(request->reply, OS_FULL);
        return;
    }
    cached->keeper = request->reply;
    file_cache_advance(cached);
}

static void tell_status(nop_address to) {
    UnitInfo info = {.free_threads = (nop_word)nop_free_threads(), .free_words = free_words()};
    for (const Process *process = processes; process; process = process->next) info.processes++;
    ipc_reply_with(to, 0, &info, sizeof info);
}

static void serve(const Message *request) {
    Process *process;
    switch (request->kind) {
    case READ:
    case WRITE:
    case CLOSE:
        process = find(request->id / PIPES);
        pipe_serve(process ? &process->pipes[request->id % PIPES] : NULL, request);
        break;
    case START:
        if (!admit(request)) ipc_reply(request->reply, OS_FULL);
        break;
    case EXIT:
        process = find(request->id);
        if (process) process->status = request->value;
        ipc_reply(request->reply, 0);
        break;
    case KEEP: keep(request); break;
    case FETCH: file_cache_serve_chunk(request); break;
    case REPLY:
        file_cache_take_chunk(request);
        run_ready();
        break;
    case STATUS: tell_status(request->reply); break;
    default: break;
    }
}

// Probes come only while a bare network is explored, which is over before the first request.
void serve_unit(void) {
    for (bool may_be_probed = true;;) {
        union {
            Message request;
            nop_exception exception;
            nop_word probe;
        } message;
        size_t size = ipc_receive(&message.request);
        if (size == PROBE_SIZE && may_be_probed) turn_away(message.probe);
        if (size == EXCEPTION_SIZE) bury(&message.exception);
        if (!is_well_formed(&message.request, size)) continue;
        may_be_probed &= message.request.kind == DONE;
        serve(&message.request);
    }
}
