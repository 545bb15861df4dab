"""nopsim-mpi behaves as nopsim does, on any number of host ranks."""

import json
import os
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from harness import BUILD, ROOT, SANITIZED, Argument, Result, ToolTest, command

CASES = BUILD / "tests/conformance"
MPIRUN = [
    *"mpirun -q --oversubscribe --host localhost:3 --mca pml ob1 --mca btl self,vader".split(),
    *"--mca oob_tcp_if_include lo --mca btl_tcp_if_include lo --mca odls_base_sigkill_timeout 0".split(),
    *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
]
# Open MPI does not free all that it allocates.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0"}

WITH_MPICH = BUILD / "tests/nopsim-mpich"
HEAT_SUM = "50153100\n"

SPINNER = """
        .include "print.s"
main:   print "ready\\n"
spin:   @spin UJP
"""


def ranks(count: int, *arguments: Argument) -> list[str]:
    return ["-n", str(count), *command("nopsim-mpi", *arguments)]


def process_of_rank(launcher: int, rank: int) -> int:
    children = Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split()
    mark = f"\0OMPI_COMM_WORLD_RANK={rank}\0".encode()
    return next(int(child) for child in children if mark in Path(f"/proc/{child}/environ").read_bytes())


@unittest.skipUnless((BUILD / "nopsim-mpi").exists() and shutil.which("mpirun"), "needs Open MPI")
class MpiTest(ToolTest):
    def mpirun(self, *arguments: str, status: int = 0, transport: str = "vader") -> Result:
        line = [*(word.replace("vader", transport) for word in MPIRUN), *arguments]
        done = subprocess.run(
            line, input=b"", capture_output=True, cwd=self.scratch, env=ENVIRONMENT, timeout=240
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return Result(done.returncode, done.stdout, done.stderr.decode())

    @unittest.skipIf(SANITIZED, "40 jobs take long, and use no code that the other tests leave out")
    def test_conformance_on_three_ranks(self) -> None:
        done = subprocess.run([str(CASES / "run"), *MPIRUN, *ranks(3)], capture_output=True, env=ENVIRONMENT)
        self.assertEqual(done.returncode, 0, done.stdout.decode(errors="replace"))

    def test_random_networks_agree_with_one_process(self) -> None:
        for count, networks in ((2, 20), (5, 4)):
            result = self.mpirun("-n", str(count), str(BUILD / "tests/random_host_ranks"), str(networks))
            self.assertEqual(result.text, f"{networks} networks agree\n")

    def test_traces_and_counters_are_those_of_one_process(self) -> None:
        network: list[Argument] = ["--topology", ROOT / "examples/topologies/cube.txt", "--bare"]
        network += ["--init", ROOT / "examples/worm.s", "--extern"]
        whole = self.tool("nopsim", *network, "--stats=whole.json")
        self.assertEqual(self.mpirun(*ranks(3, *network, "--stats=spread.json")), whole)
        stats = [json.loads((self.scratch / name).read_text()) for name in ("whole.json", "spread.json")]
        for key in ("ticks", "instructions", "processors"):
            self.assertEqual(stats[0][key], stats[1][key])

    def heat(self) -> tuple[list[Argument], dict[str, object]]:
        """The options of a run that writes spread.json, and its counters in one process."""
        self.tool("nopcc", ROOT / "bench/mpi/heat.c", "-o", "heat.nop")
        options: list[Argument] = ["--mesh", "4x4", "--boot", "processors", "--init", "heat.nop", "--arg", 4]
        self.assertEqual(self.tool("nopsim", *options, "--stats=whole.json").text, HEAT_SUM)
        return [*options, "--stats=spread.json"], self.counters("whole.json")

    def counters(self, name: str) -> dict[str, object]:
        stats = json.loads((self.scratch / name).read_text())
        (self.scratch / name).unlink()
        return {**stats, "host": None}

    def test_heat_is_the_same_over_shared_memory_and_tcp(self) -> None:
        options, whole = self.heat()
        for count, transport in ((2, "tcp"), (3, "tcp"), (3, "vader")):
            self.assertEqual(self.mpirun(*ranks(count, *options), transport=transport).text, HEAT_SUM)
            self.assertEqual(self.counters("spread.json"), whole)

    @unittest.skipUnless(WITH_MPICH.exists() and shutil.which("mpiexec.mpich"), "needs MPICH too")
    def test_heat_is_the_same_with_mpich(self) -> None:
        options, whole = self.heat()
        line = [*"mpiexec.mpich -hosts 127.0.0.1 -iface lo -n 3".split(), str(WITH_MPICH), *map(str, options)]
        environment = {**ENVIRONMENT, "UCX_TLS": "self,sm"}
        done = subprocess.run(
            line, input=b"", capture_output=True, cwd=self.scratch, env=environment, timeout=240
        )
        self.assertEqual((done.returncode, done.stdout.decode()), (0, HEAT_SUM), done.stderr)
        self.assertEqual(self.counters("spread.json"), whole)

    def test_a_deadlock_is_reported_as_in_one_process(self) -> None:
        network: list[Argument] = ["--mesh", "3x3", "--boot", "units", "--link-latency", 4]
        network += ["--init", CASES / "ask-order.nop"]
        whole = self.tool("nopsim", *network, status=71)
        self.assertEqual(self.mpirun(*ranks(3, *network), status=71), whole)

    def test_a_mistake_is_reported_once(self) -> None:
        self.assertEqual(self.mpirun(*ranks(3, "--mesh", "0x3"), status=2).err.count("--mesh 0x3"), 1)

    def test_a_rank_that_cannot_start_ends_the_job_with_its_message(self) -> None:
        good, bad = ranks(2, "--init", CASES / "hello.nop"), ranks(1, "--init", "absent.nop")
        result = self.mpirun(*good, ":", *bad, status=2)
        self.assertIn("rank 2: absent.nop: cannot open", result.err)
        self.assertEqual(result.out, b"")

    def test_a_rank_that_is_stopped_ends_the_job(self) -> None:
        spinner = self.write("spinner.s", SPINNER)
        line = [*MPIRUN, *ranks(2, "--ring", 2, "--init", spinner)]
        with subprocess.Popen(
            line, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=ENVIRONMENT
        ) as job:
            try:
                assert job.stdout
                self.assertEqual(job.stdout.readline(), b"ready\n")
                os.kill(process_of_rank(job.pid, 1), signal.SIGTERM)
                self.assertIn(b"another rank was told to stop", job.communicate(timeout=60)[1])
            finally:
                job.terminate()
        self.assertEqual(job.returncode, 74)
