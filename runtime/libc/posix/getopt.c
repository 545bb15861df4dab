// Options, as GNU's getopt reads them: operands may stand among them, and are moved behind them.
#include <getopt.h>
#include <nop/platform.h>
#include <string.h>

char *optarg;
int optind = 1, opterr = 1, optopt = '?';

static char *cluster;     // the letters that are left of an argument such as -abc, or NULL
static int skipped_count; // the operands that have been passed
static int skipped_end;   // where they end; the options read since then are yet to be moved before them

typedef struct Scan {
    int count;
    char **arguments;
    const char *letters;
    int order; // '+' stops at the first operand, and '-' returns each as option 1
    int is_quiet;
} Scan;

static int is_option(const char *argument) {
    return argument[0] == '-' && argument[1];
}

static void move_options_forward(char **arguments) {
    for (; skipped_end < optind; skipped_end++) {
        char *option = arguments[skipped_end];
        for (int i = 0; i < skipped_count; i++) arguments[skipped_end - i] = arguments[skipped_end - i - 1];
        arguments[skipped_end - skipped_count] = option;
    }
}

// Goes on to the next argument that is an option, and is true if there is one.
static int find_option(const Scan *scan) {
    if (optind < skipped_end) skipped_count = skipped_end = 0; // the caller has started again
    move_options_forward(scan->arguments);
    for (; !scan->order && optind < scan->count && !is_option(scan->arguments[optind]); optind++)
        skipped_count++;
    skipped_end = optind;
    if (optind < scan->count && is_option(scan->arguments[optind])) {
        if (strcmp(scan->arguments[optind], "--") != 0) return 1;
        optind++;
        move_options_forward(scan->arguments);
    }
    optind -= skipped_count;
    skipped_count = skipped_end = 0;
    return 0;
}

static void complain(const Scan *scan, const char *before, const char *option, const char *after) {
    if (opterr && !scan->is_quiet) __nop_complain("%s: %s%s%s\n", scan->arguments[0], before, option, after);
}

// Takes the next argument as the option's value.
static int take_value(const Scan *scan) {
    if (optind < scan->count) optarg = scan->arguments[optind++];
    return optarg != NULL;
}

static int read_letter(const Scan *scan) {
    char letter[] = {*cluster++, '\0'}, *rest = cluster;
    const char *known = *letter == ':' ? NULL : strchr(scan->letters, *letter);
    int has_value = known && known[1] == ':';
    if (!*rest || has_value) {
        cluster = NULL;
        optind++;
    }
    if (has_value && *rest) optarg = rest;
    if (known && (!has_value || optarg || known[2] == ':' || take_value(scan))) return *letter;
    optopt = (int)*letter;
    complain(scan, known ? "option requires an argument -- '" : "invalid option -- '", letter, "'");
    return known && scan->is_quiet ? ':' : '?';
}

// The option with that name, or else the only one that it abbreviates. Counts the candidates.
static const struct option *match(const struct option *options, const char *name, size_t length, int *count) {
    const struct option *found = NULL;
    for (*count = 0; options->name; options++) {
        if (strncmp(options->name, name, length) != 0) continue;
        if (!options->name[length]) return options;
        if (!found || found->has_arg != options->has_arg || found->flag != options->flag ||
            found->val != options->val)
            ++*count;
        if (!found) found = options;
    }
    return *count == 1 ? found : NULL;
}

static int read_name(const Scan *scan, const struct option *options, int *index) {
    char *name = scan->arguments[optind++] + strlen("--");
    size_t length = strcspn(name, "=");
    int candidates;
    const struct option *option = match(options, name, length, &candidates);
    optopt = option ? option->val : 0;
    if (!option) {
        complain(scan, candidates ? "option '--" : "unrecognized option '--", name,
                 candidates ? "' is ambiguous" : "'");
        return '?';
    }
    if (name[length] && option->has_arg == no_argument) {
        complain(scan, "option '--", option->name, "' doesn't allow an argument");
        return '?';
    }
    if (name[length]) optarg = name + length + 1;
    if (!optarg && option->has_arg == required_argument && !take_value(scan)) {
        complain(scan, "option '--", option->name, "' requires an argument");
        return scan->is_quiet ? ':' : '?';
    }
    if (index) *index = (int)(option - options);
    if (!option->flag) return option->val;
    *option->flag = option->val;
    return 0;
}

// Gives -1 at the end, 1 for an operand, or 0 with `optind` at an option.
static int begin(Scan *scan, int count, char *const arguments[], const char *letters) {
    int order = *letters == '+' || *letters == '-' ? *letters++ : 0;
    *scan = (Scan){count, (char **)arguments, letters, order, *letters == ':'};
    optarg = NULL;
    if (!optind) {
        optind = 1;
        cluster = NULL;
        skipped_count = skipped_end = 0;
    }
    if (cluster) return 0;
    if (order == '-' && optind < count && !is_option(arguments[optind])) return take_value(scan);
    return find_option(scan) ? 0 : -1;
}

static int next_letter(const Scan *scan) {
    if (!cluster) cluster = scan->arguments[optind] + 1;
    return read_letter(scan);
}

int getopt(int count, char *const arguments[], const char *letters) {
    Scan scan;
    int early = begin(&scan, count, arguments, letters);
    return early ? early : next_letter(&scan);
}

int getopt_long(int count, char *const arguments[], const char *letters, const struct option *options,
                int *index) {
    Scan scan;
    int early = begin(&scan, count, arguments, letters);
    if (early) return early;
    return options && !cluster && arguments[optind][1] == '-' ? read_name(&scan, options, index)
                                                              : next_letter(&scan);
}
