"""Guest programs that use mpi.h: their results, their costs, and the reports of their hangs and errors."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import BUILD, ROOT, SANITIZED, Argument, ToolTest, command
from test_mpi import ENVIRONMENT, MPIRUN

SOURCES = ROOT / "tests/c/mpi"
HAS_OPEN_MPI = bool(shutil.which("mpicc") and shutil.which("mpirun") and (BUILD / "nopsim-mpi").exists())
ROUNDS = int(os.environ.get("NOPSIM_MPI_ROUNDS", 3 if SANITIZED else 12))


class ProgramTest(ToolTest):
    """Compiles each program once for all tests of a class."""

    images: Path

    @classmethod
    def setUpClass(cls) -> None:
        directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(directory.cleanup)
        cls.images = Path(directory.name)

    def image(self, source: Path, debug: str = "-g") -> Path:
        image = self.images / f"{source.parents[1].name}-{source.stem}{debug}.nop"
        if not image.exists():
            self.tool("nopcc", debug, "-Wall", "-Werror", source, "-o", image)
        return image

    def mpirun(self, ranks: int, *line: Argument) -> "subprocess.CompletedProcess[str]":
        words = [*MPIRUN, "--mca", "mpi_yield_when_idle", "1", "-n", str(ranks), *map(str, line)]
        return subprocess.run(words, input="", capture_output=True, text=True, env=ENVIRONMENT, timeout=240)


class ResultTest(ProgramTest):
    def test_the_benchmarks_workloads(self) -> None:
        for row in (ROOT / "bench/mpi/workloads.tsv").read_text().splitlines()[1:]:
            program, ranks, argument, expected = row.split("\t")
            if int(ranks) <= (16 if SANITIZED or program == "transpose" else 256):
                image = self.image(ROOT / f"bench/mpi/{program}.c")
                self.assertEqual(self.tool("noprun", "-n", ranks, image, argument).text, expected + "\n")

    @unittest.skipUnless(HAS_OPEN_MPI, "needs Open MPI")
    def test_random_programs_print_what_they_do_under_open_mpi(self) -> None:
        networks = ["--mesh 2x3", "--ring 6 --link-latency 1", "--torus 3x2 --link-latency 300"]
        for name in ("messages", "collectives", "types", "groups"):
            source, native = SOURCES / f"random_{name}.c", self.scratch / name
            subprocess.run(["mpicc", source, "-o", native], check=True)
            expected = self.mpirun(6, native, 1, ROUNDS).stdout
            self.assertEqual(expected.count("\n"), ROUNDS)
            for network in networks if name == "messages" else networks[:1]:
                with self.subTest(program=name, network=network):
                    options = [*network.split(), "--max-ticks", str(ROUNDS * 10**8)]
                    result = self.tool("noprun", "-n", 6, *options, self.image(source), 1, ROUNDS)
                    self.assertEqual(result.text, expected)

    def test_every_engine_counts_the_same(self) -> None:
        image, seen = self.image(SOURCES / "random_messages.c"), []
        for engine in (["--engine", "step"], ["--engine", "interp"], ["--engine", "jit", "--jobs", "2"]):
            result = self.tool("noprun", "-n", 4, *engine, "--stats=stats.json", image, 100, ROUNDS // 3)
            stats = json.loads((self.scratch / "stats.json").read_text())
            seen.append([result, *(stats[key] for key in ("ticks", "instructions", "tokens"))])
        self.assertEqual(seen, seen[:1] * 3)

    def test_requests(self) -> None:
        image = self.image(SOURCES / "requests.c")
        for case in "buffered synchronous cancelled persistent errors_returned attributes dimensions".split():
            with self.subTest(case):
                self.assertEqual(self.tool("noprun", "-n", 2, image, case).text, "ok\n")

    def test_more_messages_than_there_is_room_for(self) -> None:
        many = 100 if SANITIZED else 300  # the second is more than the set of sources tells apart
        cases = dict(reverse=many, any_source=many, late_answers=100)
        cases.update(send_first=9, slow_consumer=2, passing_by=3)
        for case, ranks in cases.items():
            with self.subTest(case):
                result = self.tool("noprun", "-n", ranks, self.image(SOURCES / "floods.c"), case)
                self.assertEqual(result.text, "ok\n")

    def test_the_ticks_of_a_ping_pong(self) -> None:
        result = self.tool("noprun", "-n", 2, self.image(SOURCES / "floods.c"), "ping_pong")
        one_word, many_words = map(int, result.text.split()[:2])
        self.assertLessEqual(one_word, 1500)
        self.assertLessEqual(many_words, 2 * 2000 * 20)

    def test_hello_leaves_memory_and_runs_alone_too(self) -> None:
        result = self.tool("nopcc", "--sizes", ROOT / "examples/mpi/hello.c")
        left = re.findall(r"(\d+) of a unit's", result.text + result.err)
        self.assertGreaterEqual(int(left[0]), 44 * 1024)
        self.assertEqual(self.tool("noprun", "hello.nop").text, "Hello from rank 0 of 1\n")
        lines = self.tool("noprun", "-n", 7, "hello.nop").text.splitlines()
        self.assertEqual(sorted(lines), [f"Hello from rank {rank} of 7" for rank in range(7)])

    def test_any_thread_level_is_granted(self) -> None:
        source = """#include <mpi.h>
            int main(void) {
                int provided, queried;
                MPI_Init_thread(0, 0, MPI_THREAD_MULTIPLE, &provided);
                MPI_Query_thread(&queried);
                MPI_Finalize();
                return provided == MPI_THREAD_MULTIPLE && queried == provided ? 7 : 1;
            }"""
        self.tool("noprun", "-n", 2, self.write("level.c", source), status=7)

    def test_the_heat_example_does_not_depend_on_the_ranks(self) -> None:
        image, results = self.image(ROOT / "examples/mpi/heat.c"), set()
        for ranks in (1, 6, 16):
            result = self.tool("noprun", "-n", ranks, "--dir", ".", image, 19, 5, "heat.ppm")
            results.add((result.text, (self.scratch / "heat.ppm").read_bytes()))
        ((_, picture),) = results
        self.assertEqual(len(picture), len(b"P6\n19 19\n255\n") + 3 * 19 * 19)
        self.assertIn(b"\xff\xff", picture)


class ReportTest(ProgramTest):
    SOURCE = SOURCES / "mistakes.c"

    def report(self, case: str, *options: Argument, ranks: int = 6, status: int = 71, g: str = "-g") -> str:
        image = self.image(self.SOURCE, g)
        return self.tool("noprun", "-n", ranks, *options, image, case, status=status).err

    def at(self, comment: str) -> str:
        lines = self.SOURCE.read_text().splitlines()
        return f"at {self.SOURCE}:{[line.endswith('// ' + comment) for line in lines].index(True) + 1}"

    def test_a_cycle(self) -> None:
        report = self.report("cycle")
        self.assertIn("A cycle of 6 ranks", report)
        self.assertIn(f"  rank 3 waits in MPI_Recv (source 2, tag 7) {self.at('cycle')}\n", report)
        self.assertNotIn("thread", report)
        self.assertIn("rank 3 waits in MPI_Recv (source 2, tag 7) in main\n", self.report("cycle", g="-g0"))

    def test_many_ranks_are_summarised(self) -> None:
        report = self.report("cycle", ranks=400)
        self.assertIn("A cycle of 400 ranks", report)
        self.assertLess(report.count("\n"), 25)
        report = self.report("leaves_early", ranks=400)
        self.assertIn("rank 3 has already finished, with status 5 and without MPI_Finalize\n", report)
        self.assertIn(f"rank 0 waits in MPI_Barrier {self.at('leaves early')}\n", report)
        self.assertIn("\n    and likewise ranks 1-2, 4-399\n", report)

    def test_near_misses(self) -> None:
        report = self.report("wrong_tag")
        self.assertIn(f"cause:\n  rank 1 waits in MPI_Recv (source 0, tag 7) {self.at('wrong tag')}", report)
        self.assertIn("a message with another tag is waiting: 8 bytes from rank 0 with tag 8", report)
        self.assertIn("rank 0 has already finished", report)
        report = self.report("wrong_communicator")
        self.assertIn(f"MPI_Wait (source 5, tag 7) {self.at('wrong communicator')}", report)
        self.assertIn("whose rank 5 is rank 0 of the world", report)
        self.assertIn("near miss: a message on another communicator", report)

    def test_mismatched_collectives(self) -> None:
        report = self.report("mismatch")
        self.assertIn("rank 0 called MPI_Barrier but rank 2 called MPI_Bcast (root 0).", report)
        self.assertIn("rank 1 called MPI_Barrier but rank 0 called MPI_Bcast.", self.report("left_behind"))

    def test_a_rank_that_faults_or_spins(self) -> None:
        report = self.report("faults", status=70)
        self.assertEqual(report.count("nopsim: fault"), 1)
        self.assertIn("with 5 ranks waiting behind it:\n  rank 1 has faulted", report)
        self.assertIn("rank 5 has faulted", self.report("faults_alone", status=70))
        report = self.report("spins", "--max-ticks", 300000, status=124)
        self.assertRegex(report, r"(?s)rank 0 waits in MPI_Recv \(source 1, tag 4\).*rank 1 runs at")

    def test_a_damaged_state_is_survived(self) -> None:
        self.assertIn("Of 200 ranks", self.report("scribbles", ranks=200))

    def test_the_lowest_rank_that_fails_gives_the_status(self) -> None:
        self.assertEqual(self.report("statuses", ranks=13, status=9), "")

    def test_errors_name_rank_call_and_line(self) -> None:
        cases = {
            "bad rank": ("rank 1 failed in MPI_Send", "invalid rank 6; the ranks go from 0 to 5"),
            "truncation": ("rank 1 failed in MPI_Recv", "message truncated: it has 400 bytes, but"),
            "no memory": ("rank 2 failed in MPI_Irecv", "out of memory"),
            "too late": ("rank 0 failed in MPI_Barrier", "MPI_Finalize has already been called"),
        }
        for case, (call, problem) in cases.items():
            report = self.report(case.replace(" ", "_"), status=70)
            self.assertIn(f"nopsim: {call} {self.at(case)}: {problem}", report)

    def test_abort_lets_another_rank_say_why(self) -> None:
        usage, first, caller, others = self.report("aborts", status=3).splitlines()
        self.assertEqual((usage, others), ("usage: as the manual says", "  and so did ranks 1-5"))
        self.assertEqual(first, f"nopsim: rank 0 called MPI_Abort (code 3) {self.at('aborts')}")
        self.assertIn("in aborts, called from main", caller)

    def test_the_page_draws_the_ranks(self) -> None:
        self.report("cycle", "--report", "report.html")
        self.assertRegex((self.scratch / "report.html").read_text(), r">rank 3</text><text[^>]*>MPI_Recv<")

    @unittest.skipUnless(HAS_OPEN_MPI, "needs Open MPI")
    def test_host_ranks_report_the_same(self) -> None:
        for case, status in (("mismatch", 71), ("bad_rank", 70)):
            options = ["--mesh", "2x3", "--boot", "processors", "--arg", case]
            done = self.mpirun(3, *command("nopsim-mpi", *options, "--init", self.image(self.SOURCE)))
            self.assertEqual((done.returncode, done.stderr), (status, self.report(case, status=status)))
