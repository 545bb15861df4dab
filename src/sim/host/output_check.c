#include "sim/host/output_check.h"

#include "support/file.h"
#include "support/output.h"

static bool is_image_or_symbols(const char *path, const char *image) {
    Buffer symbols = {0};
    bool is_same = file_is_same(path, image) ||
                   (symbols_path_beside(image, &symbols) && file_is_same(path, buffer_text(&symbols)));
    buffer_free(&symbols);
    return is_same;
}

static bool is_input(const char *path, const Settings *settings, const char *commands) {
    bool found = (settings->init && is_image_or_symbols(path, settings->init)) ||
                 (settings->topology_path && file_is_same(path, settings->topology_path)) ||
                 (commands && file_is_same(path, commands));
    for (unsigned i = 0; i < settings->file_count; i++) found |= output_collides(path, settings->files[i]);
    for (unsigned i = 0; i < settings->symbol_image_count; i++)
        found |= is_image_or_symbols(path, settings->symbol_images[i]);
    return found;
}

static bool check(const char *path, const Settings *settings, OtherFiles others, Error *error) {
    if (output_is_standard(path)) return true;
    if (is_input(path, settings, others.commands))
        return FAIL(error, "%s: is an input of this run; it will not be overwritten", path);
    for (size_t number = 0; others.programs && number < symbolizer_count(others.programs); number++)
        if (!assembly_check_output(path, symbolizer_program(others.programs, number), error)) return false;
    return file_check_writable(path, error);
}

bool outputs_check(const Settings *settings, OtherFiles others, Error *error) {
    const ReportOptions *reports = &settings->reports;
    const char *paths[] = {others.stats, reports->timeline_path, reports->profile_path, reports->report_path};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (!paths[i]) continue;
        if (!check(paths[i], settings, others, error)) return false;
        for (size_t other = 0; other < i; other++)
            if (paths[other] && output_collides(paths[i], paths[other]))
                return FAIL(error, "%s: is given for two outputs", paths[i]);
    }
    return true;
}
