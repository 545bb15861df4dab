"""--tables, phases, the views of MPI programs, and that all files are equal however a run is made."""

import csv
import json
import random
import re
import shutil
import subprocess
import unittest
from typing import Any

from harness import BUILD, SANITIZED, Argument
from test_mpi import ENVIRONMENT, MPIRUN, ranks
from test_reports import COURIER, COURIER_NETWORK, Page, PictureTest

PRELUDE = '.include "nop.s"\n'


def phase(name: bytes) -> str:
    """Assembly that sends command 20."""
    words = [int.from_bytes(name[at:][:4], "little") for at in range(0, len(name), 4)]
    sends = " ".join(f"{word} 9 OUT" for word in (20, len(name), *words))
    return f"TO_CONFIG 9 SETPORT {sends} 9 OUTEND\n"


class TableTest(PictureTest):
    def table(self, name: str) -> list[dict[str, Any]]:
        with open(self.scratch / "tables" / name, newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        texts = ("phase", "program")
        return [{key: value if key in texts else int(value) for key, value in row.items()} for row in rows]

    def total(self, name: str, column: str) -> int:
        return sum(row[column] for row in self.table(name))

    def check_sums(self) -> dict[str, Any]:
        stats: dict[str, Any] = json.loads(self.read("s.json"))
        self.assertEqual(len(self.table("units.csv")), 4 * stats["processors"])
        self.assertEqual(self.total("units.csv", "instructions"), stats["instructions"])
        self.assertEqual(self.total("links.csv", "tokens"), stats["link_tokens"])
        for column in ("instructions", "paths", "tokens", "link_tokens"):
            self.assertEqual(self.total("phases.csv", column), stats[column])
        self.assertEqual(self.total("phases.csv", "ticks"), stats["ticks"] * stats["processors"])
        self.assertEqual([self.total("run.csv", key) for key in ("version", "ticks")], [1, stats["ticks"]])
        return stats


class TablesTest(TableTest):
    def test_the_figures_of_a_small_network(self) -> None:
        self.simulate(COURIER, *COURIER_NETWORK, "--tables", "tables", "--stats=s.json", status=71)
        stats = self.check_sums()
        latencies = self.table("latency.csv")
        self.assertEqual(
            [(r["hops"], r["ticks"], r["messages"]) for r in latencies if r["messages"]], [(2, 100, 2)]
        )
        paths = sum((row["messages"] + row["other_paths"]) * (row["hops"] + 1) for row in latencies)
        self.assertEqual(paths, stats["paths"])
        # 7 1 OUT 8 1 OUT 1 OUTEND holds a link for 6 ticks, and 9 1 OUT 1 OUTEND for 3.
        links = [tuple(row.values()) for row in self.table("links.csv")]
        self.assertEqual(
            links, [(0, 1, 5, 9, 0, 1), (1, 1, 5, 9, 0, 2), (1, 3, 0, 0, 0, 0), (2, 3, 0, 0, 0, 1)]
        )

    def test_a_link_without_credits_stalls_and_its_sender_blocks(self) -> None:
        source = PRELUDE + "(TO_LINK + PER_PROCESSOR + 1) 1 SETPORT\nflood: 7 1 OUT @flood UJP"
        self.simulate(source, "--mesh", "2x1", "--tables", "tables", "--stats=s.json", status=71)
        link, unit = self.table("links.csv")[0], self.table("units.csv")[0]
        self.assertEqual(link["tokens"], 2 * 16 + 4)  # the credits, and the input buffer
        self.assertTrue(0 < link["stalled"] < link["held"])
        spent = unit["executing"] + unit["blocked_output"]
        self.assertEqual((spent, unit["executing"] - unit["instructions"]), (self.check_sums()["ticks"], 1))

    def test_filters_apply_to_the_statistics(self) -> None:
        filters = ["--only-processors", "1-2", "--only-ticks", "100-199,300-"]
        self.simulate(COURIER, *COURIER_NETWORK, "--stats=s.json", status=71)
        whole = json.loads(self.read("s.json"))
        self.assertIn(
            "Within --only", self.simulate(COURIER, *COURIER_NETWORK, *filters, "--stats", status=71)
        )
        self.simulate(COURIER, *COURIER_NETWORK, *filters, "--tables", "tables", "--stats=s.json", status=71)
        part = self.check_sums()
        self.assertEqual(
            (part["ticks"], part["processors"], part["filtered"]), (whole["ticks"] - 200, 2, True)
        )
        self.assertLess(part["instructions"], whole["instructions"] * 2 / 3)

    def test_processors_that_were_never_woken_have_rows(self) -> None:
        self.simulate("STOP", "--mesh", "20x20", "--tables", "tables", "--stats=s.json")
        self.check_sums()

    def test_the_directory_is_made_or_refused(self) -> None:
        self.simulate("STOP", "--tables", "a/b/", "--report", "a/b/r.html")
        self.assertTrue(self.read("a/b/units.csv").startswith("processor,unit,instructions,"))
        self.assertIn("x.s/run.csv", self.simulate("STOP", "--tables", "x.s", status=2))
        self.assertIn("directory", self.simulate("STOP", "--tables", "-", status=2))
        self.assertIn(
            "an input", self.simulate("STOP", "--tables", "a/b", "--file", "a/b/run.csv", status=2)
        )


class PhaseTest(TableTest):
    OPTIONS = ["--tables", "tables", "--timeline", "t.json", "--report", "r.html", "--stats=s.json"]

    def test_each_phase_has_its_ticks_work_and_traffic(self) -> None:
        talk = "(TO_LINK + PER_PROCESSOR + 1) 1 SETPORT 1 1 OUT 1 OUTEND\n"
        sleep = "NOW 1000 ADD WAITTMO\n"
        steps = phase(b"talk") + talk + phase(b"rest") + sleep
        self.simulate(PRELUDE + "main: " + 2 * steps + "STOP", "--mesh", "2x1", *self.OPTIONS)
        self.check_sums()
        start, talking, resting, other = self.table("phases.csv")
        self.assertEqual([row["phase"] for row in (start, talking, resting)], ["(start)", "talk", "rest"])
        self.assertEqual((other["processor"], other["phase"]), (1, "(start)"))
        self.assertEqual((talking["entries"], talking["link_tokens"], resting["link_tokens"]), (2, 4, 0))
        self.assertEqual((talking["first_tick"], talking["instructions"]), (start["ticks"], talking["ticks"]))
        self.assertGreater(resting["ticks"] - resting["instructions"], 1980)
        spans = [event for event in self.events("X") if event["cat"] == "phase"]
        self.assertEqual([span["name"] for span in spans], ["(start)", "talk", "rest", "talk", "rest"])
        self.assertEqual((spans[1]["ts"], spans[1]["args"]["link_tokens"]), (start["ticks"], 2))
        self.assertIn(
            f"|talk|1|{talking['first_tick']}|",
            re.sub(r"\|+", "|", Page(self.read("r.html")).sections["phases"]),
        )

    def test_names_stay_text(self) -> None:
        shown = {
            b"=1+1": "'=1+1",
            b"@SUM(A1)": "'@SUM(A1)",
            b"007": "'007",
            b"NA": "'NA",
            b"Mar 3": "'Mar 3",
            b"": "'",
            b'a,"b"<i>': 'a,"b"<i>',
            b"x\x1b[2J\n\0\xe4": "x\\x1b[2J\\x0a\\x00\\xe4",
            "größe".encode(): "größe",
        }
        self.simulate(PRELUDE + "".join(map(phase, shown)) + "STOP", *self.OPTIONS)
        self.assertEqual([row["phase"] for row in self.table("phases.csv")[1:]], list(shown.values()))
        self.assertIn('a,"b"<i>', Page(self.read("r.html")).sections["phases"])
        self.assertIn("größe", [event["name"] for event in self.events("X")])
        self.assertNotRegex(self.read("r.html") + self.read("t.json"), "[\0\x1b]|u001b")

    def test_a_processor_keeps_a_bounded_number_of_names(self) -> None:
        source = "TO_CONFIG 9 SETPORT\nagain: 20 9 OUT 4 9 OUT NOW 9 OUT 9 OUTEND @again UJP"
        self.simulate(PRELUDE + source, "--max-ticks", 20000, *self.OPTIONS, status=124)
        self.check_sums()
        self.assertEqual([row["phase"] for row in self.table("phases.csv")[1025:]], ["(others)"])


# Rank 1 computes longer before it sends to rank 0. MPI_Recv calls another such function.
MPI_LIKE = f"""{PRELUDE}
main:   @MPI_Init CALL 0 PORT PER_PROCESSOR UDIV POP 8 SUB @.first FJP
        {"NOP " * 300} @MPI_Send CALL @MPI_Finalize CALL STOP
.first: @MPI_Recv CALL @MPI_Finalize CALL {"NOP " * 50} STOP
MPI_Init: NOP NOP JUMP
MPI_Send: (8 * PER_PROCESSOR + 1) 1 SETPORT 5 1 OUT 1 OUTEND JUMP
MPI_Recv: @MPI_Wait CALL 1 INMORE POP JUMP
MPI_Wait: 1 IN POP JUMP
MPI_Finalize: JUMP
"""


class MpiViewTest(PictureTest):
    def test_calls_are_spans_and_add_up_in_the_report(self) -> None:
        self.simulate(
            MPI_LIKE, "--mesh", "2x1", "--boot", "processors", "--timeline", "t.json", "--report", "r.html"
        )
        names = [event["args"]["name"] for event in self.events("M") if event["name"] == "process_name"]
        self.assertEqual(names, ["rank 0", "rank 1"])
        calls = {(span["pid"] - 1, span["name"]): span for span in self.events("X") if span["cat"] == "mpi"}
        self.assertEqual(
            {name for rank, name in calls if rank == 0}, {"MPI_Init", "MPI_Recv", "MPI_Finalize"}
        )
        self.assertEqual((calls[0, "MPI_Init"]["dur"], calls[1, "MPI_Finalize"]["dur"]), (3, 1))
        sections = {
            key: re.sub(r"\|+", "|", text) for key, text in Page(self.read("r.html")).sections.items()
        }
        self.assertIn(f"each|MPI_Recv|{calls[0, 'MPI_Recv']['dur']}|", sections["mpi"])
        computing = (
            calls[1, "MPI_Finalize"]["ts"] - calls[1, "MPI_Init"]["ts"] - 3 - calls[1, "MPI_Send"]["dur"]
        )
        self.assertRegex(sections["imbalance"], rf"\|computing\|\d\d\|rank 0\|\d+\|{computing}\|rank 1\|")
        self.assertIn("|rank|tokens|share|messages|1|2|100.0%|1|", sections["senders"])
        self.assertIn("|messages|0|2|100.0%|1|", sections["receivers"])


class RandomProgram:
    """Threads that share nothing, and call, recurse, mark phases, sleep and send all over the network."""

    FUNCTIONS = ["leaf", "MPI_Wait", "middle", "MPI_Send", "outer"]

    def __init__(self, seed: int, processors: int) -> None:
        self.rng = random.Random(seed)
        self.processors = processors
        self.labels = 0

    def statement(self, callees: list[str]) -> str:
        rng = self.rng
        self.labels += 1
        label = f".at{self.labels}"
        step = f"0 PORT PER_PROCESSOR UDIV POP {rng.randrange(64)} ADD {self.processors} UDIV EXCH POP"
        message = " ".join(rng.choices(["5 1 OUT", "1 OUTPAUSE"], [5, 1], k=rng.randrange(40)))
        choices = [
            f"{rng.randrange(1, 60)}\n{label}: 1 SUB DUP @{label}x FJP @{label} UJP\n{label}x: POP",
            f"{step} 8 ADD PER_PROCESSOR MUL (PER_THREAD + 1) ADD 1 SETPORT {message} 1 OUTEND",
            f"NOW {rng.randrange(300)} ADD WAITTMO",
            f"{rng.randrange(9)} @recurse CALL",
            phase(rng.choice([b"a", b"b", b"c"])),
            *(f"@{callee} CALL" for callee in callees),
        ]
        return rng.choice(choices) + "\n"

    def body(self, callees: list[str]) -> str:
        return "".join(self.statement(callees) for _ in range(self.rng.randint(2, 5)))

    def source(self) -> str:
        def start(label: str, number: int) -> str:
            return f"0 ROM_START %{label} {8000 + 500 * number} {8500 + 500 * number} TO_NOWHERE START POP\n"

        ending = self.rng.choice(
            ["STOP", "2 IN", "1 0 UDIV", "TO_CONFIG 9 SETPORT 4 9 OUT 0 9 OUT 9 OUTEND STOP"]
        )
        return "".join(
            [
                PRELUDE + "main: " + start("drain", 0) + start("worker", 1) + start("worker", 2),
                self.body(self.FUNCTIONS) + self.body(self.FUNCTIONS) + ending,
                "\n.align\ndrain: 1 INMORE @drain FJP 1 IN POP @drain UJP",
                "\n.align\nworker: " + self.body(self.FUNCTIONS) + "STOP",
                "\nrecurse: EXCH DUP @.end FJP 1 SUB @recurse CALL JUMP\n.end: POP JUMP",
                *(f"\n{name}: {self.body(self.FUNCTIONS[:i])}JUMP" for i, name in enumerate(self.FUNCTIONS)),
            ]
        )


class EqualFilesTest(TableTest):
    FILES = ["--timeline", "t.json", "--profile", "p.out", "--report", "r.html", "--tables", "tables"]

    def options(self, seed: int) -> list[Argument]:
        rng = random.Random(-seed)
        width, height = rng.randint(2, 4), rng.randint(1, 3)
        self.write("x.s", RandomProgram(seed, width * height).source())
        options: list[Argument] = [rng.choice(["--mesh", "--torus"]), f"{width}x{height}", "--init", "x.s"]
        options += ["--boot", "processors", "--link-latency", rng.choice([3, 16, 40]), "--stats=s.json"]
        first = rng.randrange(2000, 6000)
        if seed % 3 == 0:
            options += ["--only-ticks", f"{first}-{first + 900},{first + 1500}-{first + 2500}", "-t3", "-x"]
        if seed % 4 == 0:
            options += ["--only-processors", "1-3"]
        return [*options, *self.FILES]

    def outcome(self, line: list[str]) -> dict[str, object]:
        done = subprocess.run(
            line, input=b"", capture_output=True, cwd=self.scratch, env=ENVIRONMENT, timeout=240
        )
        self.assertIn(done.returncode, (0, 70, 71), done.stderr)
        stats = self.check_sums()
        self.assertEqual(self.profile_total(), stats["instructions"])
        paths = [*map(self.scratch.joinpath, self.FILES[1:-2:2]), *self.scratch.glob("tables/*")]
        files = {path.name: path.read_bytes() for path in paths}
        for path in paths:
            path.unlink()
        return {**files, **stats, "host": None, "said": done.stderr}

    def compare(self, seed: int, lines: list[list[str]]) -> None:
        options = [*map(str, self.options(seed))]
        expected = self.outcome([str(BUILD / "nopsim"), "--engine", "step", *options])
        for line in lines:
            found = self.outcome([*line, *options])
            self.assertEqual([key for key in expected if expected[key] != found[key]], [], (seed, line))

    def test_on_every_engine_and_job_count(self) -> None:
        variants = [["--engine", "interp"], ["--engine", "jit", "--jobs", "2"]]
        for seed in range(1, 5 if SANITIZED else 13):
            self.compare(seed, [[str(BUILD / "nopsim"), *variant] for variant in variants])

    @unittest.skipUnless((BUILD / "nopsim-mpi").exists() and shutil.which("mpirun"), "needs Open MPI")
    def test_on_every_host_rank_count(self) -> None:
        for seed in (1, 12) if SANITIZED else (1, 2, 5, 12):
            self.compare(seed, [[*MPIRUN, *ranks(2 + seed % 2)]])
