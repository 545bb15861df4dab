// Processes: both ends of a spawn. warden.h has what lies between them.
#include <stdlib.h>

#include "backlog.h"
#include "warden.h"

enum { PORT = __NOP_LIBRARY_PORT, USUAL_MEMORY = 256, UNIT_BYTES = 1 << 16, MALLOC_OVERHEAD = 32 };

// What a new process is sent by its parent, followed by the data.
typedef struct Task {
    nop_address first_warden, own_warden;
    void (*function)(void *);
    size_t size;
} Task;

static nop_address first_warden = NOP_NOWHERE, own_warden = NOP_NOWHERE;
static nop_word own_serial; // 0 in main

static nop_address ask(nop_address warden, SpawnRequest *request, int uses_links) {
    __nop_send_request(warden, request);
    if (uses_links) __nop_await(PORT);
    nop_address answer = __nop_in(PORT);
    __nop_inmore(PORT);
    return answer;
}

// A booted unit's first word is the address of the first warden.
void __nop_child(unsigned first_word) {
    if (__nop_booted()) __nop_hand_over(first_word);
    if ((int)first_word < 0) __nop_run_warden(-first_word);
    __nop_inmore(0);

    Task task = {0};
    nop_receive_message(PORT, &task, sizeof task);
    void *data = task.size ? malloc(task.size) : NULL;
    if (task.size && !data) __nop_fail("a new process has no memory for its data");
    nop_receive_message(PORT, data, task.size);
    first_warden = task.first_warden;
    own_warden = task.own_warden;
    own_serial = first_word;
    if (!task.function) __nop_fail("nop_spawn was given no function");
    task.function(data);
    nop_stop();
}

void __nop_leave(void) {
    if (own_warden != NOP_NOWHERE)
        __nop_send_request(own_warden, &(SpawnRequest){.kind = FINISHED, .amount = own_serial});
    __nop_stop();
}

// Gives it three quarters of the memory that main has left.
static int start_first_warden(void) {
    nop_word words = __nop_heap_room() / sizeof(nop_word) * 3 / 4;
    void *memory = __nop_booted() && words >= __nop_data_words() ? malloc(words * sizeof(nop_word)) : NULL;
    if (!memory) return 0;
    nop_word low = __nop_word_address(memory, __nop_image_words());
    first_warden = own_warden = __nop_start_warden(low, low + words);
    return 1;
}

nop_address nop_spawn_with(nop_address place, void (*function)(void *), const void *data, size_t size,
                           size_t memory, nop_address supervisor) {
    if (size >= UNIT_BYTES || memory >= UNIT_BYTES) return NOP_NOWHERE;
    if (first_warden == NOP_NOWHERE && !start_first_warden()) return NOP_NOWHERE;
    int processor = nop_processor_of(place);
    if (processor == NOP_THIS_PROCESSOR) place |= nop_unit(nop_processor_of(nop_self(0)), 0);
    if (processor && processor < NOP_FIRST_PROCESSOR) return NOP_NOWHERE;

    int here = nop_processor_of(own_warden);
    int uses_links = nop_processor_of(place) != here || nop_processor_of(first_warden) != here;
    nop_address warden = own_warden;
    if (unit_number(place) != unit_number(warden))
        warden = ask(first_warden, &(SpawnRequest){.kind = FIND, .place = place}, uses_links);
    nop_word words = __nop_data_words() + (size + MALLOC_OVERHEAD + USUAL_MEMORY + memory) / sizeof(nop_word);
    nop_address process =
        ask(warden, &(SpawnRequest){.kind = START, .amount = words, .supervisor = supervisor}, uses_links);
    if (process == NOP_NOWHERE) return process;
    __nop_send_to(nop_port(process, PORT), &(Task){first_warden, warden, function, size}, sizeof(Task));
    __nop_send_to(nop_port(process, PORT), data, size);
    return process;
}

nop_address nop_spawn(nop_address place, void (*function)(void *), const void *data, size_t size) {
    return nop_spawn_with(place, function, data, size, 0, NOP_NOWHERE);
}
