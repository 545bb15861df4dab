// Buffered sends. Each lies in the attached buffer with its request, until it is complete.
#include "mpi/messages/request.h"

typedef struct Parcel {
    struct Parcel *next; // by address
    char *end;
    Request send;
    Word data[];
} Parcel;

_Static_assert(sizeof(Parcel) + 2 * (sizeof(Word) - 1) <= MPI_BSEND_OVERHEAD, "either end may need aligning");

static char *attached;
static int attached_bytes;
static Parcel *parcels;
static char *newest_end;

// Forgets complete parcels on the way.
static Parcel *place_from(char *from, int bytes) {
    char *start = attached + (-(uintptr_t)attached & 3);
    for (Parcel **link = &parcels;; link = &(*link)->next) {
        while (*link && (*link)->send.state == COMPLETE) *link = (*link)->next;
        if (start < from) start = from;
        if ((*link ? (char *)*link : attached + attached_bytes) - start >= bytes) {
            Parcel *parcel = (Parcel *)start;
            parcel->next = *link;
            newest_end = parcel->end = start + bytes;
            return *link = parcel;
        }
        if (!*link) return NULL;
        start = (*link)->end;
    }
}

// Goes round the buffer as the standard's model does, so that whatever fits there fits here.
static Parcel *place(int bytes) {
    Parcel *parcel = place_from(newest_end, bytes);
    return parcel ? parcel : place_from(attached, bytes);
}

int __mpi_buffered_send(const void *buffer, int count, MPI_Datatype type, int rank, int tag) {
    if (__mpi_is_bad_buffer(buffer, count, type) || rank == MPI_PROC_NULL) return rank_state.error;
    __mpi_progress(REPLY_AT_ONCE);
    int bytes = count * type->size;
    Parcel *parcel = place((int)sizeof *parcel + 4 * words_for(bytes));
    if (!parcel && fail(BUFFER_IS_FULL, bytes, attached_bytes)) return rank_state.error;
    __mpi_pack(buffer, type, 0, bytes, parcel->data);
    __mpi_begin_send(&parcel->send, parcel->data, bytes, MPI_PACKED, rank, tag, 0);
    if (parcel->send.state == PENDING) {
        parcel->send.state = DETACHED;
        parcel->send.comm = NULL;
        __mpi_background_sends++;
    }
    return rank_state.error;
}

int MPI_Bsend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm) {
    return __mpi_enter(CALL_Bsend, comm) ? rank_state.error
                                         : __mpi_buffered_send(buffer, count, type, rank, tag);
}

int MPI_Ibsend(const void *buffer, int count, MPI_Datatype type, int rank, int tag, MPI_Comm comm,
               MPI_Request *request) {
    if (!__mpi_enter(CALL_Ibsend, comm) && !is_null(request))
        *request = __mpi_buffered_send(buffer, count, type, rank, tag) ? NULL : &__mpi_sent;
    return rank_state.error;
}

int MPI_Buffer_attach(void *buffer, int bytes) {
    __mpi_enter_local(CALL_Buffer_attach);
    if (__mpi_is_bad_buffer(buffer, bytes, MPI_PACKED) || (attached && fail(BUFFER_IS_ATTACHED, 0, 0)))
        return rank_state.error;
    attached = newest_end = buffer;
    attached_bytes = bytes;
    return MPI_SUCCESS;
}

int MPI_Buffer_detach(void *buffer, int *bytes) {
    __mpi_enter_local(CALL_Buffer_detach);
    if (is_null(buffer) || __mpi_give(bytes, attached_bytes)) return rank_state.error;
    for (; parcels; parcels = parcels->next) {
        rank_state.awaited = &parcels->send.envelope;
        while (parcels->send.state == DETACHED) __mpi_progress(REPLY_WITH_NEWS);
    }
    *(void **)buffer = attached;
    attached = newest_end = NULL;
    attached_bytes = 0;
    return MPI_SUCCESS;
}
