// MPI_Comm_split, in which no rank ever holds a list of all ranks. The ranks sort their entries among
// themselves, one each. Runs of one colour then go up the tree as groups, and each complete group goes down a
// tree of its own members.
#include <stdlib.h>

#include "mpi/collectives/collective.h"
#include "mpi/communicators/communicator.h"

typedef struct Entry {
    int colour, key, rank;
} Entry;

enum {
    ENTRY_WORDS = sizeof(Entry) / sizeof(int),
    RANGE_WORDS = sizeof(RankRange) / sizeof(int),
    ANNOUNCEMENT = 1 << 16, // in the tag of a complete group, which may come from any rank
};

// Its members are ranks of the parent. A list of runs keeps only the two that may yet grow at either end.
typedef struct Run {
    int colour;
    MPI_Group members; // not finished; NULL if there is no run
} Run;

// Sorting

static bool precedes(const Entry *a, const Entry *b) {
    return a->colour != b->colour ? a->colour < b->colour
           : a->key != b->key     ? a->key < b->key
                                  : a->rank < b->rank;
}

static void swap_entries(const Entry *own, int to, Entry *other, int from) {
    exchange_with(own, ENTRY_WORDS, MPI_INT, to, other, ENTRY_WORDS, MPI_INT, from);
}

// The entry of the rank so far below this one, or else this rank's own.
static Entry entry_below(const Entry *own, int distance) {
    int rank = own->rank;
    Entry below = *own;
    swap_entries(own, rank + distance < rank_state.comm->size ? rank + distance : MPI_PROC_NULL, &below,
                 rank >= distance ? rank - distance : MPI_PROC_NULL);
    return below;
}

static int least_of_all(int value) {
    __mpi_allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN);
    return value;
}

// Columns, as `rank % width` gives them, are too common to be sorted. Gives that width, or 0.
static int find_period(const Entry *own, const Entry *before) {
    int first_colour = own->colour;
    __mpi_broadcast(&first_colour, 1, MPI_INT, 0);
    int period = least_of_all(own->rank && own->colour == first_colour ? own->rank : rank_state.comm->size);
    Entry above = entry_below(own, period);
    bool fits = own->rank < period ? !own->rank || before->colour < own->colour
                                   : above.colour == own->colour && above.key <= own->key;
    return least_of_all(fits) ? period : 0;
}

// A bitonic sort in which the lower rank always keeps the lesser entry, so that missing ranks do not matter.
static void sort(Entry *own) {
    int rank = rank_state.comm->rank, size = rank_state.comm->size;
    for (int half = 1; half < size; half *= 2) {
        for (int step = half; step; step /= 2) {
            int partner = rank ^ (step == half ? 2 * half - 1 : step);
            if (partner >= size) continue;
            Entry other;
            swap_entries(own, partner, &other, partner);
            if (precedes(&other, own) == (rank < partner)) *own = other;
        }
    }
}

// Groups in messages

static void send_members(MPI_Group members, int rank, int tag) {
    __mpi_send(members->ranges, members->range_count * RANGE_WORDS, MPI_INT, rank, tag, 0);
}

static MPI_Group receive_members(int rank, int tag) {
    MPI_Status status;
    __mpi_probe(rank, tag, &status);
    int count = status.__bytes / (int)sizeof(RankRange);
    MPI_Group members = __mpi_allocate(group_bytes(count));
    RankRange *ranges = members->ranges;
    __mpi_receive(ranges, count * RANGE_WORDS, MPI_INT, status.MPI_SOURCE, tag, MPI_STATUS_IGNORE);
    members->range_count = count;
    members->size = 0;
    while (count--) members->size += ranges[count].count;
    return members;
}

// The first member may not be listening yet, and nobody may wait for it to: so the run travels as a request.
typedef struct Announcement {
    struct Announcement *next;
    MPI_Group members;
    Request send;
} Announcement;

static Announcement *announcements;

static void announce(Run *run) {
    MPI_Group members = run->members;
    run->members = NULL;
    if (!members || run->colour == MPI_UNDEFINED) {
        free(members);
        return;
    }
    Announcement *announcement = __mpi_allocate(sizeof *announcement);
    announcement->next = announcements;
    announcement->members = members;
    announcements = announcement;
    __mpi_begin_send(&announcement->send, members->ranges, members->range_count * RANGE_WORDS, MPI_INT,
                     members->ranges[0].first, rank_state.tag + ANNOUNCEMENT, 0);
}

static void finish_announcements(void) {
    for (Announcement *next; announcements; announcements = next) {
        next = announcements->next;
        __mpi_await(&announcements->send);
        free(announcements->members);
        free(announcements);
    }
}

// Collecting runs

static void append_run(Run ends[2], Run run) {
    Run *last = &ends[ends[1].members != NULL];
    if (last->colour != run.colour) {
        announce(&ends[1]);
        ends[1] = run;
        return;
    }
    const RankRange *range = run.members->ranges;
    for (int i = 0; i < run.members->range_count; i++, range++)
        __mpi_add_range(&last->members, range->first, range->stride, range->count);
    free(run.members);
}

static void collect_runs(const Entry *own) {
    int rank = rank_state.comm->rank, colours[2];
    Run ends[2] = {{own->colour, NULL}, {0, NULL}};
    __mpi_add_range(&ends[0].members, own->rank, 1, 1);
    for (int step = 1; !(rank & step) && rank + step < rank_state.comm->size; step *= 2) {
        __mpi_receive_from(colours, 2, MPI_INT, rank + step);
        for (int end = 0; end < (colours[0] == colours[1] ? 1 : 2); end++)
            append_run(ends, (Run){colours[end], receive_members(rank + step, rank_state.tag)});
    }
    colours[0] = ends[0].colour;
    colours[1] = ends[ends[1].members != NULL].colour;
    if (rank) __mpi_send_to(colours, 2, MPI_INT, rank & (rank - 1));
    for (int end = 0; end < 2 && ends[end].members; end++) {
        if (rank)
            send_members(ends[end].members, rank & (rank - 1), rank_state.tag);
        else
            announce(&ends[end]);
        free(ends[end].members);
    }
}

static MPI_Group await_group(void) {
    int tag = rank_state.tag + ANNOUNCEMENT;
    MPI_Group members = receive_members(ANY, tag), group = NULL;
    int place = __mpi_rank_in_group(members, rank_state.comm->rank), step = 1;
    while (!(place & step) && step < members->size) step *= 2;
    while (step /= 2)
        if (place + step < members->size)
            send_members(members, __mpi_rank_in_world(members, place + step), tag);
    const RankRange *range = members->ranges;
    for (int i = 0; i < members->range_count; i++, range++)
        __mpi_add_members(&group, rank_state.comm->group, range->first, range->stride, range->count);
    free(members);
    return group;
}

static int split(int colour, int key, MPI_Comm *result) {
    if (is_null(result) || (colour < 0 && colour != MPI_UNDEFINED && fail(BAD_ARGUMENT, colour, 0)))
        return rank_state.error;
    Entry entry = {colour, key, rank_state.comm->rank};
    int context = __mpi_agree_on_context();
    Entry before = entry_below(&entry, 1);
    bool are_sorted = least_of_all(!precedes(&entry, &before));
    int period = are_sorted ? 0 : find_period(&entry, &before);
    MPI_Group group = NULL;
    if (!period) {
        if (!are_sorted) sort(&entry);
        collect_runs(&entry);
        if (colour != MPI_UNDEFINED) group = await_group();
        finish_announcements();
    } else if (colour != MPI_UNDEFINED) {
        int first = entry.rank % period;
        __mpi_add_members(&group, rank_state.comm->group, first, period,
                          (rank_state.comm->size - first - 1) / period + 1);
    }
    *result = __mpi_new_comm(__mpi_finish_group(group), context);
    return rank_state.error;
}

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm *result) {
    return __mpi_enter_collective(CALL_Comm_split, comm) ? rank_state.error : split(colour, key, result);
}

// No two ranks share memory.
int MPI_Comm_split_type(MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm *result) {
    (void)info;
    if (__mpi_enter_collective(CALL_Comm_split_type, comm)) return rank_state.error;
    return split(kind == MPI_UNDEFINED ? kind : comm->rank, key, result);
}
