/* Search with hard branches: four in a row plays against itself, by alpha-beta with a table of best moves. */
#include "bench.h"

enum { COLUMNS = 7, ROWS = 6, STRIDE = COLUMNS + 1, DEPTH = 7, HINTS = 4096, WIN = 10000, GAMES = 10 };

typedef struct Board {
    int8_t cells[(ROWS + 2) * STRIDE + 2]; /* 1, -1, or 0 when empty; the border stays empty */
    uint8_t heights[COLUMNS];
    uint32_t hash, positions;
} Board;

static uint32_t keys[2][(ROWS + 2) * STRIDE];
static uint8_t hints[HINTS];

static int free_cell(const Board *board, int column) {
    return (board->heights[column] + 1) * STRIDE + column + 1;
}

/* What a stone in this cell would be worth. */
static int worth(const Board *board, int cell, int side) {
    static const int directions[] = {1, STRIDE - 1, STRIDE, STRIDE + 1};
    int total = 0;
    for (unsigned i = 0; i < COUNT(directions); i++) {
        int step = directions[i], length = 1;
        for (int next = cell + step; board->cells[next] == side; next += step) length++;
        for (int next = cell - step; board->cells[next] == side; next -= step) length++;
        if (length >= 4) return WIN;
        total += length * length;
    }
    return total;
}

static void drop(Board *board, int column, int side) {
    int cell = free_cell(board, column);
    board->cells[cell] = (int8_t)side;
    board->hash ^= keys[side > 0][cell];
    board->heights[column]++;
    board->positions++;
}

static void take_back(Board *board, int column, int side) {
    board->heights[column]--;
    int cell = free_cell(board, column);
    board->cells[cell] = 0;
    board->hash ^= keys[side > 0][cell];
}

/* Leaves the best move in `hints`. */
static int search(Board *board, int side, int depth, int alpha, int beta) {
    int first = hints[board->hash % HINTS], best = -1;
    for (int i = 0; i < COLUMNS && alpha < beta; i++) {
        int column = (first + i) % COLUMNS;
        if (board->heights[column] == ROWS) continue;
        int score = worth(board, free_cell(board, column), side);
        if (score < WIN && depth) {
            drop(board, column, side);
            score -= search(board, -side, depth - 1, score - beta, score - alpha);
            take_back(board, column, side);
        }
        if (score > alpha || best < 0) best = column;
        if (score > alpha) alpha = score;
    }
    if (best < 0) return 0;
    hints[board->hash % HINTS] = (uint8_t)best;
    return alpha;
}

uint32_t run(void) {
    uint32_t sum = 0, seed = 1;
    for (unsigned i = 0; i < 2 * COUNT(keys[0]); i++) keys[i % 2][i / 2] = next_random(&seed);
    for (int game = 0; game < GAMES; game++) {
        Board board = {.hash = 0};
        for (int move = 0, side = 1; move < ROWS * COLUMNS; move++, side = -side) {
            if (move >= 4) sum = mix(sum, (uint32_t)search(&board, side, DEPTH, -2 * WIN, 2 * WIN));
            int column = move < 4 ? (int)(next_random(&seed) % COLUMNS) : hints[board.hash % HINTS];
            if (worth(&board, free_cell(&board, column), side) == WIN) break;
            drop(&board, column, side);
        }
        sum = mix(sum, board.positions);
    }
    return sum;
}
