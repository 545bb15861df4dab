"""run.py BUILD [SECTION...]: times the workloads beside their peers, checks every output and prints ratios.

The status is non-zero only for a wrong output. A missed target is marked, since timings depend on the host.
"""

import platform
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Callable

from c_programs import programs
from debugging import debugging
from large import busy_host, cluster, halo, million, smpi
from library import library
from observing import observing
from timing import Bench, Command, verdict

KERNELS = ("sieve", "fib", "crc", "matmul")
MEBIBYTE = 1 << 20


def kernels(bench: Bench) -> None:
    """one thread, beside gforth-fast, QEMU and native code"""
    columns = ("jit", "interp", "qemu", "gforth", "native")
    print(f"{'seconds':10}" + "".join(f"{name:>9}" for name in columns))
    times: dict[str, dict[str, float]] = {}
    for kernel in (*KERNELS, "threads"):
        commands = {engine: bench.workload(kernel, "--engine", engine) for engine in ("jit", "interp")}
        if kernel in KERNELS:
            commands.update(qemu=bench.qemu(kernel), gforth=bench.gforth(kernel), native=bench.native(kernel))
        times[kernel] = {name: result.seconds for name, result in bench.race(commands, rounds=5).items()}
        print(f"{kernel:10}" + "".join(f"{seconds:9.3f}" for seconds in times[kernel].values()))

    def mean_ratio(ours: str, theirs: str) -> float:
        return geometric_mean([times[kernel][ours] / times[kernel][theirs] for kernel in KERNELS])

    verdict("interp / gforth-fast, geometric mean", mean_ratio("interp", "gforth"), at_most=1.5)
    verdict("jit / qemu-riscv32, geometric mean", mean_ratio("jit", "qemu"), at_most=1.0)
    for kernel in KERNELS:
        verdict(f"jit / qemu-riscv32, {kernel}", times[kernel]["jit"] / times[kernel]["qemu"], at_most=1.5)
    verdict("jit / native gcc -O2, geometric mean", mean_ratio("jit", "native"))
    for engine in ("jit", "interp"):
        verdict(f"threads / crc, {engine}", times["threads"][engine] / times["crc"][engine], at_most=1.3)


def ring(bench: Bench) -> None:
    """messages round 32 threads, beside SystemC"""
    commands = {engine: bench.workload("ring", "--engine", engine) for engine in ("jit", "interp")}
    results = bench.race({**commands, "SystemC": bench.systemc()}, show=True)
    verdict("jit / SystemC", results["jit"].seconds / results["SystemC"].seconds, at_most=1.0)
    verdict("interp / SystemC", results["interp"].seconds / results["SystemC"].seconds, at_most=1.5)


def patching(bench: Bench) -> None:
    """a hot loop that rewrites itself"""
    source = bench.sources / "patching.s"
    engines = ("jit", "interp", "step")
    commands = {name: bench.nopsim("patched\n", "--engine", name, "--init", source) for name in engines}
    results = bench.race(commands, rounds=3, show=True)
    for engine in engines[:2]:
        verdict(f"{engine} / step", results[engine].seconds / results["step"].seconds, at_most=2.0)


def hello(bench: Bench) -> None:
    """start-up"""
    image = bench.build / "tests/conformance/hello.nop"
    commands = {
        name: bench.nopsim("Hello, NOP\n", "--engine", name, "--init", image) for name in ("jit", "interp")
    }
    results = bench.race(commands, rounds=101)
    verdict("milliseconds, jit", results["jit"].seconds * 1000, at_most=5)
    verdict("MiB, jit", results["jit"].memory / MEBIBYTE, at_most=5)
    verdict("time, jit / interp", results["jit"].seconds / results["interp"].seconds, at_most=1.1)
    verdict("memory, jit / interp", results["jit"].memory / results["interp"].memory, at_most=1.1)


def stencil(bench: Bench) -> None:
    """64x64 processors that compute and swap values, on host threads and MPI ranks"""
    commands: dict[str, Command] = {}
    for engine in ("jit", "interp"):
        for count in (1, 2):
            commands[f"{engine}, jobs {count}"] = bench.workload(
                "stencil", "--engine", engine, "--jobs", count
            )
            commands[f"{engine}, ranks {count}"] = bench.on_ranks(
                count, bench.workload("stencil", "--engine", engine)
            )
    results = bench.race(commands, show=True)
    speedup = results["interp, jobs 1"].seconds / results["jit, jobs 1"].seconds
    verdict("speed-up of jit over interp", speedup, at_least=2.5)
    for engine in ("jit", "interp"):
        speedup = results[f"{engine}, jobs 1"].seconds / results[f"{engine}, jobs 2"].seconds
        verdict(f"speed-up with 2 jobs, {engine}", speedup, at_least=1.6)
        one, two = results[f"{engine}, ranks 1"], results[f"{engine}, ranks 2"]
        verdict(f"speed-up with 2 ranks, {engine}", one.seconds / two.seconds, at_least=1.5)
        verdict("  the same without starting and ending MPI", one.own_seconds / two.own_seconds)


def scale(bench: Bench) -> None:
    """a little work on very many processors"""
    commands = {size: bench.workload("scale", size=size) for size in ("32x32", "100x100", "256x256")}
    commands["100x100, one job"] = bench.workload("scale", "--jobs", 1, size="100x100")
    commands["256x256, interp"] = bench.workload("scale", "--engine", "interp", size="256x256")
    results = bench.race(commands, show=True)
    small, large, interp = results["32x32"], results["256x256"], results["256x256, interp"]
    verdict("MiB at 256x256", large.memory / MEBIBYTE, at_most=1024)
    verdict("growth of time, 32x32 to 100x100", results["100x100"].seconds / small.seconds, at_most=13)
    verdict("  the same with one job for both", results["100x100, one job"].seconds / small.seconds)
    verdict("growth of memory, 32x32 to 100x100", results["100x100"].memory / small.memory, at_most=13)
    verdict("time at 256x256, jit / interp", large.seconds / interp.seconds, at_most=1.1)
    verdict("memory at 256x256, jit / interp", large.memory / interp.memory, at_most=1.1)


def compiler(bench: Bench) -> None:
    """NOP instructions of the kernels from C, against those from assembly"""
    ratios = []
    for kernel in KERNELS:
        results = bench.race({"C": bench.compiled(kernel), "assembly": bench.workload(kernel)}, rounds=1)
        ratios.append(results["C"].instructions / results["assembly"].instructions)
        verdict(f"{kernel} (from C in {results['C'].seconds:.3f} s)", ratios[-1])
    verdict("geometric mean", geometric_mean(ratios), at_most=2.0)


def system(bench: Bench) -> None:
    """the operating system on 32x32, from reset to its first command and out again"""
    files = ("--init", bench.build / "system/boot.nop", "--file", bench.build / "system/disk.img")
    command = bench.nopsim("HELLO\n", "--mesh", "32x32", *files)
    command.stdin, command.among_other_output = b"echo hello | upper\n", True
    verdict("seconds", bench.race({"boot": command}, rounds=3)["boot"].seconds, at_most=5)


USUAL: list[Callable[[Bench], None]] = [programs, kernels, ring, patching, hello, stencil, scale]
USUAL += [halo, smpi, cluster, busy_host, compiler, library, system, observing, debugging]


def processor_name() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), "unknown")


def main(arguments: list[str]) -> None:
    sections = {section.__name__: section for section in (*USUAL, million)}
    if not arguments or any(name not in sections for name in arguments[1:]):
        sys.exit(f"usage: run.py BUILD [SECTION...]\nsections: {' '.join(sections)}")
    bench = Bench(Path(arguments[0]).resolve())
    print(f"{processor_name()} ({platform.machine()}); wall-clock time of the fastest of several runs")
    for section in [sections[name] for name in arguments[1:]] or USUAL:
        print(f"\n== {section.__name__}: {section.__doc__}", flush=True)
        section(bench)


if __name__ == "__main__":
    main(sys.argv[1:])
