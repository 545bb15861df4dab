// The part of profile.h that writes Valgrind's callgrind format.
#include <inttypes.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "sim/observe/formats/escape.h"
#include "sim/observe/formats/profile.h"

#define THREAD_START "(start of a thread)"

typedef struct Writer {
    const Profile *profile;
    Buffer *text;
    Buffer name;
    InternTable files, functions; // each is spelt out once, and then given by its number
    CodeId function;              // that the next cost belongs to
    const char *file;
    bool has_function;
    char working_directory[PATH_MAX];
} Writer;

// A name runs to the end of its line.
static void append_one_line(Buffer *text, const char *name) {
    escape_controls(text, name, strlen(name));
    buffer_printf(text, "\n");
}

static void write_name(Writer *writer, const char *key, InternTable *known) {
    uint32_t count = intern_count(known),
             number = intern_add(known, buffer_text(&writer->name), writer->name.size);
    writer->text->failed |= number == NO_NAME || writer->name.failed;
    buffer_printf(writer->text, "%s=(%u)%s", key, number + 1, number == count ? " " : "");
    append_one_line(writer->text, number == count ? buffer_text(&writer->name) : "");
    writer->name.size = 0;
}

// Viewers look for sources from the working directory, and callgrind_annotate mistakes a callee for another
// function if its path needlessly begins with that.
static void write_file(Writer *writer, const char *key, CodeId code_id, const char *file) {
    const Assembly *program = file ? code_index_locate(writer->profile->code_index, code_id).program : NULL;
    const char *directory = program && *file != '/' ? symbols_directory(program->symbols) : NULL;
    Buffer path = {0};
    buffer_printf(&path, "%s%s%s", directory ? directory : "", directory ? "/" : "", file ? file : "???");
    const char *text = buffer_text(&path);
    size_t length = strlen(writer->working_directory);
    bool is_within = length && strncmp(text, writer->working_directory, length) == 0 && text[length] == '/';
    buffer_printf(&writer->name, "%s", is_within ? text + length + 1 : text);
    write_name(writer, key, &writer->files);
    buffer_free(&path);
}

static Place write_function(Writer *writer, const char *file_key, const char *key, CodeId function) {
    const CodeIndex *code_index = writer->profile->code_index;
    Place place = function == NO_CODE_ID ? (Place){0} : code_index_function_place(code_index, function);
    write_file(writer, file_key, function, place.file);
    if (function == NO_CODE_ID)
        buffer_printf(&writer->name, THREAD_START);
    else
        code_index_append_function(&writer->name, code_index, function);
    write_name(writer, key, &writer->functions);
    return place;
}

// Makes the code id's function and file the current ones, and gives its line.
static uint32_t move_to(Writer *writer, CodeId code_id) {
    CodeId function = code_id == NO_CODE_ID ? NO_CODE_ID : writer->profile->costs[code_id].function;
    if (!writer->has_function || function != writer->function) {
        buffer_printf(writer->text, "\n");
        writer->file = write_function(writer, "fl", "fn", function).file;
        writer->function = function;
        writer->has_function = true;
    }
    Place place =
        code_id == NO_CODE_ID ? (Place){0} : code_index_locate(writer->profile->code_index, code_id).place;
    if (place.file && place.file != writer->file)
        write_file(writer, "fi", code_id, writer->file = place.file);
    return place.line;
}

static bool is_same_line(const Profile *profile, CodeId first, CodeId second) {
    Place a = code_index_locate(profile->code_index, first).place,
          b = code_index_locate(profile->code_index, second).place;
    return profile->costs[first].function == profile->costs[second].function && a.file == b.file &&
           a.line == b.line;
}

static void write_costs(Writer *writer) {
    const Profile *profile = writer->profile;
    for (CodeId code_id = 0; code_id < profile->code_index->count;) {
        CodeId first = code_id;
        uint64_t sum = profile->costs[code_id++].instructions;
        if (!sum) continue;
        while (code_id < profile->code_index->count && is_same_line(profile, first, code_id))
            sum += profile->costs[code_id++].instructions;
        uint32_t line = move_to(writer, first);
        buffer_printf(writer->text, "%u %" PRIu64 "\n", line, sum);
    }
}

static void write_edge(Writer *writer, CallEdge edge) {
    if (!edge.calls && !edge.instructions) return;
    uint32_t line = move_to(writer, edge.from);
    Place callee = write_function(writer, "cfi", "cfn", edge.function);
    // A call that began before the filter's ticks must count too, or viewers take its cost for the caller's
    // own.
    buffer_printf(writer->text, "calls=%" PRIu64 " %u\n%u %" PRIu64 "\n", later(edge.calls, 1), callee.line,
                  line, edge.instructions);
}

void profile_append_callgrind(const Profile *profile, Buffer *text) {
    buffer_printf(text, "# callgrind format\nversion: 1\ncreator: nopsim " NOPSIM_VERSION "\ncmd: ");
    append_one_line(text, profile->data->scope.title);
    if (profile->data->calls_are_cut) buffer_printf(text, "desc: Note: the call graph is cut\n");
    buffer_printf(text, "positions: line\nevents: Instructions\nsummary: %" PRIu64 "\n", profile->total);
    Writer writer = {.profile = profile, .text = text};
    if (!getcwd(writer.working_directory, PATH_MAX)) *writer.working_directory = '\0';
    write_costs(&writer);
    for (size_t i = 0; i < profile_edge_count(profile); i++) write_edge(&writer, profile_edge(profile, i));
    buffer_printf(text, "\ntotals: %" PRIu64 "\n", profile->total);
    buffer_free(&writer.name);
    intern_free(&writer.files);
    intern_free(&writer.functions);
}
