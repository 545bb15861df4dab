// Random groups, and communicators that are made from one another.
#include "random.h"

enum { MOST_RANKS = 64, DEPTH = 3 };

static void note_group(MPI_Group group) {
    MPI_Group world;
    int members, own, ranks[MOST_RANKS], in_world[MOST_RANKS];
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_size(group, &members);
    MPI_Group_rank(group, &own);
    note(own == MPI_UNDEFINED ? -1 : own);
    for (int i = 0; i < members; i++) ranks[i] = i;
    MPI_Group_translate_ranks(group, members, ranks, world, in_world);
    for (int i = 0; i < members; i++) note(in_world[i]);
    MPI_Group_free(&world);
}

static MPI_Group random_subgroup(MPI_Group all, int members) {
    MPI_Group group;
    int ranks[MOST_RANKS], count = draw(members + 1), kind = draw(4);
    for (int i = 0; i < members; i++) {
        int other = draw(i + 1);
        ranks[i] = other < i ? ranks[other] : i;
        ranks[other] = i;
    }
    int first = draw(members), last = draw(members), stride = 1 + draw(3);
    int range[1][3] = {{first, last, last < first ? -stride : stride}};
    if (kind < 2) (kind ? MPI_Group_incl : MPI_Group_excl)(all, count, ranks, &group);
    if (kind > 1) (kind == 2 ? MPI_Group_range_incl : MPI_Group_range_excl)(all, 1, range, &group);
    return group;
}

static MPI_Comm by_groups(MPI_Comm parent, int members) {
    MPI_Group all, group;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_group(parent, &all);
    MPI_Group a = random_subgroup(all, members), b = random_subgroup(all, members);
    int kind = draw(3), comparison, own;
    (kind == 0 ? MPI_Group_union : kind == 1 ? MPI_Group_intersection : MPI_Group_difference)(a, b, &group);
    MPI_Group_compare(group, all, &comparison);
    note(comparison == MPI_IDENT ? 0 : comparison == MPI_SIMILAR ? 1 : 2);
    note_group(group);
    MPI_Group_rank(group, &own);
    if (draw(2))
        MPI_Comm_create(parent, group, &comm);
    else if (own != MPI_UNDEFINED)
        MPI_Comm_create_group(parent, group, 7, &comm);
    MPI_Group_free(&a), MPI_Group_free(&b), MPI_Group_free(&group), MPI_Group_free(&all);
    return comm;
}

static MPI_Comm by_grid(MPI_Comm parent, int members) {
    int sizes[3], periods[3], remains[3], coordinates[3], own, back, on;
    MPI_Comm grid, part;
    for (int d = 0; d < 3; d++) {
        members /= sizes[d] = d < 2 ? 1 + draw(members < 3 ? members : 3) : members;
        periods[d] = draw(2);
        remains[d] = draw(3) > 0;
    }
    remains[draw(3)] = 1;
    MPI_Cart_create(parent, 3, sizes, periods, 0, &grid);
    if (grid == MPI_COMM_NULL) return grid;
    MPI_Cart_get(grid, 3, sizes, periods, coordinates);
    for (int d = 0; d < 3; d++) {
        MPI_Cart_shift(grid, d, draw(7) - 3, &back, &on);
        note(coordinates[d]), note(back == MPI_PROC_NULL ? -1 : back), note(on == MPI_PROC_NULL ? -1 : on);
        if (periods[d]) coordinates[d] -= 5;
    }
    MPI_Cart_rank(grid, coordinates, &own);
    note(own);
    MPI_Cart_sub(grid, remains, &part);
    MPI_Comm_free(&grid);
    return part;
}

static void divide(MPI_Comm parent, int depth) {
    MPI_Comm comm;
    MPI_Group group;
    MPI_Status status;
    int own, members, kind = draw(4), colours = 1 + draw(5), salt = draw(1000), got;
    MPI_Comm_rank(parent, &own);
    MPI_Comm_size(parent, &members);
    MPI_Sendrecv(&rank, 1, MPI_INT, (own + 1) % members, 0, &got, 1, MPI_INT, MPI_ANY_SOURCE, 0, parent,
                 &status);
    note(got), note(status.MPI_SOURCE);
    MPI_Comm_group(parent, &group);
    note_group(group);
    MPI_Group_free(&group);
    if (!depth) return;
    int colour = salt % 4 == 1   ? own / colours
                 : salt % 4 == 2 ? own % colours
                                 : (int)(mix((unsigned)own, (unsigned)salt) >> 8) % colours;
    if (kind == 0) MPI_Comm_dup(parent, &comm);
    if (kind == 1)
        MPI_Comm_split(parent, colour == 3 ? MPI_UNDEFINED : colour, salt % 3 ? -own * salt % 7 : 0, &comm);
    if (kind > 1) comm = (kind == 2 ? by_groups : by_grid)(parent, members);
    if (comm == MPI_COMM_NULL) return;
    divide(comm, depth - 1);
    MPI_Comm_free(&comm);
}

static void play(void) {
    MPI_Comm comm;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    divide(comm, DEPTH);
    MPI_Comm_free(&comm);
}

int main(int argc, char **argv) {
    return run_rounds(argc, argv, play);
}
