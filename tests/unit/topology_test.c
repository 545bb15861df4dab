#include "unit.h"

#include <stdlib.h>
#include <string.h>

#include "route_check.h"
#include "sim/network/topology/route_plan.h"
#include "sim/network/topology/topology.h"

enum { NORTH, EAST, SOUTH, WEST };

static Error error;

typedef struct Survey {
    RouteVerdict verdict;
    uint64_t hops;
    size_t largest_table;
} Survey;

// Frees the tables.
static Survey survey_tables(uint32_t count, const LinkEnd *peers, Buffer *tables) {
    Survey survey = {0};
    survey.verdict = route_check(count, peers, tables, &survey.hops);
    for (uint32_t index = 0; index < count; index++) {
        survey.largest_table = later(survey.largest_table, BUFFER_COUNT(&tables[index], Route));
        buffer_free(&tables[index]);
    }
    free(tables);
    return survey;
}

// Frees the topology.
static LinkTable link_table_of(Topology *topology, Buffer *tables) {
    LinkTable link_table = {calloc(topology_count(topology), LINKS * sizeof(LinkEnd)),
                            topology_count(topology)};
    for (LinkEnd end = 0; end < link_table.count * LINKS; end++)
        link_table.peers[end] = topology_peer(topology, end / LINKS, end % LINKS);
    for (uint32_t index = 0; tables && index < link_table.count; index++)
        assert_true(topology_routes(topology, index, &tables[index]));
    topology_free(topology);
    return link_table;
}

static Survey prove(Topology *topology) {
    assert_non_null(topology);
    Buffer *tables = calloc(topology_count(topology), sizeof *tables);
    LinkTable link_table = link_table_of(topology, tables);
    Survey survey = survey_tables(link_table.count, link_table.peers, tables);
    assert_int_equal(survey.verdict, ROUTES_GOOD);
    link_table_free(&link_table);
    return survey;
}

// Frees the wiring.
static Survey prove_planned(LinkTable link_table) {
    RoutePlan plan;
    assert_true(route_plan_make("test", &link_table, &plan, &error));
    Buffer *tables = calloc(link_table.count, sizeof *tables);
    for (uint32_t index = 0; index < link_table.count; index++)
        route_plan_table(&plan, index, &tables[index]);
    Survey survey = survey_tables(link_table.count, link_table.peers, tables);
    assert_int_equal(survey.verdict, ROUTES_GOOD);
    route_plan_free(&plan);
    link_table_free(&link_table);
    return survey;
}

static int route_of(const Topology *topology, uint32_t from, uint32_t to) {
    Buffer table = {0};
    assert_true(topology_routes(topology, from, &table));
    uint32_t size = (uint32_t)BUFFER_COUNT(&table, Route);
    int link = router_find(&(Router){table.data, size, size}, FIRST_ID + to);
    buffer_free(&table);
    return link;
}

// A ring of five whose tables come from `choose`.
static RouteVerdict judge_ring(int (*choose)(uint32_t from, uint32_t to)) {
    LinkTable link_table = link_table_of(topology_ring(5, &error), NULL);
    Buffer *tables = calloc(5, sizeof *tables);
    for (uint32_t from = 0; from < 5; from++)
        for (uint32_t to = 0; to < 5; to++)
            if (from != to && choose(from, to) != NO_ROUTE)
                route_append(&tables[from], 0, to, to + 1, choose(from, to));
    RouteVerdict verdict = survey_tables(5, link_table.peers, tables).verdict;
    link_table_free(&link_table);
    return verdict;
}

static int shortest_way(uint32_t from, uint32_t to) {
    return (to + 5 - from) % 5 <= 2 ? EAST : WEST;
}

static int only_upwards(uint32_t from, uint32_t to) {
    return to > from ? EAST : NO_ROUTE;
}

static int to_and_fro(uint32_t from, __attribute__((unused)) uint32_t to) {
    return from % 2 ? WEST : EAST;
}

static int off_the_ring(uint32_t from, uint32_t to) {
    return to > from ? EAST : NORTH;
}

TEST(the_proof_rejects_bad_tables) {
    assert_int_equal(judge_ring(shortest_way), ROUTES_CYCLIC);
    assert_int_equal(judge_ring(only_upwards), ROUTES_INCOMPLETE);
    assert_int_equal(judge_ring(to_and_fro), ROUTES_INCOMPLETE);
    assert_int_equal(judge_ring(off_the_ring), ROUTES_BAD_TABLE);
}

TEST(generated_routes_are_complete_and_free_of_deadlock) {
    for (uint32_t width = 1; width <= 9; width++) {
        for (uint32_t height = 1; height <= 9; height++) {
            assert_in_range(prove(topology_mesh(width, height, &error)).largest_table, 0, 4);
            assert_in_range(prove(topology_torus(width, height, &error)).largest_table, 0, 6);
        }
    }
    for (uint32_t count = 1; count <= 33; count++) prove(topology_ring(count, &error));
}

TEST(a_mesh_goes_north_or_south_first) {
    Topology *mesh = topology_mesh(3, 3, &error);
    const int links[] = {NORTH, NORTH, NORTH, WEST, NO_ROUTE, EAST, SOUTH, SOUTH, SOUTH, NO_ROUTE};
    for (uint32_t to = 0; to < COUNT_OF(links); to++) assert_int_equal(route_of(mesh, 4, to), links[to]);
    assert_int_equal(topology_peer(mesh, 4, NORTH), 1 * LINKS + SOUTH);
    assert_int_equal(topology_peer(mesh, 4, EAST), 5 * LINKS + WEST);
    assert_int_equal(topology_peer(mesh, 2, EAST), NO_LINK_END);
    assert_int_equal(topology_width(mesh), 3);
    topology_free(mesh);
}

TEST(a_torus_wraps_to_and_from_its_first_row_and_column) {
    Topology *torus = topology_torus(6, 5, &error);
    assert_int_equal(topology_peer(torus, 0, NORTH), 24 * LINKS + SOUTH);
    assert_int_equal(topology_peer(torus, 11, EAST), 6 * LINKS + WEST);
    assert_int_equal(route_of(torus, 0, 20), NORTH);
    assert_int_equal(route_of(torus, 0, 4), WEST);
    assert_int_equal(route_of(torus, 20, 0), SOUTH);
    assert_int_equal(route_of(torus, 4, 0), EAST);
    assert_int_equal(route_of(torus, 5, 1), WEST);
    topology_free(torus);
}

TEST(the_smallest_rings_have_a_self_link_and_a_double_link) {
    Topology *one = topology_ring(1, &error), *two = topology_ring(2, &error);
    assert_int_equal(topology_peer(one, 0, EAST), WEST);
    assert_int_equal(topology_peer(one, 0, NORTH), NO_LINK_END);
    assert_int_equal(topology_peer(two, 0, EAST), LINKS + WEST);
    assert_int_equal(topology_peer(two, 0, WEST), LINKS + EAST);
    topology_free(one);
    topology_free(two);
}

TEST(sizes_are_limited_by_the_ids) {
    assert_null(topology_mesh(0, 4, &error));
    assert_null(topology_torus(65536, 65536, &error));
    assert_null(topology_ring(MAX_PROCESSORS + 1, &error));
    assert_string_equal(error.message, "a ring must have 1 to 4194296 processors, not 4194297");
    Topology *ring = topology_ring(MAX_PROCESSORS, &error);
    assert_int_equal(route_of(ring, 0, MAX_PROCESSORS - 1), WEST);
    topology_free(ring);
}

// Links among the first `linked` of `count` processors, self-links and double links included.
static LinkTable random_link_table(uint32_t count, uint32_t linked, uint32_t tries, unsigned *seed) {
    LinkTable link_table = {malloc(count * (LINKS * sizeof(LinkEnd))), count};
    memset(link_table.peers, 0xFF, count * (LINKS * sizeof(LinkEnd)));
    while (tries--) {
        LinkEnd first = (uint32_t)rand_r(seed) % (linked * LINKS),
                second = (uint32_t)rand_r(seed) % (linked * LINKS);
        if (first == second || link_table.peers[first] != NO_LINK_END ||
            link_table.peers[second] != NO_LINK_END)
            continue;
        link_table.peers[first] = second;
        link_table.peers[second] = first;
    }
    return link_table;
}

TEST(planned_routes_are_complete_and_free_of_deadlock_on_any_graph) {
    unsigned seed = 1;
    for (uint32_t round = 0; round < 400; round++) {
        uint32_t linked = 1 + round % 50, tries = linked * (1 + round / 50);
        prove_planned(random_link_table(linked, linked, tries, &seed));
        prove_planned(random_link_table(MAX_SEARCHED_PROCESSORS + 1, linked, tries, &seed));
    }
}

TEST(a_listed_mesh_gets_shortest_routes) {
    Survey listed = prove_planned(link_table_of(topology_mesh(9, 7, &error), NULL));
    assert_int_equal(listed.hops, prove(topology_mesh(9, 7, &error)).hops);
    assert_in_range(listed.largest_table, 1, 2 * 7 + 1);
}

TEST(a_large_listed_mesh_gets_small_tables_and_direct_routes_to_neighbours) {
    LinkTable link_table = link_table_of(topology_mesh(200, 200, &error), NULL);
    RoutePlan plan;
    Buffer table = {0};
    assert_true(route_plan_make("test", &link_table, &plan, &error));
    for (uint32_t index = 0; index < link_table.count; index++) {
        table.size = 0;
        route_plan_table(&plan, index, &table);
        uint32_t size = (uint32_t)BUFFER_COUNT(&table, Route);
        assert_in_range(size, 2, 8);
        for (unsigned link = 0; link < LINKS; link++) {
            LinkEnd peer = link_table.peers[index * LINKS + link];
            if (peer != NO_LINK_END)
                assert_int_equal(router_find(&(Router){table.data, size, size}, FIRST_ID + peer / LINKS),
                                 link);
        }
    }
    buffer_free(&table);
    route_plan_free(&plan);
    link_table_free(&link_table);
}

TEST(tables_that_would_fill_memory_are_refused) {
    enum { COUNT = 30000 };
    Buffer text = {0}; // a chain that has the even numbers first and the odd ones after them
    for (uint32_t index = 2; index < COUNT; index++) buffer_printf(&text, "%u %u\n", index - 2, index);
    buffer_printf(&text, "%d 1\n", COUNT - 2);
    LinkTable link_table;
    RoutePlan plan;
    assert_true(topology_file_parse("t", buffer_text(&text), &link_table, &error));
    assert_false(route_plan_make("t", &link_table, &plan, &error));
    assert_non_null(strstr(error.message, "t: the routing tables would need more than"));
    link_table_free(&link_table);
    buffer_free(&text);
}

TEST(the_shipped_topologies_pass_the_proof) {
    assert_int_equal(prove(topology_read("examples/topologies/cube.txt", &error)).hops, 8 * 12);
    prove(topology_read("examples/topologies/square.txt", &error));
    prove(topology_read("examples/topologies/tree.txt", &error));
}

TEST(a_version_1_file_still_opens) {
    Topology *topology = topology_read("tests/fixtures/topology-v1.txt", &error);
    assert_non_null(topology);
    assert_int_equal(topology_count(topology), 5);
    const LinkEnd links[][2] = {{1, 4}, {0, 7}, {6, 11}, {9, 10}, {8, 12}, {16, NO_LINK_END}};
    for (size_t i = 0; i < COUNT_OF(links); i++)
        assert_int_equal(topology_peer(topology, links[i][0] / LINKS, links[i][0] % LINKS), links[i][1]);
    prove(topology);
}

TEST(a_link_may_be_spelled_in_many_ways) {
    const char *const spellings[] = {"0:1 1:3",
                                     "0.1-1.3\n",
                                     "from,link,to,link\n0,1,1,3",
                                     "sep=|\nMy network, version 2\n\n0|e|1|w",
                                     "2x1 grid;;;\nnode1;port1;node2;port2\n0;1;1;3",
                                     "Processors and their links\n0:1 1:3",
                                     "\t0 : East <-> 1 : WEST // x\n",
                                     "0,1,1,3,,\n",
                                     "\"0\";\"e\";1;w\n",
                                     "\n#\n1:w -- 0x0:1;",
                                     "0:e\u00a0\u2013 1:w",
                                     "NOPSIM Topology 1\nProcessors: 2\n0:1 1:3"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        LinkTable link_table;
        assert_true(topology_file_parse("t", spellings[i], &link_table, &error));
        assert_int_equal(link_table.count, 2);
        assert_int_equal(link_table.peers[EAST], LINKS + WEST);
        link_table_free(&link_table);
    }
}

TEST(errors_name_the_line_and_the_cause) {
    const char *const cases[][2] = {
        {"# nothing\n", "t: the file lists no link"},
        {"0 1\n\n2\n", "t:3: the other end is missing"},
        {"0.1\n", "t:1: the other end is missing"},
        {"0 1\nfrom,to\n", "t:2: 'from' is not a processor number"},
        {"from,to\nNaN,1\n0,1\n", "t:2: 'nan' is not a processor number"},
        {"O 1\n1 2\n", "t:1: 'o' is not a processor number"},
        {"0 eest 1 west\n1 2\n", "t:1: 'eest' is not a link"},
        {"from,to,from_link,to_link\n0,1,1,3\n", "t:1: four columns must be in the order"},
        {"0 1 2\n", "t:1: unexpected '2'"},
        {"0 1 2 3 4\n", "t:1: too much for one line"},
        {"0 1:\n", "t:1: a link's name or number is missing"},
        {"0 -1\n", "t:1: processors and links have no negative numbers"},
        {"0 (1)\n", "t:1: unexpected character in column 3"},
        {"a b\n", "t:1: 'a' is not a processor number"},
        {"0 4194296\n", "t:1: '4194296' is not a processor number"},
        {"0 11111111111111111111111111\n", "t:1: '11111111111111111111111...' is too long"},
        {"0:4 1:0\n", "t:1: '4' is not a link"},
        {"0 1\n0:1 1:3\n2:0 1:w\n", "t:3: link 3 of processor 1 is already used on line 2"},
        {"0:1 0:1\n", "t:1: link 1 of processor 0 is already used on line 1"},
        {"0 0\n0 0\n0 1\n", "t:3: processor 0 has only 4 links"},
        {"#\n1 2\n", "t:2: processor 0 is skipped"},
        {"0 2\nprocessors 2\n", "t:1: there is no processor 2"},
        {"processors 0\n", "t:1: expected 'processors' and a number"},
        {"processors 2\nprocessors 3\n", "t:2: an earlier line says"},
        {"nopsim symbols 1\n", "t:1: expected 'nopsim topology 1'"},
        {"nopsim topology 2\n0 (1)\n", "t:1: this file needs a newer nopsim"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LinkTable link_table;
        assert_false(topology_file_parse("t", cases[i][0], &link_table, &error));
        error.message[strlen(cases[i][1])] = '\0';
        assert_string_equal(error.message, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_proof_rejects_bad_tables),
        cmocka_unit_test(generated_routes_are_complete_and_free_of_deadlock),
        cmocka_unit_test(a_mesh_goes_north_or_south_first),
        cmocka_unit_test(a_torus_wraps_to_and_from_its_first_row_and_column),
        cmocka_unit_test(the_smallest_rings_have_a_self_link_and_a_double_link),
        cmocka_unit_test(sizes_are_limited_by_the_ids),
        cmocka_unit_test(planned_routes_are_complete_and_free_of_deadlock_on_any_graph),
        cmocka_unit_test(a_listed_mesh_gets_shortest_routes),
        cmocka_unit_test(a_large_listed_mesh_gets_small_tables_and_direct_routes_to_neighbours),
        cmocka_unit_test(tables_that_would_fill_memory_are_refused),
        cmocka_unit_test(the_shipped_topologies_pass_the_proof),
        cmocka_unit_test(a_version_1_file_still_opens),
        cmocka_unit_test(a_link_may_be_spelled_in_many_ways),
        cmocka_unit_test(errors_name_the_line_and_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
