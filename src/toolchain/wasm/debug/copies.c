#include "toolchain/wasm/debug/copies.h"

enum { MAX_FACTS = 192 }; // beyond that, new facts are left out

typedef struct Fact {
    uint32_t word; // 2 * the Subject + which of its words
    int position;
} Fact;

// Once stored for an address, facts do not change, so that addresses can share them.
typedef struct Facts {
    uint32_t count;
    Fact at[];
} Facts;

typedef struct Site {
    const Facts *facts;       // NULL until a path comes here
    const LocalWrite *writes; // that are complete after its opcode
    bool is_pending;
} Site;

struct Copies {
    uint32_t start, end;
    Site sites[];
};

typedef struct Flow {
    const Describer *describer;
    Copies *copies;
    int parameter_words;
    Facts *work, *other; // with room for MAX_FACTS
} Flow;

static size_t facts_size(uint32_t count) {
    return sizeof(Facts) + count * sizeof(Fact);
}

static bool has(const Facts *facts, Fact wanted) {
    for (uint32_t i = 0; i < facts->count; i++)
        if (facts->at[i].word == wanted.word && facts->at[i].position == wanted.position) return true;
    return false;
}

static void add(Facts *facts, Fact fact) {
    if (facts->count < MAX_FACTS && !has(facts, fact)) facts->at[facts->count++] = fact;
}

static void forget_positions(Facts *facts, int from, int to) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < facts->count; i++)
        if (facts->at[i].position < from || facts->at[i].position > to) facts->at[kept++] = facts->at[i];
    facts->count = kept;
}

static void forget_word(Facts *facts, uint32_t word) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < facts->count; i++)
        if (facts->at[i].word != word) facts->at[kept++] = facts->at[i];
    facts->count = kept;
}

static void copy_word(Facts *after, int to, const Facts *before, int from) {
    forget_positions(after, to, to);
    for (uint32_t i = 0; i < before->count; i++)
        if (before->at[i].position == from) add(after, (Fact){before->at[i].word, to});
}

static void execute(const Flow *flow, uint32_t address, const Facts *before, Facts *after) {
    const Image *image = &flow->describer->assembly.image;
    uint8_t opcode = opcode_at(image->words, address);
    int top = stack_map_at(flow->describer->map, address).depth;
    Word word;
    bool is_constant = constant_before(image, address, &word) && word + MEMORY_WORDS < 2 * MEMORY_WORDS;
    int operand = is_constant ? (int32_t)word : 0;
    memcpy(after, before, facts_size(before->count));
    forget_positions(after, top - opcode_info(opcode).pops + 1, MEMORY_WORDS);
    if (opcode == OP_DUP) copy_word(after, top, before, top);
    if (opcode == OP_DUP) copy_word(after, top + 1, before, top);
    if (opcode == OP_EXCH) copy_word(after, top, before, top - 1);
    if (opcode == OP_EXCH) copy_word(after, top - 1, before, top);
    if (opcode == OP_LDX && is_constant) copy_word(after, top, before, top - 1 - operand);
    if (opcode == OP_STX && is_constant) copy_word(after, top - 2 - operand, before, top - 1);
    if (opcode == OP_STX && !is_constant) after->count = 0;
}

// A new low word outdates the high one too, which is written next.
static void apply_write(Facts *facts, Subject subject, unsigned word, int position) {
    if (!word) forget_word(facts, 2 * subject);
    forget_word(facts, 2 * subject + 1);
    add(facts, (Fact){2 * subject + word, position});
}

// The list has the latest write first.
static void apply_writes(const Flow *flow, Facts *facts, const LocalWrite *write) {
    if (!write) return;
    apply_writes(flow, facts, write->next);
    int position = (int)write->position - flow->parameter_words;
    apply_write(facts, subject_local(write->local), write->word, position);
    apply_write(facts, subject_assignment(write->offset), write->word, position);
}

// A callee may overwrite its arguments.
static int last_lasting_position(const Describer *describer, uint32_t address) {
    int top = stack_map_at(describer->map, address).depth;
    CallEffect effect;
    if (opcode_at(describer->assembly.image.words, address) != OP_CALL) return top;
    return call_effect(&describer->assembly.image, describer->assembly.symbols, address, &effect)
               ? top - 1 - (int)effect.arguments
               : NO_POSITION;
}

// Keeps what is true on every path to the address. `known` are stored facts that may be shared.
static void arrive(Flow *flow, uint32_t address, const Facts *known) {
    Copies *copies = flow->copies;
    if (address < copies->start || address >= copies->end ||
        !stack_map_at(flow->describer->map, address).known)
        return;
    Site *site = &copies->sites[address - copies->start];
    Facts *common = flow->other;
    int last = last_lasting_position(flow->describer, address);
    common->count = 0;
    for (const Fact *fact = flow->work->at; fact < flow->work->at + flow->work->count; fact++)
        if (fact->position <= last && (!site->facts || has(site->facts, *fact)))
            common->at[common->count++] = *fact;
    if (site->facts && site->facts->count == common->count) return;
    size_t size = facts_size(common->count);
    bool is_same = known && known->count == common->count && memcmp(known, common, size) == 0;
    site->facts = is_same ? known : memcpy(context_allocate(flow->describer->context, 1, size), common, size);
    site->is_pending = true;
}

static void leave(Flow *flow, uint32_t address, const Site *site) {
    const Assembly *assembly = &flow->describer->assembly;
    uint8_t opcode = opcode_at(assembly->image.words, address);
    const Facts *facts = site->facts;
    execute(flow, address, facts, flow->work);
    bool jumps = opcode == OP_UJP || opcode == OP_FJP ||
                 (opcode == OP_CALL && is_call_of_wait(&assembly->image, address));
    uint32_t target;
    for (uint32_t i = 0; jumps && jump_target(&assembly->image, assembly->symbols, address, i, &target); i++)
        arrive(flow, target, facts);
    if (opcode == OP_UJP || opcode == OP_JUMP || never_goes_on(&assembly->image, address)) return;
    apply_writes(flow, flow->work, site->writes);
    arrive(flow, address + 1, facts);
}

static void enter(Flow *flow, const WasmFunction *source) {
    int position = -flow->parameter_words;
    for (uint32_t local = 0; source->signature->parameters[local]; local++)
        for (uint32_t word = 0; word < type_words(source->locals[local]); word++, position++) {
            apply_write(flow->work, subject_local(local), word, position);
            apply_write(flow->work, subject_parameter(local), word, position);
        }
    arrive(flow, flow->copies->start, NULL);
}

const Copies *copies_find(const Describer *describer, const Assembled *function) {
    Context *context = describer->context;
    const Compiled *compiled = function->compiled;
    uint32_t start = assembled_start(function), end = assembled_end(function);
    Copies *copies = context_allocate(context, 1, sizeof(Copies) + (end - start) * sizeof(Site));
    copies->start = start;
    copies->end = end;
    for (uint32_t i = 0; i < compiled->code.tokens.count; i++)
        if (compiled->code.tokens.at[i].writes)
            copies->sites[function->addresses[i + 1] - 1 - start].writes = compiled->code.tokens.at[i].writes;
    Flow flow = {describer, copies, (int)compiled->parameter_words,
                 context_allocate(context, 1, facts_size(MAX_FACTS)),
                 context_allocate(context, 1, facts_size(MAX_FACTS))};
    enter(&flow, compiled->source);
    for (bool changed = true; changed;) { // facts only get fewer, so this ends
        changed = false;
        for (Site *site = copies->sites; site < copies->sites + (end - start); site++) {
            if (!site->is_pending) continue;
            site->is_pending = false;
            changed = true;
            leave(&flow, start + (uint32_t)(site - copies->sites), site);
        }
    }
    return copies;
}

int copies_position(const Copies *copies, uint32_t address, Subject subject, unsigned word) {
    const Facts *facts = copies->sites[address - copies->start].facts;
    int lowest = NO_POSITION;
    for (uint32_t i = 0; facts && i < facts->count; i++)
        if (facts->at[i].word == 2 * subject + word &&
            (lowest == NO_POSITION || facts->at[i].position < lowest))
            lowest = facts->at[i].position;
    return lowest;
}
