// Every rank has room for all blocks, so they go up the tree in runs, and the whole comes down again.
#include "mpi/collectives/collective.h"

static bool place_own(const void *in, int in_count, MPI_Datatype in_type, void *block, int count,
                      MPI_Datatype type) {
    if (in == MPI_IN_PLACE) return true;
    if (__mpi_is_bad_buffer(in, in_count, in_type)) return false;
    __mpi_copy(in, in_count, in_type, block, count, type);
    return true;
}

int MPI_Allgather(const void *in, int in_count, MPI_Datatype in_type, void *out, int count, MPI_Datatype type,
                  MPI_Comm comm) {
    if (__mpi_enter_collective(CALL_Allgather, comm) || __mpi_is_bad_buffer(out, count, type))
        return rank_state.error;
    int rank = comm->rank, size = comm->size, step = 1;
    char *own = element_at(out, rank * count, type);
    if (!place_own(in, in_count, in_type, own, count, type)) return rank_state.error;
    for (; !(rank & step) && rank + step < size; step *= 2)
        __mpi_receive_from(element_at(own, step * count, type), least(step, size - rank - step) * count, type,
                           rank + step);
    if (rank) __mpi_send_to(own, least(step, size - rank) * count, type, rank & (rank - 1));
    __mpi_broadcast(out, size * count, type, 0);
    return rank_state.error;
}

// The blocks of some ranks, as one stream of bytes. Their offsets may differ from rank to rank.
typedef struct Stream {
    char *buffer;
    const int *counts, *offsets;
    MPI_Datatype type;
    int rank, end; // the block that is next, and the one after the last
    int done;      // bytes of that block
} Stream;

// Packs or unpacks the next chunk, or with NULL only measures it. Gives its bytes.
static int advance(Stream *stream, char *chunk, bool packs) {
    int bytes = 0;
    while (stream->rank < stream->end && bytes < CHUNK_BYTES) {
        char *block = element_at(stream->buffer, stream->offsets[stream->rank], stream->type);
        int left = stream->counts[stream->rank] * stream->type->size - stream->done;
        int part = least(left, CHUNK_BYTES - bytes);
        if (chunk && packs) __mpi_pack(block, stream->type, stream->done, part, chunk + bytes);
        if (chunk && !packs) __mpi_unpack(block, stream->type, stream->done, part, chunk + bytes);
        bytes += part;
        stream->done = part == left ? 0 : stream->done + part;
        stream->rank += part == left;
    }
    return bytes;
}

// With ANY for a peer, the chunks are broadcast from rank 0.
static void move_blocks(Stream stream, int first, int count, int peer, bool sends) {
    _Alignas(Word) char chunk[CHUNK_BYTES];
    stream.rank = first;
    stream.end = least(first + count, rank_state.comm->size);
    for (;;) {
        Stream start = stream;
        int bytes = advance(&stream, sends ? chunk : NULL, true);
        if (!bytes) return;
        if (peer == ANY)
            __mpi_broadcast(chunk, bytes, MPI_PACKED, 0);
        else if (sends)
            __mpi_send_to(chunk, bytes, MPI_PACKED, peer);
        else
            __mpi_receive_from(chunk, bytes, MPI_PACKED, peer);
        if (!sends) advance(&start, chunk, false);
    }
}

int MPI_Allgatherv(const void *in, int in_count, MPI_Datatype in_type, void *out, const int *counts,
                   const int *offsets, MPI_Datatype type, MPI_Comm comm) {
    if (__mpi_enter_collective(CALL_Allgatherv, comm) || is_null(counts) || is_null(offsets))
        return rank_state.error;
    int rank = comm->rank, step = 1;
    for (int other = 0; other < comm->size; other++)
        if (__mpi_is_bad_buffer(out, counts[other], type)) return rank_state.error;
    if (!place_own(in, in_count, in_type, element_at(out, offsets[rank], type), counts[rank], type))
        return rank_state.error;
    Stream stream = {.buffer = out, .counts = counts, .offsets = offsets, .type = type};
    for (; !(rank & step) && rank + step < comm->size; step *= 2)
        move_blocks(stream, rank + step, step, rank + step, false);
    if (rank) move_blocks(stream, rank, step, rank & (rank - 1), true);
    move_blocks(stream, 0, comm->size, ANY, !rank);
    return rank_state.error;
}
