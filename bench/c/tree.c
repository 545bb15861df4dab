/* Pointers and recursion: an AVL tree with a comparison function, whose nodes are then sorted as a list. */
#include "bench.h"

enum { NODES = 900, CHANGES = 3000, ROUNDS = 400 };

typedef struct Node {
    struct Node *child[2], *next;
    int32_t key, weight, height;
} Node;

typedef int Order(const Node *, const Node *);

static Node pool[NODES], *spare;

static int by_key(const Node *x, const Node *y) {
    return x->key - y->key;
}

static int by_weight(const Node *x, const Node *y) {
    return x->weight != y->weight ? y->weight - x->weight : by_key(y, x);
}

static int32_t height(const Node *node) {
    return node ? node->height : 0;
}

static Node *measured(Node *node) {
    int32_t left = height(node->child[0]), right = height(node->child[1]);
    node->height = 1 + (left > right ? left : right);
    return node;
}

static Node *rotate(Node *node, int side) {
    Node *child = node->child[side];
    node->child[side] = child->child[!side];
    child->child[!side] = measured(node);
    return measured(child);
}

static Node *balance(Node *node) {
    int32_t lean = height(node->child[1]) - height(node->child[0]);
    if (lean >= -1 && lean <= 1) return measured(node);
    int side = lean > 0;
    Node *child = node->child[side];
    if (height(child->child[!side]) > height(child->child[side])) node->child[side] = rotate(child, !side);
    return rotate(node, side);
}

static Node *insert(Node *tree, const Node *model, Order *order) {
    if (!tree) {
        tree = spare;
        spare = tree->next;
        *tree = *model;
        return tree;
    }
    int difference = order(model, tree);
    if (difference)
        tree->child[difference > 0] = insert(tree->child[difference > 0], model, order);
    else
        tree->weight += model->weight;
    return balance(tree);
}

static Node *erase(Node *tree, int32_t key) {
    if (!tree) return NULL;
    if (key == tree->key && !tree->child[1]) {
        tree->next = spare;
        spare = tree;
        return tree->child[0];
    }
    int side = key >= tree->key;
    if (key == tree->key) {
        const Node *successor = tree->child[1];
        while (successor->child[0]) successor = successor->child[0];
        key = tree->key = successor->key;
        tree->weight = successor->weight;
    }
    tree->child[side] = erase(tree->child[side], key);
    return balance(tree);
}

static Node *flatten(Node *tree, Node *rest) {
    if (!tree) return rest;
    tree->next = flatten(tree->child[1], rest);
    return flatten(tree->child[0], tree);
}

static Node *sort(Node *list, Order *order) {
    if (!list || !list->next) return list;
    Node *middle = list;
    for (const Node *ahead = list->next; ahead && ahead->next; ahead = ahead->next->next)
        middle = middle->next;
    Node *second = sort(middle->next, order);
    middle->next = NULL;
    Node *first = sort(list, order), **end = &list;
    while (first && second) {
        Node **lesser = order(first, second) <= 0 ? &first : &second;
        *end = *lesser;
        end = &(*end)->next;
        *lesser = *end;
    }
    *end = first ? first : second;
    return list;
}

uint32_t run(void) {
    uint32_t sum = 0, seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        spare = NULL;
        for (Node *node = pool; node < pool + NODES; spare = node++) node->next = spare;
        Node *tree = NULL;
        for (int change = 0; change < CHANGES; change++) {
            uint32_t random = next_random(&seed);
            Node model = {.key = (int32_t)(random % NODES), .weight = (int32_t)(random >> 26), .height = 1};
            tree = random >> 16 & 3 ? insert(tree, &model, by_key) : erase(tree, model.key);
        }
        for (const Node *node = sort(flatten(tree, NULL), round % 4 ? by_weight : by_key); node;
             node = node->next)
            sum = mix(sum, (uint32_t)node->key);
    }
    return sum;
}
