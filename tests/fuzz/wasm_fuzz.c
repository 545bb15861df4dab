// Any bytes as a WebAssembly module: refused with a message, or translated to text that assembles.
// It needs the runtime beside it: build the target nopcc_runtime too.
#include <stdio.h>
#include <stdlib.h>

#include "fuzz.h"
#include "support/os/file.h"
#include "toolchain/asm/assembler.h"
#include "toolchain/wasm/read/object.h"
#include "toolchain/wasm/translate.h"

static _Noreturn void give_up(const Error *error) {
    fprintf(stderr, "%s\n", error->message);
    abort();
}

static const Runtime *shipped_runtime(void) {
    static Runtime runtime;
    if (runtime.soft.size) return &runtime;
    Error error;
    Buffer directory = {0};
    if (!file_data_directory(&directory, &error) || !buffer_printf(&directory, "/c") ||
        !runtime_read(buffer_text(&directory), &runtime, &error))
        give_up(&error);
    buffer_free(&directory);
    return &runtime;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {""};
    Buffer module = {.data = (void *)data, .size = size};
    TranslateInput input = {.path = "fuzz",
                            .module = &module,
                            .runtime = shipped_runtime(),
                            .preference = (Preference)(size % 3)};
    Translation translation;
    (void)wasm_is_object(&module);
    if (wasm_translate(&input, &translation, &error)) {
        Assembly assembly;
        if (!assemble_text("fuzz", translation.assembly.data, translation.assembly.size,
                           &(AssemblyOptions){.allow_oversize = true}, &assembly, &error))
            give_up(&error);
        assembly_free(&assembly);
    } else if (!error.message[0]) {
        abort();
    }
    translation_free(&translation);
    return 0;
}
