#include "sim/launcher/options.h"

#include <string.h>

#include "sim/host/simulation.h"

static bool set_first_port(void *target, const char *value, Error *error) {
    uint64_t port;
    if (!option_number(value, 1, LAST_TCP_PORT, &port, error)) return false;
    ((Order *)target)->first_port = (uint16_t)port;
    return true;
}

static bool set_dry_run(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((Order *)target)->dry_run = true;
}

static const Option own_options[] = {
    {"first-port", 0, VALUE_REQUIRED, "PORT", set_first_port,
     "processor n has the 4 ports from PORT + 4n on (default: free ones)"},
    {"dry-run", 0, VALUE_NONE, NULL, set_dry_run, "print the commands instead of running them"},
    {0},
};

static bool is_own(const Option *option) {
    return option_named(own_options, option->name, strlen(option->name));
}

// `names` ends with NULL.
static bool is_among(const Option *option, const char *const *names) {
    while (*names && strcmp(*names, option->name) != 0) names++;
    return *names;
}

#define IS(option, ...) is_among((option), (const char *const[]){__VA_ARGS__, NULL})

static bool take(Order *order, Argument *argument, Error *error) {
    if (!argument->option) argument->option = option_named(settings_options, "topology", strlen("topology"));
    if (is_own(argument->option)) return option_apply(argument->option, order, argument->value, error);
    if (IS(argument->option, "links", "listen"))
        return FAIL(error, "--%s is for a single instance; nopnet sets up the links itself",
                    argument->option->name);
    order->debug |= IS(argument->option, "debug");
    return request_apply(&order->request, *argument, error);
}

// Command 4 reaches only connected instances, so any others would never end.
static bool check_connected(const Topology *topology, Error *error) {
    bool reached[MAX_INSTANCES] = {true};
    uint32_t queue[MAX_INSTANCES] = {0}, found = 1;
    for (uint32_t next = 0; next < found; next++) {
        for (unsigned link = 0; link < LINKS; link++) {
            LinkEnd peer = topology_peer(topology, queue[next], link);
            if (peer == NO_LINK_END || reached[peer / LINKS]) continue;
            reached[peer / LINKS] = true;
            queue[found++] = peer / LINKS;
        }
    }
    for (uint32_t index = 0; index < topology_count(topology); index++)
        if (!reached[index]) return FAIL(error, "no chain of links joins processor %u to processor 0", index);
    return true;
}

static bool load_topology(Order *order, Error *error) {
    Settings *settings = &order->request.settings;
    if (settings->shape == SHAPE_ALONE)
        return FAIL(error, "give a topology file, or --mesh, --torus or --ring");
    settings->bare = true;
    order->topology = simulation_make_topology(settings, error);
    if (!order->topology) return false;
    uint32_t count = topology_count(order->topology);
    if (count > MAX_INSTANCES)
        return FAIL(
            error, "%u processors are more than the %d that can be processes; nopsim --bare runs them in one",
            count, MAX_INSTANCES);
    if (order->first_port + count * LINKS - 1 > LAST_TCP_PORT)
        return FAIL(error, "--first-port %u: %u processors need %u ports, and the last is %d",
                    order->first_port, count, count * LINKS, LAST_TCP_PORT);
    return check_connected(order->topology, error);
}

// Instances do not know the topology file, so they cannot protect it themselves.
static bool check_outputs(const Order *order, Error *error) {
    for (size_t i = 0; i < BUFFER_COUNT(&order->arguments, Argument); i++) {
        const Argument *argument = (const Argument *)order->arguments.data + i;
        if (IS(argument->option, "stats", "timeline", "profile", "report") &&
            !request_check_output(&order->request, argument->value, error))
            return false;
    }
    return true;
}

bool order_parse(Order *order, char **words, Error *error) {
    *order = (Order){.request.settings = settings_default()};
    if (!request_split(words, own_options, &order->arguments, error)) return false;
    for (size_t i = 0; i < BUFFER_COUNT(&order->arguments, Argument); i++)
        if (!take(order, (Argument *)order->arguments.data + i, error)) return false;
    return order->request.help || order->request.version ||
           (load_topology(order, error) && check_outputs(order, error));
}

void order_append_help(Buffer *text) {
    buffer_printf(text,
                  "Usage: nopnet [OPTION...] TOPOLOGY-FILE\n"
                  "       nopnet [OPTION...] --mesh WxH | --torus WxH | --ring N\n"
                  "Starts one nopsim for each processor, and links them with sockets on this host.\n\n");
    option_append_help(own_options, text);
    buffer_printf(text,
                  "\nThe other options are nopsim's. Processor 0 alone gets standard input, --init (unless\n"
                  "--boot says otherwise), --debug, and each option that names a FILE. More in nopnet(1).\n");
}

void order_free(Order *order) {
    buffer_free(&order->arguments);
    topology_free(order->topology);
}

static bool goes_to(const Order *order, const Argument *argument, uint32_t index) {
    const Option *option = argument->option;
    if (is_own(option) || IS(option, "mesh", "torus", "ring", "topology", "bare", "only-processors"))
        return false;
    if (IS(option, "trace", "intern", "extern")) return ranges_hold(&order->request.filter.processors, index);
    if (IS(option, "init")) return index == 0 || order->request.settings.boot != BOOT_FIRST;
    bool names_file = argument->value && strncmp(option->placeholder, "FILE", strlen("FILE")) == 0;
    return index == 0 || !(names_file || IS(option, "debug"));
}

// Instances are started from the last to the first, so the lower end of a link finds the other listening.
void order_append_arguments(const Order *order, uint32_t index, const uint16_t *ports, Buffer *words) {
    for (size_t i = 0; i < BUFFER_COUNT(&order->arguments, Argument); i++) {
        const Argument *argument = (const Argument *)order->arguments.data + i;
        if (goes_to(order, argument, index))
            buffer_printf(words, "--%s%s%s%c", argument->option->name, argument->value ? "=" : "",
                          argument->value ? argument->value : "", '\0');
    }
    buffer_printf(words, "%u%c", ports[index], '\0');
    for (unsigned link = 0; link < LINKS; link++) {
        LinkEnd peer = topology_peer(order->topology, index, link);
        if (peer != NO_LINK_END && peer > index * LINKS + link)
            buffer_printf(words, "%u%c", ports[peer / LINKS] + peer % LINKS, '\0');
        else
            buffer_printf(words, "%s%c", peer == NO_LINK_END ? "none" : "accept", '\0');
    }
}
