// pack_library ARCHIVE OBJECT...: the step of the build that makes the C library's archive. Not installed.
#include <stdio.h>
#include <stdlib.h>

#include "support/os/file.h"
#include "toolchain/wasm/read/module.h"
#include "toolchain/wasm/read/object.h"

int main(int argc, char **argv) {
    size_t count = argc > 2 ? (size_t)argc - 2 : 0;
    Member *members = count ? calloc(count, sizeof *members) : NULL;
    Buffer archive = {0};
    Error error = {"usage: pack_library ARCHIVE OBJECT..."};
    bool done = members != NULL;
    for (size_t i = 0; done && i < count; i++) {
        members[i].path = argv[i + 2];
        done = file_read(members[i].path, WASM_MAX_FILE_BYTES, &members[i].contents, &error);
    }
    done = done && wasm_pack_library(members, count, &archive, &error) &&
           file_write(argv[1], archive.data, archive.size, &error);
    if (!done) fprintf(stderr, "%s\n", error.message);
    for (size_t i = 0; members && i < count; i++) buffer_free(&members[i].contents);
    free(members);
    buffer_free(&archive);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
