"""Runs the study of docs/study.md, draws its plots, fills in its tables and checks it against theory.

The status is 1 if a check fails.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from plot import Axis, Line, even_marks, plot

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PAGE = ROOT / "docs/study.md"

GRID, STEPS, RANKS = 64, 10, [1, 4, 16, 64, 256]

SIDE, LINK_LATENCY, MESSAGE_TOKENS = 8, 16, 32
PROCESSORS = SIDE * SIDE
HOT_PERCENT, HOT_PROCESSOR = 5, 3 * SIDE + 3
LOADS = [5, 25, 50, 75, 100, 120, 135, 150, 200]  # tokens in 1,000 ticks, from each processor
WARM_UP, WINDOW = 40000, 60000
STOPPED_BY_MAX_TICKS = 124

# What theory says of uniform traffic. Half of the processors reach the other half through SIDE links.
MEAN_HOPS = 2 * SIDE / 3
CROSSING_SHARE = (PROCESSORS / 2) / (PROCESSORS - 1)
BISECTION_LIMIT = SIDE / (PROCESSORS / 2 * CROSSING_SHARE)


@dataclass
class Tools:
    build: Path
    scratch: Path

    def run(self, program: str, *arguments: object, status: int = 0) -> None:
        line = [str(self.build / program), *map(str, arguments)]
        done = subprocess.run(
            line, stdin=subprocess.DEVNULL, capture_output=True, text=True, cwd=self.scratch
        )
        if done.returncode != status:
            sys.exit(f"{' '.join(line)}: status {done.returncode}\n{done.stderr}")

    def rows(self, table: str, **only: str) -> list[dict[str, int]]:
        """The numbers in those rows of the last run's table that have these texts."""
        with open(self.scratch / "tables" / table, newline="", encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if all(row[key] == only[key] for key in only)]
        return [{key: int(value) for key, value in row.items() if key not in only} for row in rows]


def markdown(*rows: list[object]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|---" + "|--:" * (len(rows[0]) - 1) + "|", *lines[1:]])


# Strong scaling


@dataclass
class Solve:
    ranks: int
    ticks: int  # of the slowest rank
    instructions: int
    link_tokens: int
    run_ticks: int


def measure_heat(tools: Tools, ranks: int) -> Solve:
    tools.run("noprun", "-n", ranks, "--tables", "tables", "heat.nop", GRID, STEPS)
    rows = tools.rows("phases.csv", phase="solve")
    return Solve(
        ranks,
        max(row["ticks"] for row in rows),
        sum(row["instructions"] for row in rows),
        sum(row["link_tokens"] for row in rows),
        tools.rows("run.csv", program="heat.nop")[0]["ticks"],
    )


def scaling_plot(runs: list[Solve]) -> str:
    marks: list[float] = [run.ranks for run in runs]
    lines = [
        Line("solve phase", [(run.ranks, runs[0].ticks / run.ticks) for run in runs]),
        Line("whole run", [(run.ranks, max(1, runs[0].run_ticks / run.run_ticks)) for run in runs]),
        Line("ideal", [(ranks, ranks) for ranks in marks], is_theory=True),
    ]
    title = f"Heat diffusion on a {GRID}×{GRID} grid"
    return plot(
        title, Axis("ranks", marks, logarithmic=True), Axis("speed-up", marks, logarithmic=True), lines
    )


def scaling_table(runs: list[Solve]) -> str:
    def row(run: Solve) -> list[object]:
        speed_up = runs[0].ticks / run.ticks
        counts = [f"{count:,}" for count in (run.instructions, run.link_tokens, run.run_ticks)]
        return [run.ranks, f"{run.ticks:,}", f"{speed_up:.1f}", f"{speed_up / run.ranks:.0%}", *counts]

    heads = "Ranks,Ticks to solve,Speed-up,Efficiency,Instructions,Link tokens,Ticks of the whole run"
    return markdown([*heads.split(",")], *map(row, runs))


# Latency against load


@dataclass
class Traffic:
    offered: float  # tokens a tick from each processor, like the next
    accepted: float
    latency: float  # the mean
    least_latency: dict[int, int]  # by hops
    crossing: float  # tokens a tick over the bisection, in each direction
    most_held: float  # the share of the ticks, for the link that is held most
    pace: float  # the ticks that links are held for each token


def crosses_bisection(link: dict[str, int]) -> bool:
    return (link["processor"] % SIDE < SIDE / 2) != (link["neighbour"] % SIDE < SIDE / 2)


def measure_traffic(tools: Tools, window: int, load: int, *hot_spot: int) -> Traffic:
    network = ["--mesh", f"{SIDE}x{SIDE}", "--link-latency", LINK_LATENCY, "--boot", "units"]
    measured = ["--only-ticks", f"{WARM_UP}-", "--max-ticks", WARM_UP + window, "--tables", "tables"]
    arguments = [f"--arg={word}" for word in (load, *hot_spot)]
    tools.run("nopsim", "--init", "traffic.nop", *network, *measured, *arguments, status=STOPPED_BY_MAX_TICKS)
    histogram = [row for row in tools.rows("latency.csv") if row["messages"]]
    links = tools.rows("links.csv")
    messages = sum(row["messages"] for row in histogram)
    return Traffic(
        offered=load / 1000,
        accepted=messages * MESSAGE_TOKENS / window / PROCESSORS,
        latency=sum(row["ticks"] * row["messages"] for row in histogram) / messages,
        least_latency={row["hops"]: row["ticks"] for row in reversed(histogram)},
        crossing=sum(link["tokens"] for link in links if crosses_bisection(link)) / window / 2,
        most_held=max(link["held"] for link in links) / window,
        pace=sum(link["held"] for link in links) / sum(link["tokens"] for link in links),
    )


def traffic_plots(uniform: list[Traffic], hot: list[Traffic]) -> dict[str, str]:
    patterns = {"uniform": uniform, "hot spot": hot}
    across = Axis("offered load, tokens a tick from each processor", even_marks(uniform[-1].offered))
    latencies = [Line(name, [(run.offered, run.latency) for run in runs]) for name, runs in patterns.items()]
    accepted = [Line(name, [(run.offered, run.accepted) for run in runs]) for name, runs in patterns.items()]

    def level(name: str, value: float) -> Line:
        return Line(name, [(0, value), (across.marks[-1], value)], is_theory=True)

    ticks = Axis("mean latency, ticks", even_marks(max(run.latency for run in uniform + hot)))
    tokens = Axis("accepted load", even_marks(BISECTION_LIMIT))
    latencies.append(level("without load", MEAN_HOPS * LINK_LATENCY))
    accepted.append(level("bisection's limit", BISECTION_LIMIT))
    return {
        "latency": plot(f"Latency on an {SIDE}×{SIDE} mesh", across, ticks, latencies),
        "throughput": plot(f"Throughput on an {SIDE}×{SIDE} mesh", across, tokens, accepted),
    }


def traffic_table(uniform: list[Traffic], hot: list[Traffic]) -> str:
    def cells(run: Traffic) -> list[object]:
        return [f"{run.accepted:.3f}", f"{run.latency:.0f}", f"{run.most_held:.0%}"]

    heads = "Offered,Uniform: accepted,latency,held,Hot spot: accepted,latency,held"
    rows: list[list[object]] = [[f"{a.offered:.3f}", *cells(a), *cells(b)] for a, b in zip(uniform, hot)]
    return markdown([*heads.split(",")], *rows)


@dataclass
class Check:
    what: str
    theory: float
    measured: float
    tolerance: float = 0  # as a share of the theory's value
    is_limit: bool = False

    def holds(self) -> bool:
        excess = self.measured / self.theory - 1
        return excess <= 0 if self.is_limit else abs(excess) <= self.tolerance

    def row(self) -> list[object]:
        rule = "at most" if self.is_limit else f"within {self.tolerance:.0%}" if self.tolerance else "exactly"
        return [
            self.what,
            f"{self.theory:.3g}",
            f"{self.measured:.3g}",
            rule,
            "yes" if self.holds() else "NO",
        ]


def checks_of(uniform: list[Traffic]) -> list[Check]:
    idle, busiest = uniform[0], max(uniform, key=lambda run: run.accepted)
    steady = min(uniform, key=lambda run: abs(run.offered - 0.1))
    per_hop = [ticks / hops for hops, ticks in idle.least_latency.items() if hops <= SIDE]
    furthest = max(per_hop, key=lambda ticks: abs(ticks - LINK_LATENCY))
    crossing = steady.offered * PROCESSORS / 2 * CROSSING_SHARE
    return [
        Check(f"least latency a hop, for each of 1 to {SIDE} hops", LINK_LATENCY, furthest),
        Check(f"mean latency at a load of {idle.offered}", MEAN_HOPS * LINK_LATENCY, idle.latency, 0.1),
        Check(f"tokens a tick over the bisection at {steady.offered}", crossing, steady.crossing, 0.06),
        Check("greatest accepted load", BISECTION_LIMIT, busiest.accepted, is_limit=True),
        Check(
            f"the same, at {idle.pace:.1f} ticks a token", BISECTION_LIMIT / idle.pace, busiest.accepted, 0.25
        ),
    ]


# The page


def fill_in(page: str, tables: dict[str, str]) -> str:
    """Replaces the table that follows each comment <!-- NAME -->."""
    return re.sub(r"(<!-- (\w+) -->\n)(?:\|.*\n)*", lambda found: f"{found[1]}{tables[found[2]]}\n", page)


def save(output: Path, plots: dict[str, str], tables: dict[str, str]) -> None:
    files = {f"study-{name}.svg": text for name, text in plots.items()}
    if PAGE.exists():  # it does not beside the installed examples
        files[PAGE.name] = fill_in(PAGE.read_text(encoding="utf-8"), tables)
    output.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (output / f"{name}.new").write_text(text, encoding="utf-8")
        (output / f"{name}.new").replace(output / name)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the directory with nopsim")
    parser.add_argument("--output", type=Path, default=ROOT / "docs", help="for the page and its plots")
    parser.add_argument("--quick", action="store_true", help="with fewer and shorter runs")
    options = parser.parse_args()
    if not (options.build / "nopsim").exists():
        parser.error(f"{options.build} has no nopsim; run make, or give --build")
    ranks, loads, window = (RANKS[:3], LOADS[::4], WINDOW // 2) if options.quick else (RANKS, LOADS, WINDOW)

    with tempfile.TemporaryDirectory() as scratch:
        tools = Tools(options.build.resolve(), Path(scratch))
        tools.run("nopcc", "-O2", HERE.parent / "mpi/heat.c", "-o", "heat.nop")
        tools.run("nopcc", "-O2", HERE / "traffic.c", "-o", "traffic.nop")
        solves = [measure_heat(tools, count) for count in ranks]
        uniform = [measure_traffic(tools, window, load) for load in loads]
        hot = [measure_traffic(tools, window, load, HOT_PERCENT, HOT_PROCESSOR) for load in loads]

    checks = checks_of(uniform)
    tables = {
        "scaling": scaling_table(solves),
        "traffic": traffic_table(uniform, hot),
        "checks": markdown(["Check", "Theory", "Measured", "Must be", "Holds"], *map(Check.row, checks)),
    }
    save(options.output, {"scaling": scaling_plot(solves), **traffic_plots(uniform, hot)}, tables)
    print("\n\n".join(tables.values()))
    return 0 if all(check.holds() for check in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
