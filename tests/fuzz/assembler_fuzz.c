// Any bytes as source: they give an error, or an image whose symbols and disassembly can be read back.
// Run from the repository's root, so that the library can be included.
#include <stdlib.h>

#include "fuzz.h"
#include "round_trip.h"
#include "toolchain/asm/assembler.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer listing = {0};
    AssemblyOptions options = {.plain_includes = true, .listing = &listing};
    Assembly assembly;
    Error error = {""};
    if (assemble_text("runtime/asm/fuzz.s", (const char *)data, size, &options, &assembly, &error)) {
        if (!symbols_round_trip(&assembly.image, assembly.symbols)) abort();
        if (!disassembly_round_trips(&assembly.image, assembly.symbols)) abort();
        assembly_free(&assembly);
    } else if (!error.message[0]) {
        abort();
    }
    buffer_free(&listing);
    return 0;
}
