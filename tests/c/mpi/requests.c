// The rarer kinds of send and request, on two ranks.
#include "cases.h"

enum { LONG = 300 };

static int out[LONG], in[LONG], other;

static void buffered(void) {
    static char buffer[2 * (sizeof out + MPI_BSEND_OVERHEAD)], *detached;
    int bytes, error;
    MPI_Buffer_attach(buffer + 1, sizeof buffer - 1);
    MPI_Comm_set_errhandler(WORLD, MPI_ERRORS_RETURN);
    for (int i = 0; i < 3; i++) {
        out[LONG - 1] = i;
        MPI_Error_class(MPI_Bsend(out, LONG, MPI_INT, other, i, WORLD), &error);
        CHECK(error == (i < 2 ? MPI_SUCCESS : MPI_ERR_BUFFER));
    }
    MPI_Barrier(WORLD);
    for (int i = 1; i >= 0; i--) {
        MPI_Recv(in, LONG, MPI_INT, other, i, WORLD, IGNORE);
        CHECK(in[LONG - 1] == i);
    }
    MPI_Buffer_detach(&detached, &bytes);
    CHECK(detached == buffer + 1 && bytes == sizeof buffer - 1);
}

static void synchronous(void) {
    MPI_Request request;
    int is_done = 0;
    MPI_Issend(out, 1, MPI_INT, other, 0, WORLD, &request);
    MPI_Probe(other, 0, WORLD, IGNORE);
    for (int i = 0; i < 20 && !is_done; i++) MPI_Test(&request, &is_done, IGNORE);
    CHECK(!is_done);
    MPI_Barrier(WORLD);
    MPI_Recv(in, 1, MPI_INT, other, 0, WORLD, IGNORE);
    MPI_Wait(&request, IGNORE);
    CHECK(request == MPI_REQUEST_NULL);
}

static int is_cancelled(MPI_Request request) {
    MPI_Status status;
    int flag;
    MPI_Cancel(&request);
    MPI_Wait(&request, &status);
    MPI_Test_cancelled(&status, &flag);
    return flag;
}

static void cancelled(void) {
    MPI_Request request;
    int found;
    MPI_Irecv(in, 1, MPI_INT, other, 0, WORLD, &request);
    CHECK(is_cancelled(request));
    MPI_Isend(out, LONG, MPI_INT, other, 1, WORLD, &request);
    CHECK(is_cancelled(request));
    MPI_Barrier(WORLD);
    MPI_Iprobe(other, MPI_ANY_TAG, WORLD, &found, IGNORE);
    CHECK(!found);
    MPI_Barrier(WORLD);
    MPI_Issend(out, 1, MPI_INT, other, 2, WORLD, &request);
    MPI_Recv(in, 1, MPI_INT, other, 2, WORLD, IGNORE);
    MPI_Barrier(WORLD);
    CHECK(!is_cancelled(request));
}

static void persistent(void) {
    MPI_Request requests[3] = {MPI_REQUEST_NULL};
    int count, indices[3];
    MPI_Recv_init(in, LONG, MPI_INT, other, 0, WORLD, &requests[1]);
    MPI_Ssend_init(out, LONG, MPI_INT, other, 0, WORLD, &requests[2]);
    for (int i = 0; i < 3; i++) {
        out[0] = i;
        MPI_Startall(2, requests + 1);
        for (int left = 2; left; left -= count)
            MPI_Waitsome(3, requests, &count, indices, MPI_STATUSES_IGNORE);
        MPI_Testsome(3, requests, &count, indices, MPI_STATUSES_IGNORE);
        CHECK(in[0] == i && count == MPI_UNDEFINED);
    }
    // A freed send is still delivered, before MPI_Finalize returns.
    out[0] = 7;
    if (rank) MPI_Start(&requests[2]);
    MPI_Request_free(&requests[1]);
    MPI_Request_free(&requests[2]);
    MPI_Barrier(WORLD);
    if (!rank) MPI_Recv(in, LONG, MPI_INT, other, 0, WORLD, IGNORE);
    CHECK(rank || in[0] == 7);
}

static int handled;

static void handle(MPI_Comm *comm, int *error, ...) {
    MPI_Comm_size(*comm, &handled);
    handled *= *error;
}

static void errors_returned(void) {
    MPI_Errhandler handler;
    MPI_Request request;
    MPI_Status status;
    MPI_Comm_create_errhandler(handle, &handler);
    MPI_Comm_set_errhandler(WORLD, handler);
    CHECK(MPI_Send(out, 1, MPI_INT, 2, 0, WORLD) == MPI_ERR_RANK && handled == 2 * MPI_ERR_RANK);
    for (int count = 3; count <= LONG; count *= 100) {
        out[1] = in[2] = count;
        MPI_Irecv(in, 2, MPI_INT, other, 0, WORLD, &request);
        MPI_Send(out, count, MPI_INT, other, 0, WORLD);
        CHECK(MPI_Waitall(1, &request, &status) == MPI_ERR_IN_STATUS && status.MPI_ERROR == MPI_ERR_TRUNCATE);
        CHECK(in[1] == count && in[2] == count);
    }
    MPI_Recv(in, 1, MPI_INT, MPI_PROC_NULL, 0, WORLD, &status);
    CHECK(status.MPI_SOURCE == MPI_PROC_NULL && status.MPI_TAG == MPI_ANY_TAG);
}

static int count_deletion(MPI_Comm comm, int key, void *value, void *extra) {
    (void)comm, (void)key, (void)extra;
    return ++*(int *)value, MPI_SUCCESS;
}

static void attributes(void) {
    MPI_Comm copy;
    int key, deletions = 0, *value, flag;
    MPI_Comm_create_keyval(MPI_COMM_DUP_FN, count_deletion, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, &deletions);
    MPI_Comm_dup(MPI_COMM_SELF, &copy);
    MPI_Comm_get_attr(copy, key, &value, &flag);
    CHECK(flag && value == &deletions);
    MPI_Comm_free(&copy);
    MPI_Comm_delete_attr(MPI_COMM_SELF, key);
    MPI_Comm_get_attr(WORLD, MPI_TAG_UB, &value, &flag);
    CHECK(deletions == 2 && flag && *value >= 32767);
}

static void dimensions(void) {
    static const int cases[][5] = {{72, 2, 9, 8},        {97, 2, 97, 1},    {1 << 20, 2, 1024, 1024},
                                   {1, 2, 1, 1},         {360, 3, 9, 8, 5}, {14, 3, 7, 2, 1},
                                   {4096, 3, 16, 16, 16}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int sizes[3] = {0};
        MPI_Dims_create(cases[i][0], cases[i][1], sizes);
        CHECK(!memcmp(sizes, cases[i] + 2, sizeof sizes));
    }
}

int main(int argc, char **argv) {
    start(&argc, &argv);
    other = !rank;
    CASE(buffered);
    CASE(synchronous);
    CASE(cancelled);
    CASE(persistent);
    CASE(errors_returned);
    CASE(attributes);
    CASE(dimensions);
    MPI_Finalize();
    out[0] = 0;
    if (!rank) puts("ok");
    return 0;
}
