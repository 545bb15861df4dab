#include "sim/cli/cli.h"
#include "sim/cli/signals.h"

int main(int argc, char **argv) {
    int status = cli_main(argc, argv, NULL);
    signals_die_if_ended_by(status);
    return status;
}
