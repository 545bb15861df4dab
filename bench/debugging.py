"""What running under the debugger costs."""

import json
import subprocess
from dataclasses import replace

from timing import Argument, Bench, Command, verdict


def race_commands(
    bench: Bench, name: str, line: list[Argument], late: str, never: str, variable: str
) -> None:
    """`late` is a place that the run reaches near its end, and `never` one in its inner loops with a
    condition or an ignore count that keeps it from stopping."""
    nopsim: list[Argument] = [bench.build / "nopsim", *line]
    done = subprocess.run(
        [*map(str, nopsim), f"--stats={bench.stats}"], input=b"", capture_output=True, check=True
    )
    ticks = json.loads(bench.stats.read_text())["ticks"]
    plain = Command(nopsim, done.stdout.decode())
    scripts = {
        "continue to a breakpoint": f"break {late}\ncontinue\ndelete\ncontinue\n",
        "goto with a breakpoint": f"break {late}\ngoto {ticks}\n",
        "continue past a condition": f"break {never}\ncontinue\n",
        "continue with a watchpoint": f"watch {variable}\ncontinue\ndelete\ncontinue\n",
        "continue, and reverse-continue": "continue\nbreak main\nreverse-continue\n",
    }
    commands = {f"{name}, plain": plain}
    for number, (what, script) in enumerate(scripts.items()):
        path = bench.scratch / f"commands{number}"
        path.write_text(script)
        commands[what] = replace(plain, arguments=[*nopsim, "--commands", path])
    results = bench.race(commands, rounds=3)
    for what in scripts:
        limit = 3 if what.endswith("breakpoint") else None
        verdict(f"{name}: {what}", results[what].seconds / results[f"{name}, plain"].seconds, at_most=limit)


def debugging(bench: Bench) -> None:
    """Time under the debugger / a plain run"""
    nopcc = bench.build / "nopcc"
    primes = bench.make("primes.nop", nopcc, "-g", bench.sources / "primes.c")
    race_commands(bench, "primes", ["--init", primes], "printf", "sieve if round < 0", "total")
    halo = bench.make("halo40.nop", nopcc, "-g", "-DSTEPS=40", bench.sources / "halo.c")
    mesh: list[Argument] = ["--boot", "processors", "--mesh"]
    race_commands(
        bench, "halo", ["--init", halo, *mesh, "24x24"], "printf", "halo.c:34 if $sp == 0", "now[0][0]"
    )
    heat = bench.make("heat-g.nop", nopcc, "-g", bench.sources / "mpi/heat.c")
    line: list[Argument] = ["--init", heat, "--arg", 20, *mesh, "64x64"]
    race_commands(bench, "heat", line, "printf", "MPI_Sendrecv if $sp == 0", "*0")
