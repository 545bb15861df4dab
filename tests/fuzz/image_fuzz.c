// Any bytes as an image: the loader must survive them, and all engines must agree on what they do.
// The header, which the machine ignores, chooses how the image is run.
#include <stdio.h>
#include <stdlib.h>

#include "agreement.h"
#include "fuzz.h"

enum { TICKS_AFTER_BOOT = 4000, BOOT_TICKS_PER_WORD = 13 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Image image;
    Error error;
    if (!image_decode("fuzz", data, size, &image, &error)) return 0;
    Word choice = image.header[IMAGE_HEADER_WORDS - 1];
    Topology *topology = choice & 1 ? topology_torus(2, 1, &error) : NULL;
    NetworkSetup setup = {.topology = topology,
                          .latency = 1 + (choice >> 1) % 4,
                          .image = &image,
                          .boot = (Boot)((choice >> 8) % (BOOT_UNITS + 1)),
                          .max_ticks = TICKS_AFTER_BOOT + BOOT_TICKS_PER_WORD * image.count};
    const RunVariant ways[] = {{ENGINE_INTERP, 1, 0}, {ENGINE_JIT, 1, 0}, {ENGINE_JIT_EAGER, 1, 0}};
    Agreement agreement;
    if (!check_agreement(setup, ways, COUNT_OF(ways), &agreement, &error)) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
    if (topology) topology_free(topology);
    image_free(&image);
    return 0;
}
