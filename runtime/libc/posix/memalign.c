#include <errno.h>
#include <stdlib.h>

int posix_memalign(void **result, size_t alignment, size_t bytes) {
    if (alignment < sizeof(void *)) return EINVAL;
    int kept = errno;
    void *memory = aligned_alloc(alignment, bytes);
    int reason = memory ? 0 : errno;
    errno = kept;
    if (memory) *result = memory;
    return reason;
}
