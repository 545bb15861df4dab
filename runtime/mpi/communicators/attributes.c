// Attributes of communicators.
#include <limits.h>
#include <stdlib.h>

#include "mpi/communicators/communicator.h"

// A key is the address of one of these.
typedef struct Keyval {
    int magic, references;
    MPI_Comm_copy_attr_function *copy;
    MPI_Comm_delete_attr_function *delete;
    void *extra;
} Keyval;

typedef struct Attribute {
    struct Attribute *next; // an older one
    Keyval *keyval;
    void *value;
} Attribute;

static inline int key_of(const Keyval *keyval) {
    return (int)(uintptr_t)keyval;
}

// Gives NULL after an error.
static Keyval *keyval_of(int key) {
    Keyval *keyval = (Keyval *)(uintptr_t)key;
    if (key > MPI_LASTUSEDCODE && is_aligned(keyval) && keyval->magic == KEYVAL_MAGIC) return keyval;
    fail(BAD_KEYVAL, key, 0);
    return NULL;
}

static void release(Keyval *keyval) {
    if (--keyval->references) return;
    keyval->magic = 0;
    free(keyval);
}

static Attribute **find(MPI_Comm comm, const Keyval *keyval) {
    Attribute **link = &comm->attributes;
    while (*link && (*link)->keyval != keyval) link = &(*link)->next;
    return link;
}

static void add(MPI_Comm comm, Keyval *keyval, void *value) {
    Attribute *attribute = __mpi_allocate(sizeof *attribute);
    *attribute = (Attribute){comm->attributes, keyval, value};
    comm->attributes = attribute;
    keyval->references++;
}

static bool has_failed(const SavedCall *call, int error) {
    restore_call(call);
    return error && fail(RAISED, error, 0);
}

// The program's function may change the list.
static bool fails_to_delete(MPI_Comm comm, Keyval *keyval) {
    Attribute *attribute = *find(comm, keyval);
    if (!attribute) return false;
    SavedCall call = save_call();
    if (keyval->delete &&has_failed(&call,
                                    keyval->delete (comm, key_of(keyval), attribute->value, keyval->extra)))
        return true;
    *find(comm, keyval) = attribute->next;
    free(attribute);
    release(keyval);
    return false;
}

bool __mpi_delete_attributes(MPI_Comm comm) {
    while (comm->attributes)
        if (fails_to_delete(comm, comm->attributes->keyval)) return true;
    return false;
}

bool __mpi_copy_attributes(MPI_Comm from, MPI_Comm to) {
    SavedCall call = save_call();
    for (const Attribute *attribute = from->attributes; attribute; attribute = attribute->next) {
        Keyval *keyval = attribute->keyval;
        void *value = NULL;
        int keeps = false;
        if (keyval->copy && has_failed(&call, keyval->copy(from, key_of(keyval), keyval->extra,
                                                           attribute->value, &value, &keeps)))
            return true;
        if (keeps) add(to, keyval, value);
    }
    return false;
}

int MPI_Comm_create_keyval(MPI_Comm_copy_attr_function *copy, MPI_Comm_delete_attr_function *delete, int *key,
                           void *extra) {
    __mpi_enter_local(CALL_Comm_create_keyval);
    Keyval *keyval = __mpi_allocate(sizeof *keyval);
    *keyval = (Keyval){KEYVAL_MAGIC, 1, copy, delete, extra};
    return __mpi_give(key, key_of(keyval));
}

int MPI_Comm_free_keyval(int *key) {
    __mpi_enter_local(CALL_Comm_free_keyval);
    Keyval *keyval = is_null(key) ? NULL : keyval_of(*key);
    if (!keyval) return rank_state.error;
    release(keyval);
    *key = MPI_KEYVAL_INVALID;
    return MPI_SUCCESS;
}

int MPI_Comm_set_attr(MPI_Comm comm, int key, void *value) {
    Keyval *keyval = __mpi_enter(CALL_Comm_set_attr, comm) ? NULL : keyval_of(key);
    if (!keyval) return rank_state.error;
    keyval->references++;                                         // the old value may hold the last
    if (!fails_to_delete(comm, keyval)) add(comm, keyval, value); // NOLINT(clang-analyzer-unix.Malloc)
    release(keyval); // NOLINT(clang-analyzer-unix.Malloc): it does not follow the count
    return rank_state.error;
}

int MPI_Comm_delete_attr(MPI_Comm comm, int key) {
    Keyval *keyval = __mpi_enter(CALL_Comm_delete_attr, comm) ? NULL : keyval_of(key);
    if (keyval) fails_to_delete(comm, keyval);
    return rank_state.error;
}

int MPI_Comm_get_attr(MPI_Comm comm, int key, void *result, int *flag) {
    static int predefined[] = {[MPI_TAG_UB] = INT_MAX,
                               [MPI_HOST] = MPI_PROC_NULL,
                               [MPI_IO] = 0,
                               [MPI_WTIME_IS_GLOBAL] = true,
                               [MPI_LASTUSEDCODE] = MPI_ERR_LASTCODE};
    if (__mpi_enter(CALL_Comm_get_attr, comm) || is_null(result)) return rank_state.error;
    if (key > MPI_KEYVAL_INVALID && key <= MPI_LASTUSEDCODE) {
        predefined[MPI_UNIVERSE_SIZE] = rank_state.size;
        *(int **)result = &predefined[key];
        return __mpi_give(flag, true);
    }
    Keyval *keyval = keyval_of(key);
    Attribute *attribute = keyval ? *find(comm, keyval) : NULL;
    if (attribute) *(void **)result = attribute->value;
    return __mpi_give(flag, attribute != NULL);
}

int MPI_COMM_NULL_COPY_FN(MPI_Comm comm, int key, void *extra, void *value, void *copy, int *keeps) {
    (void)comm, (void)key, (void)extra, (void)value, (void)copy;
    *keeps = false;
    return MPI_SUCCESS;
}

int MPI_COMM_DUP_FN(MPI_Comm comm, int key, void *extra, void *value, void *copy, int *keeps) {
    (void)comm, (void)key, (void)extra;
    *(void **)copy = value;
    *keeps = true;
    return MPI_SUCCESS;
}

int MPI_COMM_NULL_DELETE_FN(MPI_Comm comm, int key, void *value, void *extra) {
    (void)comm, (void)key, (void)value, (void)extra;
    return MPI_SUCCESS;
}
