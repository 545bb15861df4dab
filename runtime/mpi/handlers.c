// Error handlers, and errors in words.
#include "mpi/library.h"

// Never freed: communicators may still have it, and it is small.
struct __mpi_errhandler {
    int magic;
    MPI_Comm_errhandler_function *function;
};

void __mpi_call_handler(MPI_Comm comm, int error) {
    SavedCall call = save_call();
    comm->handler->function(&comm, &error);
    restore_call(&call);
}

int MPI_Comm_create_errhandler(MPI_Comm_errhandler_function *function, MPI_Errhandler *result) {
    __mpi_enter_local(CALL_Comm_create_errhandler);
    if (is_null(function) || is_null(result)) return rank_state.error;
    *result = __mpi_allocate(sizeof **result);
    **result = (struct __mpi_errhandler){HANDLER_MAGIC, function};
    return MPI_SUCCESS;
}

int MPI_Comm_set_errhandler(MPI_Comm comm, MPI_Errhandler handler) {
    if (__mpi_enter(CALL_Comm_set_errhandler, comm) || is_null(handler)) return rank_state.error;
    if (handler != MPI_ERRORS_ARE_FATAL && handler != MPI_ERRORS_RETURN && handler->magic != HANDLER_MAGIC)
        fail(BAD_ARGUMENT, (int)(uintptr_t)handler, 0);
    else
        comm->handler = handler;
    return rank_state.error;
}

int MPI_Comm_get_errhandler(MPI_Comm comm, MPI_Errhandler *handler) {
    if (!__mpi_enter(CALL_Comm_get_errhandler, comm) && !is_null(handler)) *handler = comm->handler;
    return rank_state.error;
}

int MPI_Comm_call_errhandler(MPI_Comm comm, int error) {
    if (__mpi_enter(CALL_Comm_call_errhandler, comm)) return rank_state.error;
    __mpi_raise_class(error, RAISED, error, 0);
    return MPI_SUCCESS;
}

int MPI_Errhandler_free(MPI_Errhandler *handler) {
    *handler = MPI_ERRHANDLER_NULL;
    return MPI_SUCCESS;
}

static bool enter_with_code(MpiCall call, int error) {
    __mpi_enter_local(call);
    return (unsigned)error > MPI_ERR_LASTCODE && fail(BAD_ARGUMENT, error, 0);
}

int MPI_Error_class(int error, int *class) {
    return enter_with_code(CALL_Error_class, error) ? rank_state.error : __mpi_give(class, error);
}

int MPI_Error_string(int error, char *text, int *length) {
    static const char *const texts[MPI_ERR_LASTCODE + 1] = {
        [MPI_SUCCESS] = "no error",
        [MPI_ERR_BUFFER] = "invalid buffer",
        [MPI_ERR_COUNT] = "invalid count",
        [MPI_ERR_TYPE] = "invalid datatype",
        [MPI_ERR_TAG] = "invalid tag",
        [MPI_ERR_COMM] = "invalid communicator",
        [MPI_ERR_RANK] = "invalid rank",
        [MPI_ERR_REQUEST] = "invalid request",
        [MPI_ERR_ROOT] = "invalid root",
        [MPI_ERR_GROUP] = "invalid group",
        [MPI_ERR_OP] = "invalid operation",
        [MPI_ERR_TOPOLOGY] = "invalid topology",
        [MPI_ERR_DIMS] = "invalid dimension",
        [MPI_ERR_ARG] = "invalid argument",
        [MPI_ERR_TRUNCATE] = "message truncated",
        [MPI_ERR_IN_STATUS] = "error in a status",
        [MPI_ERR_PENDING] = "request pending",
        [MPI_ERR_NO_MEM] = "out of memory",
        [MPI_ERR_KEYVAL] = "invalid attribute key",
    };
    if (enter_with_code(CALL_Error_string, error)) return rank_state.error;
    return __mpi_give_text(text, length, texts[error] ? texts[error] : "other error");
}
