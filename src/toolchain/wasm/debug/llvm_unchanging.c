// Before the optimiser has run, each variable is an alloca, and each assignment a store to it.
#include <stdlib.h>

#include "support/intern.h"
#include "toolchain/wasm/debug/llvm_text.h"

// Of one name in a function. Blocks count from 1.
typedef struct Uses {
    uint32_t stores, store_block, declare_block, metadata;
    bool escapes;
} Uses;

typedef struct Survey {
    InternTable functions;
    Buffer bodies; // of const char *, numbered like `functions`
    InternTable names;
    Buffer uses;       // of Uses, numbered like `names`
    Buffer unchanging; // of uint32_t: numbers of metadata
    bool failed;
} Survey;

static bool ends_body(const char *line) {
    return !*line || *line == '}';
}

static void find_functions(Survey *survey, const char *module) {
    for (const char *line = module; *line; line = llvm_next_line(line)) {
        const char *name = llvm_begins(line, "define ") ? llvm_find_in_line(line, "@") : NULL,
                   *body = llvm_next_line(line);
        if (name && intern_add(&survey->functions, name, llvm_name_length(name)) ==
                        BUFFER_COUNT(&survey->bodies, const char *))
            survey->failed |= !buffer_append(&survey->bodies, (const void *)&body, sizeof body);
    }
}

// Puts the functions that a body names on the list, once each.
static void add_callees(const Survey *survey, uint32_t function, bool *listed, Buffer *list) {
    for (const char *line = ((const char **)survey->bodies.data)[function]; !ends_body(line);
         line = llvm_next_line(line))
        for (const char *name = line; (name = llvm_find_in_line(name, "@")); name++) {
            uint32_t callee = intern_find(&survey->functions, name, llvm_name_length(name));
            if (callee == NO_NAME || listed[callee]) continue;
            listed[callee] = true;
            buffer_append(list, &callee, sizeof callee);
        }
}

// The optimiser may turn recursion into a loop, in which even a parameter changes.
static bool may_call_itself(const Survey *survey, uint32_t function) {
    bool *listed = calloc(intern_count(&survey->functions), sizeof *listed);
    if (!listed) return true;
    Buffer list = {0};
    add_callees(survey, function, listed, &list);
    for (size_t i = 0; i < BUFFER_COUNT(&list, uint32_t) && !listed[function]; i++)
        add_callees(survey, ((const uint32_t *)list.data)[i], listed, &list);
    bool recurses = listed[function] || list.failed;
    buffer_free(&list);
    free(listed);
    return recurses;
}

static Uses *uses_of(Survey *survey, const char *name) {
    uint32_t number = intern_add(&survey->names, name, llvm_name_length(name));
    if (number == BUFFER_COUNT(&survey->uses, Uses)) buffer_append(&survey->uses, &(Uses){0}, sizeof(Uses));
    survey->failed |= number >= BUFFER_COUNT(&survey->uses, Uses);
    return survey->failed ? NULL : (Uses *)survey->uses.data + number;
}

static bool only_marks_lifetime(const char *line) {
    return llvm_find_in_line(llvm_find_in_line(line, " = bitcast ") ? llvm_next_line(line) : line,
                             "@llvm.lifetime.");
}

static void note_use(Uses *uses, const char *line, const char *name, uint32_t block) {
    const char *after = name + llvm_name_length(name);
    bool is_operand_address = llvm_begins(after, ", align "),
         declares = llvm_find_in_line(line, "dbg.declare(") || llvm_find_in_line(line, "#dbg_declare(");
    if (declares && llvm_find_in_line(after, "!")) {
        uses->declare_block = block;
        uses->metadata = (uint32_t)strtoul(llvm_find_in_line(after, "!") + 1, NULL, 10);
    } else if (is_operand_address && llvm_begins(line, "  store ")) {
        uses->stores++;
        uses->store_block = block;
    } else {
        uses->escapes |= !llvm_begins(after, " = alloca ") &&
                         !(is_operand_address && llvm_find_in_line(line, " = load ")) &&
                         !only_marks_lifetime(line);
    }
}

// A variable's only store is its initialiser if it stands in the block that declares it.
static void survey_body(Survey *survey, const char *line) {
    for (uint32_t block = 1; !ends_body(line); line = llvm_next_line(line)) {
        block += *line != ' ';
        for (const char *name = line; *line == ' ' && (name = llvm_find_in_line(name, "%")); name++) {
            Uses *uses = uses_of(survey, name);
            if (uses) note_use(uses, line, name, block);
        }
    }
    for (size_t i = 0; survey->uses.data && i < BUFFER_COUNT(&survey->uses, Uses); i++) {
        const Uses *uses = (const Uses *)survey->uses.data + i;
        if (uses->stores == 1 && uses->store_block == uses->declare_block && !uses->escapes)
            buffer_append(&survey->unchanging, &uses->metadata, sizeof uses->metadata);
    }
    intern_free(&survey->names);
    survey->uses.size = 0;
}

static int by_number(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static void annotate(Buffer *numbers, const char *module, Buffer *result) {
    size_t count = BUFFER_COUNT(numbers, uint32_t);
    qsort(numbers->data, count, sizeof(uint32_t), by_number);
    for (const char *line = module, *rest; *line; line = rest) {
        const char *fields = *line == '!' ? llvm_find_in_line(line, " = !DILocalVariable(") : NULL;
        bool is_listed = fields && !llvm_find_in_line(line, "annotations: ") &&
                         bsearch(&(uint32_t){(uint32_t)strtoul(line + 1, NULL, 10)}, numbers->data, count,
                                 sizeof(uint32_t), by_number);
        rest = is_listed ? fields + strlen(" = !DILocalVariable(") : llvm_next_line(line);
        buffer_append(result, line, (size_t)(rest - line));
        if (is_listed) buffer_printf(result, "annotations: !{!{!\"" UNCHANGING_ANNOTATION "\", !\"\"}}, ");
    }
}

bool llvm_annotate_unchanging(Buffer *text) {
    const char *module = buffer_text(text);
    if (!llvm_describes_variables(text)) return true;
    Survey survey = {0};
    find_functions(&survey, module);
    for (uint32_t i = 0; i < BUFFER_COUNT(&survey.bodies, const char *) && !survey.failed; i++)
        if (!may_call_itself(&survey, i)) survey_body(&survey, ((const char **)survey.bodies.data)[i]);
    if (survey.unchanging.size) {
        Buffer result = {0};
        annotate(&survey.unchanging, module, &result);
        buffer_free(text);
        *text = result;
    }
    bool done = !survey.failed && !text->failed;
    intern_free(&survey.functions);
    buffer_free(&survey.bodies);
    buffer_free(&survey.uses);
    buffer_free(&survey.unchanging);
    return done;
}
