// The graph of blocks, and how values flow through it.
#include "support/assert.h"
#include "toolchain/wasm/ir/function.h"

static bool only_jumps(const Block *block) {
    return block->statements.count == 1 && block_exit(block)->kind == NODE_JUMP;
}

static void become_jump(Function *function, Block *block, Block *target) {
    LIST_LAST(block->statements).tree = node_leaf(&function->builder, NODE_JUMP, 0);
    block->successors.at[0] = target;
    block->successors.count = 1;
}

static void shorten_exit(Function *function, Block *block) {
    enum { MAX_HOPS = 16 }; // an empty loop has no end
    EACH(successor, block->successors)
        for (int hop = 0; hop < MAX_HOPS && only_jumps(*successor); hop++)
            *successor = (*successor)->successors.at[0];
    const Node *exit = block_exit(block);
    if (node_has_constant(exit, NODE_BRANCH) ||
        (exit->kind == NODE_BRANCH && block->successors.at[0] == block->successors.at[1]))
        become_jump(function, block, block->successors.at[node_is(exit->operand[0], 0)]);
    else if (node_has_constant(exit, NODE_SWITCH) && node_last_value(exit) < block->successors.count)
        become_jump(function, block, block->successors.at[node_last_value(exit)]);
}

// Counts the predecessors that can be reached, and drops the blocks that have none.
static void drop_unreachable(Function *function) {
    Block **pending = NEW(function->builder.context, Block *, function->blocks.count);
    EACH(block, function->blocks) (*block)->predecessors = 0;
    pending[0] = function->blocks.at[0];
    for (uint32_t done = 0, found = 1; done < found; done++)
        EACH(successor, pending[done]->successors)
            if (!(*successor)->predecessors++) pending[found++] = *successor;
    uint32_t kept = 0;
    EACH(block, function->blocks) {
        if (kept && !(*block)->predecessors) continue;
        (*block)->index = kept;
        function->blocks.at[kept++] = *block;
    }
    function->blocks.count = kept;
}

// A copy of a bare return spares its value the trip through a slot.
static bool is_worth_copying(const Block *block) {
    const Node *exit = block_exit(block);
    return block->statements.count == 1 && exit->kind == NODE_RETURN && exit->size <= 2;
}

static void absorb_successors(Function *function, Block *block) {
    while (block_exit(block)->kind == NODE_JUMP) {
        Block *next = block->successors.at[0];
        bool is_own = next->predecessors == 1 && !next->is_resumed && next->index > block->index;
        if (!is_own && !is_worth_copying(next)) return;
        block->statements.count--;
        EACH(statement, next->statements) LIST_ADD(function->builder.context, block->statements, *statement);
        block->successors = next->successors;
        if (!--next->predecessors) next->successors.count = 0;
    }
}

void simplify_flow(Function *function) {
    EACH(block, function->blocks) shorten_exit(function, *block);
    drop_unreachable(function);
    EACH(block, function->blocks)
        if (!(*block)->index || (*block)->predecessors) absorb_successors(function, *block);
    drop_unreachable(function);
    EACH(block, function->blocks) (*block)->is_join = (*block)->predecessors > 1 || (*block)->is_resumed;
    EACH(block, function->blocks)
        EACH(successor, (*block)->successors)
            if ((*successor)->index <= (*block)->index || block_exit(*block)->kind == NODE_SWITCH)
                (*successor)->is_join = true;
}

typedef struct Counter {
    Variable *variables;
    uint64_t weight;
} Counter;

static void count_use(const Node *node, void *closure) {
    Counter *counter = closure;
    if (node->kind != NODE_VARIABLE) return;
    counter->variables[node->value].uses++;
    counter->variables[node->value].weight += counter->weight;
}

void count_variables(Function *function) {
    Variable *variables = function->variables.at;
    for (uint32_t i = 0; i < function->variables.count; i++)
        variables[i] = (Variable){.definitions = i < function->parameter_count};
    EACH(block, function->blocks) {
        Counter counter = {variables, block_weight(*block)};
        EACH(statement, (*block)->statements) {
            visit_tree(statement->tree, count_use, &counter);
            if (statement->target == NO_VARIABLE) continue;
            Variable *target = &variables[statement->target];
            target->value = target->definitions++ ? NULL : statement->tree;
            target->weight += counter.weight;
        }
    }
}

void find_liveness(Function *function) {
    uint32_t words = set_words(function);
    EACH(block, function->blocks) {
        (*block)->live_in = NEW(function->builder.context, uint64_t, words);
        (*block)->live_out = NEW(function->builder.context, uint64_t, words);
    }
    for (bool first = true, changed = true; changed; first = false) {
        changed = false;
        for (uint32_t index = function->blocks.count; index-- > 0;) {
            Block *block = function->blocks.at[index];
            uint64_t gained = 0;
            EACH(successor, block->successors)
                for (uint32_t i = 0; i < words; i++) {
                    gained |= (*successor)->live_in[i] & ~block->live_out[i];
                    block->live_out[i] |= (*successor)->live_in[i];
                }
            if (!gained && !first) continue;
            memcpy(block->live_in, block->live_out, words * sizeof(uint64_t));
            for (uint32_t i = block->statements.count; i-- > 0;)
                step_back(block->live_in, &block->statements.at[i]);
            changed = true;
        }
    }
}

// Each definition and each variable that is live into a block gets a name. Names that meet are one variable.
typedef struct Splitter {
    LIST(uint32_t) leaders; // of each name: itself, or a lower one for the same variable
    uint32_t *current;      // the name of each old variable
} Splitter;

static uint32_t new_name(Function *function, Splitter *splitter) {
    LIST_ADD(function->builder.context, splitter->leaders, splitter->leaders.count);
    return splitter->leaders.count - 1;
}

static uint32_t leader_of(const Splitter *splitter, uint32_t name) {
    uint32_t *leaders = splitter->leaders.at;
    for (; leaders[name] != name; name = leaders[name]) leaders[name] = leaders[leaders[name]];
    return name;
}

static void unite(const Splitter *splitter, uint32_t first, uint32_t second) {
    uint32_t a = leader_of(splitter, first), b = leader_of(splitter, second);
    splitter->leaders.at[a > b ? a : b] = a > b ? b : a;
}

static const Node *renamed(Function *function, const Node *node, void *closure) {
    const uint32_t *names = closure;
    if (node->kind != NODE_VARIABLE || names[node->value] == node->value) return node;
    Node model = node_model(node);
    model.value = names[node->value];
    return node_new(&function->builder, model, NULL);
}

static void name_block(Function *function, Splitter *splitter, Block *block, const uint32_t *first_names) {
    uint32_t words = set_words(function), name = first_names[block->index];
    EACH_MEMBER(variable, block->live_in, words)
        splitter->current[variable] = block->index ? name++ : variable;
    EACH(statement, block->statements) {
        statement->tree = rewrite_tree(function, statement->tree, renamed, splitter->current);
        if (statement->target == NO_VARIABLE) continue;
        splitter->current[statement->target] = new_name(function, splitter);
        statement->target = splitter->current[statement->target];
    }
    EACH(successor, block->successors) {
        name = first_names[(*successor)->index];
        EACH_MEMBER(variable, (*successor)->live_in, words)
            unite(splitter, splitter->current[variable], name++);
    }
}

// Only parameters are live into the first block, and they keep their numbers.
void split_variables(Function *function) {
    Context *context = function->builder.context;
    find_liveness(function);
    ASSERT(set_next(function->blocks.at[0]->live_in, set_words(function), function->parameter_count) ==
           NO_VARIABLE);
    Splitter splitter = {.current = NEW(context, uint32_t, function->variables.count)};
    splitter.leaders.at = context_grow(context, &splitter.leaders.storage, 0, sizeof(uint32_t)); // never NULL
    uint32_t *first_names = NEW(context, uint32_t, function->blocks.count);
    for (uint32_t i = 0; i < function->parameter_count; i++) new_name(function, &splitter);
    EACH(block, function->blocks) {
        first_names[(*block)->index] = splitter.leaders.count;
        EACH_MEMBER(variable, (*block)->live_in, set_words(function)) new_name(function, &splitter);
    }
    EACH(block, function->blocks) name_block(function, &splitter, *block, first_names);

    uint32_t *numbers = NEW(context, uint32_t, splitter.leaders.count);
    function->variables.count = 0;
    for (uint32_t name = 0; name < splitter.leaders.count; name++) {
        uint32_t leader = leader_of(&splitter, name);
        numbers[name] = leader == name ? function_add_variable(function) : numbers[leader];
    }
    rewrite_function(function, renamed, numbers);
    EACH(block, function->blocks)
        EACH(statement, (*block)->statements)
            if (statement->target != NO_VARIABLE) statement->target = numbers[statement->target];
}
