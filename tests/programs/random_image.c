// random_image SEED FILE: writes a seeded random program and prints the nopsim options for its random
// network.
#include <inttypes.h>
#include <stdio.h>

#include "random_machine.h"
#include "support/text.h"

int main(int argc, char **argv) {
    static const char *const boots[] = {
        [BOOT_FIRST] = "first", [BOOT_PROCESSORS] = "processors", [BOOT_UNITS] = "units"};
    uint64_t seed;
    RandomMachine machine;
    Error error = {"usage: random_image SEED FILE"};
    if (argc != 3 || !text_to_number(argv[1], UINT64_MAX, &seed) ||
        !random_machine(seed, true, &machine, &error) || !image_write(argv[2], &machine.image, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    printf("--%s %ux%u --link-latency %u --boot %s --max-ticks %" PRIu64 "%s\n",
           machine.shape == RANDOM_MESH ? "mesh" : "torus", machine.width, machine.height, machine.latency,
           boots[machine.boot], machine.max_ticks, machine.bare ? " --bare" : "");
    image_free(&machine.image);
    return 0;
}
