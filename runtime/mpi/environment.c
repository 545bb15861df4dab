// What a program can ask about its surroundings, and the names of objects.
#include <nop.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "mpi/library.h"

int __mpi_give_text(char *to, int *length, const char *text) {
    if (is_null(to)) return rank_state.error;
    size_t count = strlen(text);
    memcpy(to, text, count + 1);
    return __mpi_give(length, (int)count);
}

char *__mpi_copy_name(const char *name) {
    size_t length = (size_t)least((int)strlen(name), MPI_MAX_OBJECT_NAME - 1);
    while (length && name[length - 1] == ' ') length--;
    char *copy = memcpy(__mpi_allocate(length + 1), name, length);
    copy[length] = '\0';
    return copy;
}

int MPI_Get_processor_name(char *name, int *length) {
    static const char prefix[] = "nop";
    char text[16], *start = text + sizeof text - 1;
    *start = '\0';
    for (int rest = rank_state.rank; rest || !*start; rest /= 10) *--start = (char)('0' + rest % 10);
    start -= sizeof prefix - 1;
    __mpi_enter_local(CALL_Get_processor_name);
    return __mpi_give_text(name, length, memcpy(start, prefix, sizeof prefix - 1));
}

int MPI_Get_version(int *version, int *subversion) {
    *version = MPI_VERSION;
    *subversion = MPI_SUBVERSION;
    return MPI_SUCCESS;
}

int MPI_Get_library_version(char *text, int *length) {
    __mpi_enter_local(CALL_Get_library_version);
    return __mpi_give_text(text, length, "nopsim's MPI for the NOP");
}

int MPI_Is_thread_main(int *flag) {
    *flag = true;
    return MPI_SUCCESS;
}

double MPI_Wtick(void) {
    return 1.0 / CLOCKS_PER_SEC;
}

double MPI_Wtime(void) {
    return (double)nop_ticks() * (1.0 / CLOCKS_PER_SEC);
}

int MPI_Alloc_mem(MPI_Aint bytes, MPI_Info info, void *result) {
    (void)info;
    __mpi_enter_local(CALL_Alloc_mem);
    if (is_negative(bytes) || is_null(result)) return rank_state.error;
    if (!(*(void **)result = malloc((size_t)bytes)) && bytes) fail(NO_MEMORY, bytes, 0);
    return rank_state.error;
}

int MPI_Free_mem(void *memory) {
    free(memory);
    return MPI_SUCCESS;
}

// The standard leaves its meaning to profiling libraries.
int MPI_Pcontrol(int level, ...) {
    (void)level;
    return MPI_SUCCESS;
}
