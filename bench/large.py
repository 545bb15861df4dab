"""Real programs on large networks: memory, time, host threads and host ranks, beside SimGrid's SMPI.

With NOPSIM_BASELINE set to the build directory of another release, `halo` also times that one.
"""

import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from math import isqrt
from pathlib import Path

from timing import Argument, Bench, Command, Measured, verdict

KIBIBYTE = 1 << 10


def mpi_workload(bench: Bench, program: str, ranks: int) -> tuple[str, str]:
    """The argument and the expected output."""
    rows = [line.split("\t") for line in (bench.sources / "mpi/workloads.tsv").read_text().splitlines()]
    return next((row[2], row[3] + "\n") for row in rows if row[:2] == [program, str(ranks)])


def on_mesh(side: int, image: Path, *more: Argument) -> list[Argument]:
    return ["--mesh", f"{side}x{side}", "--boot", "processors", "--init", image, *more]


def on_nops(bench: Bench, program: str, ranks: int, *options: Argument) -> Command:
    argument, expected = mpi_workload(bench, program, ranks)
    image = bench.make(f"{program}.nop", bench.build / "nopcc", bench.sources / f"mpi/{program}.c")
    return bench.nopsim(expected, *on_mesh(isqrt(ranks), image, "--arg", argument, *options))


def on_smpi(bench: Bench, program: str, ranks: int) -> Measured:
    argument, expected = mpi_workload(bench, program, ranks)
    binary = bench.make(f"{program}-smpi", "smpicc", "-O2", bench.sources / f"mpi/{program}.c")
    line = [str(word) for word in (bench.sources / "mpi/smpi", isqrt(ranks), binary, argument)]
    start = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0 or output != expected:
        sys.exit(f"{' '.join(line)}: wait status {status}, printed {output!r} instead of {expected!r}")
    return Measured(time.perf_counter() - start, memory=usage.ru_maxrss * KIBIBYTE)


def halo(bench: Bench) -> None:
    """halo.c on large meshes"""

    def image(name: str, build: Path, *flags: str) -> Path:
        return bench.make(f"{name}.nop", build / "nopcc", "-DSTEPS=12", *flags, bench.sources / "halo.c")

    plain, ballast = image("halo12", bench.build), image("ballast12", bench.build, "-DBALLAST")
    small = {each.stem: bench.nopsim("corner 88021\n", *on_mesh(100, each)) for each in (plain, ballast)}
    memory = [result.memory for result in bench.race(small, rounds=1).values()]
    verdict("KiB a processor, 100x100", memory[0] / KIBIBYTE / 100**2, at_most=10)
    verdict("memory with ballast / without", memory[1] / memory[0], at_most=1.05)

    expected = "corner 122364\n"
    commands = {
        f"160x160, jobs {jobs}": bench.nopsim(expected, *on_mesh(160, plain, "--jobs", jobs))
        for jobs in (1, 2)
    }
    if "NOPSIM_BASELINE" in os.environ:
        other = Path(os.environ["NOPSIM_BASELINE"])
        line = [other / "nopsim", *on_mesh(160, image("halo12-baseline", other), "--jobs", 1)]
        commands["baseline, jobs 1"] = Command(line, expected)
    one, two, *baseline = bench.race(commands, rounds=3, show=True).values()
    verdict("speed-up with 2 jobs", one.seconds / two.seconds, at_least=1.8)
    for result in baseline:
        verdict("time / the baseline's", one.seconds / result.seconds, at_most=0.333)


def smpi(bench: Bench) -> None:
    """MPI programs with one job, beside SimGrid's SMPI"""
    for program, ranks, rounds, time_limit, memory_limit in (
        ("heat", 4096, 1, 0.06, 0.25),
        ("transpose", 256, 5, 4.0, None),
    ):
        name = f"{program} on {ranks} ranks"
        ours = bench.race({name: on_nops(bench, program, ranks, "--jobs", 1)}, rounds=5, show=True)[name]
        theirs = min((on_smpi(bench, program, ranks) for _ in range(rounds)), key=lambda run: run.seconds)
        print(f"{'  with SMPI':46}{theirs.seconds:9.3f} s{theirs.memory / KIBIBYTE**2:7.0f} MiB")
        verdict("  time / SMPI's", ours.seconds / theirs.seconds, at_most=time_limit)
        verdict("  memory / SMPI's", ours.memory / theirs.memory, at_most=memory_limit)


def cluster(bench: Bench) -> None:
    """heat on 10,000 ranks, divided among host ranks on this host"""
    alone = on_nops(bench, "heat", 10000, "--jobs", 1)
    commands = {"one process": alone}
    for count in (2, 3):
        shared = commands[f"{count} host ranks, shared memory"] = bench.on_ranks(count, alone)
        words = ["self,tcp" if word == "self,vader" else word for word in shared.arguments]
        words[1:1] = ["--mca", "btl_tcp_if_include", "lo"]
        commands[f"{count} host ranks, TCP"] = replace(shared, arguments=words)
    counters = []
    for name, command in commands.items():
        bench.race({name: command}, rounds=2, show=True)
        counters.append({**json.loads(bench.stats.read_text()), "host": None})
    if any(each != counters[0] for each in counters):
        sys.exit(f"the counters differ: {counters}")


def busy_host(bench: Bench) -> None:
    """the operating system on 48x48, while other programs keep all cores busy"""
    files = ("--init", bench.build / "system/boot.nop", "--file", bench.build / "system/disk.img")
    default = bench.nopsim("HELLO\n", "--mesh", "48x48", *files)
    default.stdin, default.among_other_output = b"echo hello | upper\n", True
    one = replace(default, arguments=[*default.arguments, "--jobs", 1])
    others = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in os.sched_getaffinity(0)]
    try:
        results = bench.race({"default jobs": default, "one job": one}, rounds=3, show=True)
    finally:
        for other in others:
            other.kill()
            other.wait()
    ratio = results["default jobs"].seconds / results["one job"].seconds
    verdict("default jobs / one job", ratio, at_most=1.3)


def million(bench: Bench) -> None:
    """heat on 1,048,576 ranks, beside 10,000"""
    results: dict[int, Measured] = {}
    for ranks, rounds in ((10000, 5), (1 << 20, 1)):
        argument, expected = mpi_workload(bench, "heat", ranks)
        image = bench.make("heat.nop", bench.build / "nopcc", "-g", bench.sources / "mpi/heat.c")
        command = Command([bench.build / "noprun", "-n", ranks, f"--stats={bench.stats}"], expected)
        command.arguments += [image, argument]
        (results[ranks],) = bench.race({f"{ranks} ranks": command}, rounds, show=True).values()
    few, many = (result.seconds / ranks for ranks, result in results.items())
    verdict("GiB", results[1 << 20].memory / KIBIBYTE**3, at_most=16)
    verdict("time for each rank / that of 10,000", many / few, at_most=2)
