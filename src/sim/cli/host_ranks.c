#include "sim/cli/host_ranks.h"

bool host_ranks_succeeded(Exchange *cluster, bool done, Error *error) {
    if (!cluster || cluster->agree(cluster, done)) return done;
    Buffer errors = {0};
    if (!done) buffer_printf(&errors, "rank %u: %s%c", cluster->host_rank, error->message, '\0');
    cluster->gather(cluster, &errors);
    if (done) error_format(error, "%s", buffer_text(&errors));
    buffer_free(&errors);
    return false;
}
