"""Builds the commands of the benchmark, runs them in turns and checks what they print."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Optional, Union

Argument = Union[str, int, Path]
ROUNDS = 11


@dataclass
class Command:
    arguments: list[Argument]
    expected: str
    stdin: bytes = b""
    among_other_output: bool = False


@dataclass
class Measured:
    seconds: float
    # The rest is what nopsim says of itself, and 0 for a peer.
    own_seconds: float = 0
    memory: float = 0
    instructions: float = 0


def verdict(
    what: str, value: float, at_most: Optional[float] = None, at_least: Optional[float] = None
) -> None:
    target = ""
    if at_most is not None:
        target = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{what:46}{value:9.2f}   {target}".rstrip(), flush=True)


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.sources = Path(__file__).resolve().parent
        self.kernels = self.sources / "peers/kernels.c"
        self.scratch = build / "bench/scratch"
        self.scratch.mkdir(exist_ok=True)
        self.stats = self.scratch / "stats.json"
        rows = [line.split("\t") for line in (self.sources / "workloads.tsv").read_text().splitlines()[1:]]
        self.workloads = [(row[0], row[1] + "\n", row[2].split() if len(row) > 2 else []) for row in rows]

    def expected(self, name: str) -> str:
        return next(output for workload, output, _ in self.workloads if workload == name)

    def nopsim(self, expected: str, *arguments: Argument) -> Command:
        return Command([self.build / "nopsim", f"--stats={self.stats}", *arguments], expected)

    def workload(self, name: str, *arguments: Argument, size: str = "") -> Command:
        output, own = next(
            (out, own) for each, out, own in self.workloads if each == name and size in ("", *own)
        )
        return self.nopsim(output, "--init", self.build / f"bench/{name}.nop", *own, *arguments)

    def on_ranks(self, count: int, command: Command) -> Command:
        mpirun: list[Argument] = [*f"mpirun -q --oversubscribe --host localhost:{count} -n {count}".split()]
        mpirun += "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo".split()
        mpirun += ["--allow-run-as-root"] if os.geteuid() == 0 else []
        return replace(command, arguments=[*mpirun, self.build / "nopsim-mpi", *command.arguments[1:]])

    def make(self, name: str, *compile_command: Argument) -> Path:
        subprocess.run([*map(str, compile_command), "-o", str(self.scratch / name)], check=True)
        return self.scratch / name

    def native(self, kernel: str) -> Command:
        program = self.make(f"{kernel}-native", "gcc", "-O2", f"-DKERNEL={kernel}", self.kernels)
        return Command([program], self.expected(kernel))

    def qemu(self, kernel: str) -> Command:
        flags = "--target=riscv32 -march=rv32im -mno-relax -O2 -ffreestanding -nostdlib -static -fuse-ld=lld"
        program = self.make(f"{kernel}-riscv", "clang", *flags.split(), f"-DKERNEL={kernel}", self.kernels)
        return Command(["qemu-riscv32", program], self.expected(kernel))

    def compiled(self, kernel: str) -> Command:
        image = self.make(f"{kernel}.nop", self.build / "nopcc", f"-DKERNEL={kernel}", self.kernels)
        return self.nopsim(self.expected(kernel), "--init", image)

    def gforth(self, kernel: str) -> Command:
        arguments: list[Argument] = [
            "gforth-fast",
            self.sources / "peers/kernels.fs",
            "-e",
            f"{kernel} show bye",
        ]
        return Command(arguments, self.expected(kernel).upper())

    def systemc(self) -> Command:
        program = self.make(
            "ring-systemc", "g++", "-O2", "-std=c++17", self.sources / "peers/ring.cpp", "-lsystemc"
        )
        return Command([program], self.expected("ring"), among_other_output=True)

    def measure(self, command: Command) -> Measured:
        self.stats.unlink(missing_ok=True)
        arguments = list(map(str, command.arguments))
        start = time.perf_counter()
        done = subprocess.run(arguments, input=command.stdin, capture_output=True)
        seconds = time.perf_counter() - start
        output = done.stdout.decode(errors="replace")
        right = command.expected in output if command.among_other_output else output == command.expected
        if done.returncode != 0 or not right:
            sys.exit(
                f"{' '.join(arguments)}: status {done.returncode}, printed {output!r} instead of "
                f"{command.expected!r}\n{done.stderr.decode(errors='replace')}"
            )
        if not self.stats.exists():
            return Measured(seconds)
        stats = json.loads(self.stats.read_text())
        return Measured(
            seconds, stats["host"]["seconds"], stats["host"]["peak_memory"], stats["instructions"]
        )

    def race(
        self, commands: dict[str, Command], rounds: int = ROUNDS, show: bool = False
    ) -> dict[str, Measured]:
        """The fastest run of each command, since other work on the host only adds time. They take turns."""
        runs: dict[str, list[Measured]] = {name: [] for name in commands}
        for _ in range(rounds):
            for name, command in commands.items():
                runs[name].append(self.measure(command))
        best = {name: min(each, key=lambda run: run.seconds) for name, each in runs.items()}
        for name, run in best.items() if show else ():
            memory = f"{run.memory / (1 << 20):7.0f} MiB" if run.memory else ""
            print(f"{name:46}{run.seconds:9.3f} s{memory}")
        return best
