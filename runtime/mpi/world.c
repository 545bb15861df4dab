// The life of a rank. The C library calls the two hooks here in every program that uses MPI.
#include <nop/platform.h>

#include "mpi/communicators/communicator.h"
#include "mpi/transport/transport.h"

NEAR RankState rank_state;
struct __mpi_group __mpi_group_world = {GROUP_MAGIC, 1, .range_count = 1, .ranges = {{.stride = 1}}};
struct __mpi_comm __mpi_comm_world = {
    .references = 1, .context = WORLD_CONTEXT, .group = &__mpi_group_world, .handler = MPI_ERRORS_ARE_FATAL};

// What is sent to a thread before it runs is lost. Up to here every processor takes the same ticks, so all
// receivers start together, however late a rank calls MPI_Init.
void __nop_rank_start(void) {
    nop_shape shape = nop_query_shape();
    MPI_Group group = &__mpi_group_world;
    MPI_Comm world = MPI_COMM_WORLD;
    rank_state.magic = STATE_MAGIC;
    rank_state.self = &rank_state;
    rank_state.size = world->size = group->size = group->ranges[0].count = shape.booted;
    rank_state.rank = world->rank = group->rank = shape.index;
    __mpi_enter_local(CALL_Init);
    if (!__nop_booted()) __nop_fail("an MPI program must be booted: start it with noprun");
    __nop_setport(__nop_word_address(&rank_state, __nop_image_words()), EXIT_PORT);
    if (shape.booted > 1 && nop_processor_of(nop_self(0)) != NOP_FIRST_PROCESSOR + shape.index)
        fail(NO_ROUTES, 0, 0);
    if (__mpi_start_transport) __mpi_start_transport();
}

// A verdict is a rank and, in the low byte, its status. The least counts, and success is the greatest.
#define SUCCESS_VERDICT (~255U)

static nop_word take_verdict(nop_word own) {
    if (__mpi_serve_until_input) __mpi_serve_until_input(EXIT_PORT);
    nop_word other = nop_receive(EXIT_PORT);
    nop_more(EXIT_PORT);
    return other < own ? other : own;
}

// Verdicts go up a tree in which a rank heads those up to `end`, and halves them between its two children.
// Their messages fit in the port together, so they hold no link however long the rank takes to come here.
// Meanwhile, and afterwards, it still serves the ranks that want its messages.
void __nop_rank_exit(int status) {
    if (!rank_state.magic) return; // a spawned process
    int rank = rank_state.rank, head = 0, end = rank_state.size, parent = 0;
    nop_word verdict = status & 255 ? (nop_word)(rank << 8 | (status & 255)) : SUCCESS_VERDICT;
    rank_state.status = status;
    rank_state.has_finished = true;
    while (head != rank) {
        int middle = (head + end + 2) >> 1;
        parent = head;
        head = rank < middle ? head + 1 : middle;
        if (rank < middle) end = middle;
    }
    for (int children = least(end - rank - 1, 2); children; children--) verdict = take_verdict(verdict);
    if (!rank) __nop_end_run((int)(verdict & 255));
    nop_connect(NOP_PORTS, nop_self(EXIT_PORT) - nop_unit(rank - parent, 0));
    nop_send(NOP_PORTS, verdict);
    nop_end(NOP_PORTS);
    for (;;) take_verdict(verdict);
}

static int initialize(void) {
    __mpi_enter_local(CALL_Init);
    if (rank_state.phase != BEFORE_INIT && fail(INITIALIZED_TWICE, 0, 0)) return rank_state.error;
    rank_state.phase = RUNNING;
    __mpi_comm_world.magic = COMM_MAGIC;
    if (__mpi_start_self) __mpi_start_self();
    return MPI_SUCCESS;
}

int MPI_Init(int *argc, char ***argv) {
    (void)argc, (void)argv;
    return initialize();
}

static int thread_level = MPI_THREAD_SINGLE;

// A program has no means to start a thread, so every level holds.
int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    (void)argc, (void)argv;
    return initialize() ? rank_state.error : __mpi_give(provided, thread_level = required);
}

int MPI_Query_thread(int *provided) {
    *provided = thread_level;
    return MPI_SUCCESS;
}

int MPI_Finalize(void) {
    if (__mpi_end_self) __mpi_end_self();
    if (__mpi_enter(CALL_Finalize, MPI_COMM_WORLD)) return rank_state.error;
    if (__mpi_await_background) __mpi_await_background();
    rank_state.phase = AFTER_FINALIZE;
    __mpi_comm_world.magic = 0;
    return MPI_SUCCESS;
}

int MPI_Initialized(int *flag) {
    *flag = rank_state.phase != BEFORE_INIT;
    return MPI_SUCCESS;
}

int MPI_Finalized(int *flag) {
    *flag = rank_state.phase == AFTER_FINALIZE;
    return MPI_SUCCESS;
}

int MPI_Abort(MPI_Comm comm, int code) {
    (void)comm;
    __mpi_enter_local(CALL_Abort);
    __mpi_end_run(code && !(code & 255) ? 1 : code, ABORTED, code, 0);
}

int MPI_Comm_size(MPI_Comm comm, int *size) {
    return __mpi_enter(CALL_Comm_size, comm) ? rank_state.error : __mpi_give(size, comm->size);
}

int MPI_Comm_rank(MPI_Comm comm, int *rank) {
    return __mpi_enter(CALL_Comm_rank, comm) ? rank_state.error : __mpi_give(rank, comm->rank);
}
