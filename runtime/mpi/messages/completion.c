// The Wait and Test families.
#include "mpi/messages/request.h"

static bool enter_with(MpiCall call, int count, const MPI_Request *handles) {
    if (__mpi_enter(call, MPI_COMM_WORLD) || is_negative(count) || (count && is_null(handles))) return true;
    for (int i = 0; i < count; i++)
        if (__mpi_is_bad_request(handles[i])) return true;
    return false;
}

static inline bool is_pending(MPI_Request handle) {
    Request *request = active_request(handle);
    return request && request->state == PENDING;
}

// For a handle that is not pending. An inactive one has the empty status, as a send does.
static int finish(MPI_Request *handle, MPI_Status *status) {
    Request *request = active_request(*handle);
    __mpi_report(request ? request : &__mpi_sent, status);
    if (!request) {
        if (status) status->MPI_ERROR = MPI_SUCCESS;
        return rank_state.error;
    }
    *(request == *handle ? handle : &((Persistent *)*handle)->active) = NULL;
    __mpi_release_request(request);
    return rank_state.error;
}

// As one of several, whose errors go in their statuses.
static void finish_among(MPI_Request *handle, MPI_Status *statuses, int position) {
    int earlier = rank_state.error;
    rank_state.error = MPI_SUCCESS;
    int error = finish(handle, statuses ? statuses + position : NULL);
    if (statuses) statuses[position].MPI_ERROR = error;
    rank_state.error = error ? MPI_ERR_IN_STATUS : earlier;
}

int MPI_Wait(MPI_Request *handle, MPI_Status *status) {
    if (enter_with(CALL_Wait, 1, handle)) return rank_state.error;
    if (is_pending(*handle)) __mpi_await(active_request(*handle));
    return finish(handle, status);
}

int MPI_Waitall(int count, MPI_Request *handles, MPI_Status *statuses) {
    if (enter_with(CALL_Waitall, count, handles)) return rank_state.error;
    for (int i = 0; i < count; i++) {
        if (is_pending(handles[i])) __mpi_await(active_request(handles[i]));
        finish_among(&handles[i], statuses, i);
    }
    return rank_state.error;
}

static bool are_complete(int count, const MPI_Request *handles, int *flag) {
    if (is_null(flag)) return false;
    __mpi_progress(REPLY_AT_ONCE);
    *flag = true;
    for (int i = 0; i < count; i++) *flag &= !is_pending(handles[i]);
    return *flag;
}

int MPI_Test(MPI_Request *handle, int *flag, MPI_Status *status) {
    if (!enter_with(CALL_Test, 1, handle) && are_complete(1, handle, flag)) finish(handle, status);
    return rank_state.error;
}

int MPI_Testall(int count, MPI_Request *handles, int *flag, MPI_Status *statuses) {
    if (!enter_with(CALL_Testall, count, handles) && are_complete(count, handles, flag))
        for (int i = 0; i < count; i++) finish_among(&handles[i], statuses, i);
    return rank_state.error;
}

int MPI_Request_get_status(MPI_Request handle, int *flag, MPI_Status *status) {
    if (enter_with(CALL_Request_get_status, 1, &handle) || !are_complete(1, &handle, flag))
        return rank_state.error;
    if (active_request(handle))
        __mpi_report(active_request(handle), status);
    else
        finish(&handle, status);
    return rank_state.error;
}

enum { NONE_YET = -1 };

// The first complete request, or MPI_UNDEFINED if none is active.
static int find_complete(int count, const MPI_Request *handles, bool waits) {
    for (ReplyMode mode = REPLY_AT_ONCE;; mode = REPLY_WITH_NEWS) {
        int found = MPI_UNDEFINED;
        __mpi_progress(mode);
        for (int i = 0; i < count; i++) {
            Request *request = active_request(handles[i]);
            if (!request) continue;
            if (request->state == COMPLETE) return i;
            if (found != NONE_YET) rank_state.awaited = &request->envelope;
            found = NONE_YET;
        }
        if (found != NONE_YET || !waits) return found;
    }
}

static int complete_any(MpiCall call, int count, MPI_Request *handles, int *index, int *flag,
                        MPI_Status *status) {
    if (enter_with(call, count, handles) || is_null(index) || is_null(flag)) return rank_state.error;
    int found = find_complete(count, handles, call == CALL_Waitany);
    *index = found < 0 ? MPI_UNDEFINED : found;
    *flag = found != NONE_YET;
    return *flag ? finish(found < 0 ? &(MPI_Request){NULL} : &handles[found], status) : MPI_SUCCESS;
}

int MPI_Waitany(int count, MPI_Request *handles, int *index, MPI_Status *status) {
    return complete_any(CALL_Waitany, count, handles, index, &(int){0}, status);
}

int MPI_Testany(int count, MPI_Request *handles, int *index, int *flag, MPI_Status *status) {
    return complete_any(CALL_Testany, count, handles, index, flag, status);
}

static int complete_some(MpiCall call, int count, MPI_Request *handles, int *done, int *indices,
                         MPI_Status *statuses) {
    if (enter_with(call, count, handles) || is_null(done) || (count && is_null(indices)))
        return rank_state.error;
    int first = find_complete(count, handles, call == CALL_Waitsome);
    *done = first == MPI_UNDEFINED ? MPI_UNDEFINED : 0;
    for (int i = first; i >= 0 && i < count; i++) {
        if (!active_request(handles[i]) || is_pending(handles[i])) continue;
        finish_among(&handles[i], statuses, *done);
        indices[(*done)++] = i;
    }
    return rank_state.error;
}

int MPI_Waitsome(int count, MPI_Request *handles, int *done, int *indices, MPI_Status *statuses) {
    return complete_some(CALL_Waitsome, count, handles, done, indices, statuses);
}

int MPI_Testsome(int count, MPI_Request *handles, int *done, int *indices, MPI_Status *statuses) {
    return complete_some(CALL_Testsome, count, handles, done, indices, statuses);
}
