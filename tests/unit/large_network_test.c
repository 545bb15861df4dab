// What large networks rely on: shared images as the host sees them, the limits of the host, and its threads.
#include "unit.h"

#include <nopsim.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/network/snapshot.h"
#include "support/os/clock.h"
#include "support/os/file.h"
#include "support/os/resources.h"
#include "toolchain/asm/assembler.h"

#define GIBIBYTE (1024 * MEBIBYTE)

enum { TABLE = 0x100, END = 0x800, SHARED_AT = 28000, PRIVATE_AT = 31000, VARIABLE = END + 64 };

// Starts up as a C program does, and sets a variable to its id. At tick 30,000 the second processor lets a
// thread store that in the table.
static const char program[] =
    ".space 0x100\n.word 77\n.start main\nmain: "
    "0 0x800 %relay 0x800 0x3fc0 0xC00 START STOP relay: 0 0x800 %body 0x800 0x3f00 0xC00 START STOP "
    "body: 0 PORT 0 10 RIGHT 0 ST 30000 WAITTMO 0 LD 9 SUB ZERO @done FJP 0 0x800 %child 0 0x3000 0xC00 "
    "START "
    "done: 40000 WAITTMO STOP child: 0x800 LD (0x100 - 64) ST STOP\n"
    ".space 0x600\n";

typedef struct Rig {
    Assembly assembly;
    Topology *topology;
    NetworkSetup setup;
    Network *network;
} Rig;

static void rig_open(Rig *rig, uint32_t width, uint32_t height, unsigned jobs) {
    Error error;
    *rig = (Rig){.topology = topology_mesh(width, height, &error)};
    if (!assemble_text("test.s", program, strlen(program), NULL, &rig->assembly, &error))
        fail_msg("%s", error.message);
    rig->setup = (NetworkSetup){.topology = rig->topology,
                                .latency = DEFAULT_LATENCY,
                                .image = &rig->assembly.image,
                                .boot = BOOT_PROCESSORS,
                                .max_ticks = LAST_TICK,
                                .engine = ENGINE_JIT,
                                .jobs = jobs};
    rig->network = network_new(&rig->setup, &error);
    if (!rig->network) fail_msg("%s", error.message);
}

static void rig_close(Rig *rig) {
    network_free(rig->network);
    topology_free(rig->topology);
    image_free(&rig->assembly.image);
    symbols_free(rig->assembly.symbols);
}

static void run_to(Network *network, uint64_t tick) {
    while (!network_has_ended(network) && network->run.now < tick) network_run(network, tick);
}

static const Unit *first_unit(const Rig *rig, uint32_t processor) {
    return &network_processor(rig->network, processor)->units[0];
}

// Shared images

static void assert_tables(const Rig *rig, Word second) {
    for (uint32_t index = 0; index < 4; index++) {
        bool has_stored = index == 1 && second != 77;
        assert_int_equal(first_unit(rig, index)->shared, has_stored ? 0 : END);
        assert_int_equal(unit_load(first_unit(rig, index), TABLE), has_stored ? second : 77);
        assert_int_equal(unit_load(first_unit(rig, index), VARIABLE), FIRST_ID + index);
        assert_int_equal(unit_load(first_unit(rig, index), ROM_START), word_at_reset(ROM_START));
    }
}

TEST(snapshots_go_back_and_forth_across_sharing) {
    Rig rig;
    rig_open(&rig, 2, 2, 2);
    const uint64_t ticks[] = {0, 13 * (uint64_t)rig.assembly.image.count + 12, SHARED_AT, PRIVATE_AT};
    Snapshot *snapshots[COUNT_OF(ticks)];
    size_t bytes = 0;
    for (size_t i = 0; i < COUNT_OF(ticks); i++) {
        run_to(rig.network, ticks[i]);
        assert_int_equal(first_unit(&rig, 3)->booting, i == 1);
        snapshots[i] = snapshot_take(rig.network, i ? snapshots[i - 1] : NULL, &bytes);
    }
    for (size_t i = 0; i < 3; i++) {
        snapshot_restore(rig.network, snapshots[i]);
        assert_int_equal(unit_load(first_unit(&rig, 1), TABLE), i ? 77 : 0);
        run_to(rig.network, SHARED_AT);
        assert_tables(&rig, 77);
        run_to(rig.network, PRIVATE_AT);
        assert_tables(&rig, FIRST_ID + 1);
    }
    snapshot_restore(rig.network, snapshots[0]);
    snapshot_restore(rig.network, snapshots[3]);
    assert_tables(&rig, FIRST_ID + 1);
    for (size_t i = 0; i < COUNT_OF(ticks); i++) snapshot_free(snapshots[i], &bytes);
    assert_int_equal(bytes, 0);
    rig_close(&rig);
}

TEST(the_host_stores_to_one_unit_only) {
    Rig rig;
    rig_open(&rig, 2, 2, 1);
    run_to(rig.network, SHARED_AT);
    assert_true(processor_store(network_processor(rig.network, 2), 0, VARIABLE, FIRST_ID + 2));
    assert_true(processor_store(network_processor(rig.network, 1), 0, TABLE, 5));
    assert_tables(&rig, 5);
    rig_close(&rig);
}

TEST(the_library_reads_shared_and_private_memory) {
    static const char path[] = BUILD_DIRECTORY "/tests/large_network.s";
    Error error;
    assert_true(file_write(path, program, strlen(program), &error));
    nopsim *sim = nopsim_new();
    assert_int_equal(nopsim_set(sim, "mesh", "2x2") | nopsim_set(sim, "boot", "processors") |
                         nopsim_set(sim, "init", path),
                     0);
    nopsim_run(sim, PRIVATE_AT);
    static uint32_t words[MEMORY_WORDS];
    for (uint32_t index = 0; index < 4; index++) {
        assert_int_equal(nopsim_read_memory(sim, index, 0, 0, words, MEMORY_WORDS), 0);
        assert_int_equal(words[TABLE], index == 1 ? FIRST_ID + 1 : 77);
        assert_int_equal(words[VARIABLE], FIRST_ID + index);
        assert_int_equal(words[ROM_START], word_at_reset(ROM_START));
    }
    nopsim_free(sim);
}

// Memory

TEST(a_run_that_will_not_fit_is_refused_with_an_estimate) {
    Rig rig;
    Error error;
    rig_open(&rig, 32, 32, 1);
    const NetworkSetup *setup = &rig.network->setup;
    uint64_t estimate = 1024 * memory_estimate(setup, rig.network->code);
    run_to(rig.network, NEVER);
    const PartitionState *own = &rig.network->partitions[0].state;
    uint64_t real = arena_used(&own->objects) + arena_resident(&own->memory);
    assert_in_range(estimate, real * 9 / 10, real * 11 / 10);
    assert_in_range(real, 1, 1024 * (4096 + 2 * resources_page_size()));
    assert_true(memory_check_fit(setup, rig.network->code, 2 * estimate, &error));
    assert_false(memory_check_fit(setup, rig.network->code, estimate / 2, &error));
    assert_non_null(strstr(error.message, "1024 processors take about"));
    rig_close(&rig);
}

TEST(many_jobs_leave_a_small_container_to_the_run) {
    MemoryWatch watch = {.sharers = 64};
    assert_true(memory_watch_update(&watch, 2 * GIBIBYTE, 0));
    assert_true(memory_watch_update(&watch, 2 * GIBIBYTE - 1700 * MEBIBYTE, 0));
    assert_in_range(64 * watch.allowed, MEBIBYTE, 348 * MEBIBYTE - watch.reserve);
    assert_false(memory_watch_update(&watch, 200 * MEBIBYTE, 0));
}

// Control groups

// Makes the files, given as a path and a text in turn, below a directory of this name, which it gives.
static const char *fake_root(const char *name, const char *const *files) {
    static char root[sizeof BUILD_DIRECTORY + 64];
    snprintf(root, sizeof root, BUILD_DIRECTORY "/tests/cgroup-%s", name);
    for (; *files; files += 2) {
        char path[sizeof root + 128];
        Error error;
        snprintf(path, sizeof path, "%s/%s", root, files[0]);
        for (char *slash = path + strlen(root); slash; slash = strchr(slash + 1, '/')) {
            *slash = '\0';
            mkdir(path, 0777);
            *slash = '/';
        }
        if (!file_write(path, files[1], strlen(files[1]), &error)) fail_msg("%s", error.message);
    }
    return root;
}

#define FAKE_ROOT(name, ...)                                                                             \
    fake_root(name, (const char *const[]){"proc/meminfo", "MemAvailable:  8000 kB\nSwapFree: 1000 kB\n", \
                                          __VA_ARGS__, NULL})

TEST(control_groups_of_version_2_count_up_to_the_root) {
    const char *root =
        FAKE_ROOT("2", "proc/self/cgroup", "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max", "max\n",
                  "sys/fs/cgroup/a/b/cpu.max", "max 100000\n", "sys/fs/cgroup/a/cpu.max", "150000 100000\n",
                  "sys/fs/cgroup/a/memory.max", "50000\n", "sys/fs/cgroup/a/memory.stat",
                  "inactive_anon 7\nanon 1000\nfile 9000\nshmem 200\npagetables 30\n");
    assert_int_equal(resources_free_memory_below(root), 50000 - 1230);
    assert_int_equal(resources_cores_below(root), 1);
}

// As in a container, whose own group is at the mount point.
TEST(control_groups_of_version_1_count) {
    const char *root =
        FAKE_ROOT("1", "proc/self/cgroup", "5:cpuset:/\n4:memory:/docker/x\n3:cpuacct,cpu:/y\n0::/\n",
                  "sys/fs/cgroup/memory/memory.limit_in_bytes", "60000\n", "sys/fs/cgroup/memory/memory.stat",
                  "rss 5\ntotal_rss 2000\ntotal_rss_huge 0\n", "sys/fs/cgroup/cpu/y/cpu.cfs_quota_us",
                  "50000\n", "sys/fs/cgroup/cpu/y/cpu.cfs_period_us", "100000\n");
    assert_int_equal(resources_free_memory_below(root), 58000);
    assert_int_equal(resources_cores_below(root), 1);
}

TEST(groups_without_limits_leave_the_whole_host) {
    const char *root = FAKE_ROOT("none", "proc/self/cgroup", "4:memory:/\n3:cpu:/\n",
                                 "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n",
                                 "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",
                                 "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    assert_int_equal(resources_free_memory_below(root), 9000 * 1024);
    assert_int_equal(resources_cores_below(root), resources_cores_below(BUILD_DIRECTORY "/absent"));
}

// Threads

// The time that 10 s of work take if the threads need `slowdown` percent of what one would.
static uint64_t governed_time(unsigned slowdown) {
    Governor governor = {0};
    uint64_t now = 0;
    for (unsigned slice = 0; slice < 1000; slice++) {
        uint64_t start = now, work = 10 * MILLISECOND;
        now += start < governor.serial_until ? work : work * slowdown / 100;
        if (start >= governor.serial_until) governor_review(&governor, start, now, work);
    }
    return now;
}

TEST(threads_are_used_only_while_they_pay) {
    assert_int_equal(governed_time(60), 6 * SECOND);
    assert_in_range(governed_time(120), 10 * SECOND, 11 * SECOND);
    assert_in_range(governed_time(700), 10 * SECOND, 11 * SECOND);
}

static bool finishes_right(Rig *rig) {
    run_to(rig->network, NEVER);
    bool right =
        rig->network->run.state == NETWORK_QUIET && unit_load(first_unit(rig, 1), TABLE) == FIRST_ID + 1;
    rig_close(rig);
    return right;
}

TEST(the_child_of_a_fork_goes_on_with_threads_of_its_own) {
    Rig rig;
    rig_open(&rig, 2, 2, 3);
    run_to(rig.network, SHARED_AT);
    for (int only_frees = 0; only_frees < 2; only_frees++) {
        pid_t child = fork();
        if (child == 0) {
            alarm(100);
            if (only_frees) rig_close(&rig);
            _exit(!only_frees && !finishes_right(&rig));
        }
        int status;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(status, 0);
    }
    assert_true(finishes_right(&rig));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(snapshots_go_back_and_forth_across_sharing),
                                       cmocka_unit_test(the_host_stores_to_one_unit_only),
                                       cmocka_unit_test(the_library_reads_shared_and_private_memory),
                                       cmocka_unit_test(a_run_that_will_not_fit_is_refused_with_an_estimate),
                                       cmocka_unit_test(many_jobs_leave_a_small_container_to_the_run),
                                       cmocka_unit_test(control_groups_of_version_2_count_up_to_the_root),
                                       cmocka_unit_test(control_groups_of_version_1_count),
                                       cmocka_unit_test(groups_without_limits_leave_the_whole_host),
                                       cmocka_unit_test(threads_are_used_only_while_they_pay),
                                       cmocka_unit_test(the_child_of_a_fork_goes_on_with_threads_of_its_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
