// The program's own operations.
#include <stdlib.h>

#include "mpi/collectives/collective.h"

void __mpi_apply_user(const void *in, void *inout, int count, MPI_Datatype type, MPI_Op op) {
    SavedCall call = save_call();
    op->function((void *)in, inout, &count, &type);
    restore_call(&call);
}

int MPI_Op_create(MPI_User_function *function, int commutes, MPI_Op *result) {
    __mpi_enter_local(CALL_Op_create);
    if (is_null(function) || is_null(result)) return rank_state.error;
    *result = __mpi_allocate(sizeof **result);
    **result = (struct __mpi_op){OP_MAGIC, function, commutes != 0};
    return MPI_SUCCESS;
}

int MPI_Op_commutative(MPI_Op op, int *flag) {
    __mpi_enter_local(CALL_Op_commutative);
    return __mpi_is_not_an_op(op) ? rank_state.error : __mpi_give(flag, is_predefined_op(op) || op->commutes);
}

int MPI_Op_free(MPI_Op *op) {
    __mpi_enter_local(CALL_Op_free);
    if (is_null(op) || __mpi_is_not_an_op(is_predefined_op(*op) ? MPI_OP_NULL : *op)) return rank_state.error;
    (*op)->magic = 0;
    free(*op);
    *op = MPI_OP_NULL;
    return MPI_SUCCESS;
}
