// A window costs one reduction over all host ranks and, at the same time, one message to each "partner": a
// host rank that this one has had signals for, or from. So the host ranks of a mesh talk to two others,
// however many there are.
#include "sim/mpi/cluster.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>

#include "support/os/backoff.h"
#include "support/os/clock.h"

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that MPI_Test completes a request

#define MICROSECOND (MILLISECOND / 1000)
#define SPIN_TIME (3 * MICROSECOND)
#define SHORTEST_NAP (10 * MICROSECOND)
#define LONGEST_NAP (10 * MILLISECOND)

enum { TAG_VOTE, TAG_MAIL, TAG_GATHER };

// Every joint step starts with the same reduction, so host ranks that are at different steps notice it.
enum {
    STEP_RUNNING = 1 << 0,
    STEP_STRANGERS = 1 << 1, // there are signals for a host rank that is not yet a partner
    STEP_BYTES = 1 << 2,     // there is something to gather
    STEP_DISSENT = 1 << 3,
};

typedef struct Vote {
    Summary summary;
    uint32_t steps;
} Vote;

struct Cluster {
    Exchange exchange;
    ClusterAbort *abort_job;
    Backoff backoff;
    unsigned partner_count;
    int *partners;
    uint8_t *is_partner, *wanted, *wanting; // by host rank
    int64_t *sizes;                         // by host rank
    MPI_Request *sends;                     // by partner
};

// MPI's own waits spin. That starves the others where host ranks share a core, and burns it while host rank 0
// waits for input. So this polls, and naps when the wait is long.
static void wait_a_moment(Cluster *cluster) {
    if (backoff_pause(&cluster->backoff)) return;
    long nap = (long)earlier(SHORTEST_NAP + backoff_waited(&cluster->backoff) / 8, LONGEST_NAP);
    nanosleep(&(struct timespec){.tv_nsec = nap}, NULL);
}

static void await(Cluster *cluster, unsigned count, MPI_Request *requests) {
    backoff_begin(&cluster->backoff);
    for (unsigned i = 0; i < count; i++)
        for (int done; MPI_Test(&requests[i], &done, MPI_STATUS_IGNORE), !done;) wait_a_moment(cluster);
}

// In each round a host rank hears from one twice as far away as before. Merging a vote twice does no harm, so
// this serves for any number of host ranks, and it costs less than MPI_Iallreduce, which plans each call
// anew.
static Vote vote(Cluster *cluster, Vote all) {
    unsigned size = cluster->exchange.size, rank = cluster->exchange.host_rank;
    for (unsigned distance = 1; distance < size; distance *= 2) {
        Vote heard;
        MPI_Request requests[2];
        MPI_Irecv(&heard, sizeof heard, MPI_BYTE, (int)((rank + size - distance) % size), TAG_VOTE,
                  MPI_COMM_WORLD, &requests[0]);
        MPI_Isend(&all, sizeof all, MPI_BYTE, (int)((rank + distance) % size), TAG_VOTE, MPI_COMM_WORLD,
                  &requests[1]);
        await(cluster, 2, requests);
        summary_merge(&all.summary, &heard.summary);
        all.steps |= heard.steps;
    }
    return all;
}

static void start_sending(Cluster *cluster, const Buffer *bytes, int to, int tag, MPI_Request *request) {
    if (bytes->size > INT_MAX) cluster->abort_job("more than 2 GiB for one message; use more ranks");
    MPI_Isend(bytes->data, (int)bytes->size, MPI_BYTE, to, tag, MPI_COMM_WORLD, request);
}

static void receive(Cluster *cluster, Buffer *bytes, int from, int tag) {
    int found, size;
    MPI_Status status;
    MPI_Request request;
    for (backoff_begin(&cluster->backoff); MPI_Iprobe(from, tag, MPI_COMM_WORLD, &found, &status), !found;)
        wait_a_moment(cluster);
    MPI_Get_count(&status, MPI_BYTE, &size);
    void *room = size ? buffer_extend(bytes, (size_t)size) : NULL;
    if (size && !room) cluster->abort_job("out of memory");
    MPI_Irecv(room, size, MPI_BYTE, from, tag, MPI_COMM_WORLD, &request);
    await(cluster, 1, &request);
}

static void send_mail(Cluster *cluster, const Mailbox *mailbox, unsigned first_partner) {
    for (unsigned i = first_partner; i < cluster->partner_count; i++)
        start_sending(cluster, &mailbox->outgoing[cluster->partners[i]], cluster->partners[i], TAG_MAIL,
                      &cluster->sends[i]);
}

static bool has_mail_for_strangers(const Cluster *cluster, const Mailbox *mailbox) {
    for (unsigned rank = 0; mailbox->summary.flags & FLAG_IN_TRANSIT && rank < cluster->exchange.size; rank++)
        if (mailbox->outgoing[rank].size && !cluster->is_partner[rank]) return true;
    return false;
}

static void find_partners(Cluster *cluster, const Mailbox *mailbox) {
    MPI_Request request;
    for (unsigned rank = 0; rank < cluster->exchange.size; rank++)
        cluster->wanted[rank] = mailbox->outgoing[rank].size > 0;
    MPI_Ialltoall(cluster->wanted, 1, MPI_BYTE, cluster->wanting, 1, MPI_BYTE, MPI_COMM_WORLD, &request);
    await(cluster, 1, &request);
    for (unsigned rank = 0; rank < cluster->exchange.size; rank++) {
        if (cluster->is_partner[rank] || !(cluster->wanted[rank] || cluster->wanting[rank])) continue;
        cluster->is_partner[rank] = true;
        cluster->partners[cluster->partner_count++] = (int)rank;
    }
}

static void swap(Exchange *exchange, __attribute__((unused)) unsigned self, Mailbox *mailbox) {
    Cluster *cluster = (Cluster *)exchange;
    send_mail(cluster, mailbox, 0);
    uint32_t steps = STEP_RUNNING | (has_mail_for_strangers(cluster, mailbox) ? STEP_STRANGERS : 0);
    Vote all = vote(cluster, (Vote){mailbox->summary, steps});
    if (all.steps & STEP_STRANGERS) {
        unsigned known = cluster->partner_count;
        find_partners(cluster, mailbox);
        send_mail(cluster, mailbox, known);
    }
    for (unsigned i = 0; i < cluster->partner_count; i++)
        receive(cluster, &mailbox->incoming, cluster->partners[i], TAG_MAIL);
    await(cluster, cluster->partner_count, cluster->sends);
    for (unsigned i = 0; i < cluster->partner_count; i++) mailbox->outgoing[cluster->partners[i]].size = 0;
    mailbox->summary = all.summary;
}

static void gather(Exchange *exchange, Buffer *bytes) {
    Cluster *cluster = (Cluster *)exchange;
    if (bytes->failed) cluster->abort_job("out of memory");
    int64_t size = exchange->host_rank ? (int64_t)bytes->size : 0;
    if (!(vote(cluster, (Vote){.steps = STEP_RUNNING | (size ? STEP_BYTES : 0)}).steps & STEP_BYTES)) return;
    MPI_Request request;
    MPI_Igather(&size, 1, MPI_INT64_T, cluster->sizes, 1, MPI_INT64_T, 0, MPI_COMM_WORLD, &request);
    await(cluster, 1, &request);
    for (unsigned rank = 1; exchange->host_rank == 0 && rank < exchange->size; rank++)
        if (cluster->sizes[rank]) receive(cluster, bytes, (int)rank, TAG_GATHER);
    if (!size) return;
    start_sending(cluster, bytes, 0, TAG_GATHER, &request);
    await(cluster, 1, &request);
    bytes->size = 0;
}

static bool agree(Exchange *exchange, bool content) {
    return !(vote((Cluster *)exchange, (Vote){.steps = STEP_RUNNING | (content ? 0 : STEP_DISSENT)}).steps &
             STEP_DISSENT);
}

static void *allocate(ClusterAbort *abort_job, int count, size_t size) {
    void *memory = calloc((size_t)count, size);
    if (!memory) abort_job("out of memory");
    return memory;
}

static void start_mpi(void) {
    // Looking for network cards doubles Open MPI's start-up time, and a job on one host needs none.
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0) setenv("OMPI_MCA_pml", "ob1", false);
    setenv("OMPI_MCA_coll", "basic,libnbc,self", false); // the others only take time to load
    setenv("OMPI_MCA_mpi_yield_when_idle", "0", true);   // wait_a_moment sees to that
    MPI_Init(NULL, NULL);
    prctl(PR_SET_TIMERSLACK, MICROSECOND); // else a nap takes 50 microseconds more
}

static unsigned host_ranks_here(void) {
    MPI_Comm host;
    int count;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &count);
    MPI_Comm_free(&host);
    return (unsigned)count;
}

Cluster *cluster_join(ClusterAbort *abort_job) {
    start_mpi();
    int size, rank;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    Cluster *cluster = allocate(abort_job, 1, sizeof *cluster);
    *cluster = (Cluster){.exchange = {.size = (unsigned)size,
                                      .size_here = host_ranks_here(),
                                      .host_rank = (unsigned)rank,
                                      .swap = swap,
                                      .gather = gather,
                                      .agree = agree},
                         .abort_job = abort_job,
                         .backoff.spin_time = SPIN_TIME,
                         .partners = allocate(abort_job, size, sizeof(int)),
                         .is_partner = allocate(abort_job, size, 1),
                         .wanted = allocate(abort_job, size, 1),
                         .wanting = allocate(abort_job, size, 1),
                         .sizes = allocate(abort_job, size, sizeof(int64_t)),
                         .sends = allocate(abort_job, size, sizeof(MPI_Request))};
    return cluster;
}

Exchange *cluster_exchange(Cluster *cluster) {
    return &cluster->exchange;
}

void cluster_leave(Cluster *cluster) {
    if (vote(cluster, (Vote){0}).steps & STEP_RUNNING) cluster->abort_job("it has ended before the others");
    free(cluster->partners);
    free(cluster->is_partner);
    free(cluster->wanted);
    free(cluster->wanting);
    free(cluster->sizes);
    free(cluster->sends);
    free(cluster);
    MPI_Finalize();
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
