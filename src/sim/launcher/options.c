#include "sim/launcher/options.h"

#include <string.h>

#include "sim/host/simulation.h"

static bool set_first_port(void *target, const char *value, Error *error) {
    uint64_t port;
    if (!option_number(value, 1, LAST_TCP_PORT, &port, error)) return false;
    ((LauncherOptions *)target)->first_port = (uint16_t)port;
    return true;
}

static bool set_dry_run(void *target, UNUSED const char *value, UNUSED Error *error) {
    return ((LauncherOptions *)target)->dry_run = true;
}

static const Option own_options[] = {
    {"first-port", 0, VALUE_REQUIRED, "PORT", set_first_port,
     "processor n has the 4 ports from PORT + 4n on (default: free ones)"},
    {"dry-run", 0, VALUE_NONE, NULL, set_dry_run, "print the commands instead of running them"},
    {0},
};

static bool is_own(const Option *option) {
    return option_is_in(own_options, option);
}

// `names` ends with NULL.
static bool is_among(const Option *option, const char *const *names) {
    while (*names && strcmp(*names, option->name) != 0) names++;
    return *names;
}

#define IS(option, ...) is_among((option), (const char *const[]){__VA_ARGS__, NULL})

static bool take(LauncherOptions *launcher, Argument *argument, Error *error) {
    if (!argument->option) argument->option = option_named(settings_options, "topology", strlen("topology"));
    if (is_own(argument->option)) return option_apply(argument->option, launcher, argument->value, error);
    if (IS(argument->option, "links", "listen"))
        return FAIL(error, "--%s is for a single instance; nopnet sets up the links itself",
                    argument->option->name);
    launcher->debug |= IS(argument->option, "debug");
    return sim_options_apply(&launcher->options, *argument, error);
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

static bool load_topology(LauncherOptions *launcher, Error *error) {
    Settings *settings = &launcher->options.settings;
    if (settings->shape == SHAPE_ALONE)
        return FAIL(error, "give a topology file, or --mesh, --torus or --ring");
    settings->bare = true;
    launcher->topology = simulation_make_topology(settings, error);
    if (!launcher->topology) return false;
    uint32_t count = topology_count(launcher->topology);
    if (count > MAX_INSTANCES)
        return FAIL(
            error, "%u processors are more than the %d that can be processes; nopsim --bare runs them in one",
            count, MAX_INSTANCES);
    if (launcher->first_port + count * LINKS - 1 > LAST_TCP_PORT)
        return FAIL(error, "--first-port %u: %u processors need %u ports, and the last is %d",
                    launcher->first_port, count, count * LINKS, LAST_TCP_PORT);
    return check_connected(launcher->topology, error);
}

bool launcher_options_parse(LauncherOptions *launcher, char **words, Error *error) {
    *launcher = (LauncherOptions){.options.settings = settings_default()};
    if (!sim_options_split(words, own_options, &launcher->arguments, error)) return false;
    for (size_t i = 0; i < BUFFER_COUNT(&launcher->arguments, Argument); i++)
        if (!take(launcher, (Argument *)launcher->arguments.data + i, error)) return false;
    // Instances do not know the topology file, so they cannot protect it themselves.
    return launcher->options.help || launcher->options.version ||
           (load_topology(launcher, error) && sim_options_check_outputs(&launcher->options, NULL, error));
}

void launcher_append_help(Buffer *text) {
    buffer_printf(text,
                  "Usage: nopnet [OPTION...] TOPOLOGY-FILE\n"
                  "       nopnet [OPTION...] --mesh WxH | --torus WxH | --ring N\n"
                  "Starts one nopsim for each processor, and links them with sockets on this host.\n\n");
    option_append_help(own_options, text);
    buffer_printf(text,
                  "\nThe other options are nopsim's. Processor 0 alone gets standard input, --init (unless\n"
                  "--boot says otherwise), --debug, and each option that names a FILE. More in nopnet(1).\n");
}

void launcher_options_free(LauncherOptions *launcher) {
    buffer_free(&launcher->arguments);
    topology_free(launcher->topology);
}

static bool goes_to(const LauncherOptions *launcher, const Argument *argument, uint32_t index) {
    const Option *option = argument->option;
    if (is_own(option) || IS(option, "mesh", "torus", "ring", "topology", "bare", "only-processors"))
        return false;
    if (IS(option, "trace", "intern", "extern"))
        return ranges_hold(&launcher->options.settings.reports.filter.processors, index);
    if (IS(option, "init", "cc")) return index == 0 || launcher->options.settings.boot != BOOT_FIRST;
    bool names_file = argument->value && strncmp(option->placeholder, "FILE", strlen("FILE")) == 0;
    return index == 0 || !(names_file || IS(option, "debug", "dir", "tables"));
}

// Instances are started from the last to the first, so the lower end of a link finds the other listening.
void launcher_append_arguments(const LauncherOptions *launcher, uint32_t index, const uint16_t *ports,
                               Buffer *words) {
    for (size_t i = 0; i < BUFFER_COUNT(&launcher->arguments, Argument); i++) {
        const Argument *argument = (const Argument *)launcher->arguments.data + i;
        if (goes_to(launcher, argument, index))
            buffer_printf(words, "--%s%s%s%c", argument->option->name, argument->value ? "=" : "",
                          argument->value ? argument->value : "", '\0');
    }
    buffer_printf(words, "%u%c", ports[index], '\0');
    for (unsigned link = 0; link < LINKS; link++) {
        LinkEnd peer = topology_peer(launcher->topology, index, link);
        if (peer != NO_LINK_END && peer > index * LINKS + link)
            buffer_printf(words, "%u%c", ports[peer / LINKS] + peer % LINKS, '\0');
        else
            buffer_printf(words, "%s%c", peer == NO_LINK_END ? "none" : "accept", '\0');
    }
}
