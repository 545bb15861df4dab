#include "sim/host/output_check.h"

#include <limits.h>
#include <stdio.h>

#include "sim/observe/formats/tables.h"
#include "support/os/file.h"
#include "support/os/output.h"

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

static bool check_all(const char *const *paths, size_t count, const Settings *settings, OtherFiles others,
                      Error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!paths[i]) continue;
        if (!check(paths[i], settings, others, error)) return false;
        for (size_t other = 0; other < i; other++)
            if (paths[other] && output_collides(paths[i], paths[other]))
                return FAIL(error, "%s: is given for two outputs", paths[i]);
    }
    return true;
}

bool outputs_check(const Settings *settings, OtherFiles others, Error *error) {
    enum { SINGLE_FILES = 4 };
    const ReportOptions *reports = &settings->reports;
    const char *paths[SINGLE_FILES + TABLE_COUNT] = {others.stats, reports->timeline_path,
                                                     reports->profile_path, reports->report_path};
    char table_paths[TABLE_COUNT][PATH_MAX];
    if (reports->tables_path && !file_make_directory(reports->tables_path, error)) return false;
    for (size_t i = 0; reports->tables_path && i < TABLE_COUNT; i++) {
        snprintf(table_paths[i], PATH_MAX, "%s/%s", reports->tables_path, tables[i].file_name);
        paths[SINGLE_FILES + i] = table_paths[i];
    }
    return check_all(paths, COUNT_OF(paths), settings, others, error);
}
