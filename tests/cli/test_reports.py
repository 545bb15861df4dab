"""--timeline, --profile and --report."""

import json
import os
import re
import shutil
import signal
import subprocess
import unittest
from html.parser import HTMLParser
from typing import Any, Optional

from harness import BUILD, ROOT, SANITIZED, Argument, ToolTest, command

Event = dict[str, Any]

ALL = ["--timeline", "t.json", "--profile", "p.out", "--report", "r.html"]
SIEVE = ROOT / "examples/sieve.s"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

# The first processor sends two messages to the third, which takes them and then waits for ever.
COURIER = """
        .include "nop.s"
main:   0 PORT PER_PROCESSOR UDIV POP 8 SUB DUP @first FJP
        2 SUB @third FJP STOP
first:  (10 * PER_PROCESSOR + 3) 1 SETPORT
        7 1 OUT 8 1 OUT 1 OUTEND
        9 1 OUT 1 OUTEND STOP
third:  3 IN 3 IN 3 INMORE 3 IN 3 INMORE
        4 IN
"""
COURIER_NETWORK = ["--mesh", "3x1", "--boot", "processors", "--link-latency", "50"]

# 4 instructions in leaf; twice adds 5 of its own; down(3) calls itself 3 times, and twice at the bottom.
CALLS = """
main:   3 @down CALL @leaf CALL STOP
down:   EXCH DUP @.end FJP 1 SUB @down CALL JUMP
.end:   POP @twice CALL JUMP
twice:  @leaf CALL @leaf CALL JUMP
leaf:   NOP NOP NOP JUMP
"""


class PictureTest(ToolTest):
    def simulate(self, source: str, *options: Argument, status: int = 0) -> str:
        self.write("x.s", source)
        return self.tool("nopsim", "--init", "x.s", *options, status=status).err

    def read(self, name: str) -> str:
        return (self.scratch / name).read_text()

    def events(self, phase: str) -> list[Event]:
        return [event for event in json.loads(self.read("t.json"))["traceEvents"] if event["ph"] == phase]

    def profile_total(self) -> int:
        """Adds up the cost lines, leaving out those of calls."""
        own = re.sub(r"(?m)^calls=.*\n.*\n", "", self.read("p.out"))
        total = sum(map(int, re.findall(r"(?m)^\d+ (\d+)$", own)))
        self.assertIn(f"\nsummary: {total}\n", own)
        return total


class CommonTest(PictureTest):
    def test_watching_changes_no_result(self) -> None:
        def outcome(*options: str) -> tuple[bytes, Any]:
            output = self.tool("nopsim", "--init", SIEVE, "--stats=s.json", *options).out
            return output, {**json.loads(self.read("s.json")), "host": None}

        self.assertEqual(outcome(), outcome(*ALL))

    def test_outputs_spare_the_inputs_and_each_other(self) -> None:
        self.write("part.s", "STOP")
        self.tool("nopas", self.write("x.s", '.include "part.s"'), "-o", "x.nop")
        for image, option, name in [("x.s", "--report", "part.s"), ("x.nop", "--profile", "x.sym")]:
            before = self.read(name)
            self.assertIn(name, self.tool("nopsim", "--init", image, option, name, status=2).err)
            self.assertEqual(self.read(name), before)
        self.assertIn("two outputs", self.simulate("STOP", "--report", "a", "--timeline", "./a", status=2))
        self.assertIn("cannot write", self.simulate("STOP", "--timeline", "missing/t.json", status=2))
        self.assertIn("No space left", self.simulate("STOP", "--report", "/dev/full", status=74))

    def test_an_interrupted_run_leaves_all_three(self) -> None:
        self.write("x.s", '.include "print.s"\nprint "go\\n"\nspin: @spin UJP')
        line = command("nopsim", "--init", "x.s", "--stats=s.json", *ALL)
        with subprocess.Popen(line, cwd=self.scratch, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
            assert run.stdout
            run.stdout.readline()
            run.send_signal(signal.SIGINT)
            self.assertIn(b"unit 0 thread 0 runs at spin", run.communicate()[1])
        stats = json.loads(self.read("s.json"))
        self.assertEqual(self.profile_total(), stats["instructions"])
        self.assertEqual(max(span["ts"] + span["dur"] for span in self.events("X")), stats["ticks"])
        self.assertIn("interrupted, status 130", self.read("r.html"))

    def test_odd_names_stay_text(self) -> None:
        name = os.fsdecode(b"<img src=x>\"'&\\\xe9{{map}}.s")
        self.tool("nopsim", "--init", self.write(name, "main: 1 IN").name, *ALL, status=71)
        shown = "<img src=x>\"'&\\\ufffd{{map}}.s"
        self.assertTrue(any(shown in event.get("args", {}).get("at", "") for event in self.events("X")))
        page = Page(self.read("r.html"))
        self.assertNotIn("img", page.tags)
        self.assertIn(shown, page.sections["deadlock"])

    def test_control_characters_reach_no_file(self) -> None:
        self.tool("nopsim", "--init", self.write("a\x1b[2J\x07\u009b.s", "main: 1 IN").name, *ALL, status=71)
        for name in ALL[1::2]:
            self.assertNotRegex(self.read(name), "[\x1b\x07\u009b]|u00(1b|07|9b)")
            self.assertIn("x1b[2J", self.read(name))

    def test_a_dash_is_standard_output(self) -> None:
        self.write("x.s", "STOP")
        for option, name in zip(ALL[::2], ALL[1::2]):
            self.tool("nopsim", "--init", "x.s", option, name)
            self.assertEqual(self.tool("nopsim", "--init", "x.s", option, "-").text, self.read(name))


class TimelineTest(PictureTest):
    def test_spans_follow_each_other_and_give_the_reason(self) -> None:
        self.simulate(COURIER, *COURIER_NETWORK, "--timeline", "t.json", status=71)
        tracks = [event for event in self.events("M") if event["args"].get("name", "").startswith("unit")]
        self.assertEqual([track["pid"] for track in tracks], [1, 2, 3])
        spans = [e for e in self.events("X") if e["tid"] == tracks[2]["tid"] and e["cat"] != "message"]
        for before, after in zip(spans, spans[1:]):
            self.assertEqual(before["ts"] + before["dur"], after["ts"])
        waits = [span for span in spans if span["name"] == "blocked in IN for input on port 3"]
        self.assertRegex(waits[0]["args"]["at"], r"^third\+1 \(x.s:8,")
        self.assertEqual(spans[-1]["name"], "blocked in IN for input on port 4")

    def test_an_arrow_crosses_links_for_each_message(self) -> None:
        self.simulate(COURIER, *COURIER_NETWORK, "--timeline", "t.json", status=71)
        starts = {event["id"]: event for event in self.events("s")}
        arrows = [(starts[end["id"]], end) for end in self.events("f")]
        self.assertEqual(len(arrows), len(starts))
        far = [(a["pid"], b["pid"], int(b["ts"]) - int(a["ts"])) for a, b in arrows if a["pid"] != b["pid"]]
        self.assertEqual(far, [(1, 3, 100)] * 2)
        slices = [event for event in self.events("X") if event["cat"] == "message"]
        for end in self.events("s") + self.events("f"):
            around = [s for s in slices if s["tid"] == end["tid"] and 0 < end["ts"] - s["ts"] < s["dur"]]
            self.assertTrue(around, end)

    def test_filters_clip_spans_and_leave_no_loose_arrow(self) -> None:
        filters = ["--only-processors", "2", "--only-ticks", "20-29,10-24,200-"]
        self.simulate(COURIER, *COURIER_NETWORK, *filters, "--timeline", "t.json", status=71)
        spans = self.events("X")
        self.assertEqual({span["pid"] for span in spans}, {3})
        self.assertEqual([(span["ts"], span["dur"]) for span in spans if span["ts"] < 200], [(10, 20)])
        self.assertEqual(sum(span["name"] == "arrive" for span in spans), 2)
        self.assertEqual(self.events("s") + self.events("f"), [])

    def test_two_sends_in_one_tick_each_get_their_arrow(self) -> None:
        # STOP ends both paused messages at once, and they arrive at once.
        source = """
            0x101 1 SETPORT 0x102 2 SETPORT
            5 1 OUT 1 OUTPAUSE 6 2 OUT 2 OUTPAUSE STOP"""
        self.simulate(source, "--timeline", "t.json")
        slices = [event for event in self.events("X") if event["cat"] == "message"]

        def slice_of(end: Event) -> Any:
            (found,) = [s for s in slices if s["tid"] == end["tid"] and 0 < end["ts"] - s["ts"] < s["dur"]]
            return found["args"]

        starts = {event["id"]: event for event in self.events("s")}
        last = [(starts[end["id"]], end) for end in self.events("f")][-2:]
        self.assertEqual(len({int(end["ts"]) for arrow in last for end in arrow}), 1)
        self.assertEqual(
            [(slice_of(start)["from"], slice_of(end)["at"]) for start, end in last],
            [(f"unit 0 thread 0 port {port}", f"unit 1 thread 0 port {port}") for port in (1, 2)],
        )

    def test_a_fault_is_marked(self) -> None:
        self.simulate("1 0 UDIV", "--timeline", "t.json", status=70)
        self.assertEqual([event["name"] for event in self.events("i")], ["fault: division by zero"])

    @unittest.skipIf(SANITIZED, "writes 64 MiB")
    def test_a_full_timeline_is_cut_and_says_so(self) -> None:
        chatter = "1 1 SETPORT\nagain: 1 OUTEND 1 INMORE POP @again UJP"
        warning = self.simulate(chatter, "--max-ticks", 2000000, "--timeline", "t.json", status=124)
        self.assertRegex(warning, r"t.json: the timeline is cut at tick \d+")
        self.assertLess((self.scratch / "t.json").stat().st_size, 65 << 20)
        self.assertTrue(json.loads(self.read("t.json"))["otherData"]["cut"])


class ProfileTest(PictureTest):
    def annotate(self, *options: str) -> dict[str, int]:
        if not shutil.which("callgrind_annotate"):
            self.skipTest("needs Valgrind")
        line = ["callgrind_annotate", "--auto=no", "--threshold=100", *options, "p.out"]
        done = subprocess.run(line, cwd=self.scratch, capture_output=True, text=True, check=True)
        self.assertEqual(done.stderr, "")
        rows = re.findall(r"(?m)^ *([\d,]+) \(.*?%\)  (?:\S+:)?(.*)$", done.stdout)
        return {name: int(cost.replace(",", "")) for cost, name in rows}

    def test_the_total_equals_the_statistics(self) -> None:
        runs: list[tuple[list[Argument], int]] = [
            (["--init", SIEVE], 0),
            (["--init", SIEVE, "--mesh", "20x20"], 0),  # with dormant units, some of them roused
            (["--init", SIEVE, "--mesh", "20x20", "--max-ticks", 1], 124),
            (["--init", ROOT / "examples/supervisor.s"], 0),
            (["--init", BUILD / "tests/conformance/relocation.nop"], 0),
            ([], 0),
        ]
        for options, status in runs:
            with self.subTest(options):
                self.tool("nopsim", *options, "--profile", "p.out", "--stats=s.json", status=status)
                instructions = json.loads(self.read("s.json"))["instructions"]
                self.assertEqual(self.profile_total(), instructions)
                costs = self.annotate("--inclusive=yes")
                self.assertEqual([costs["PROGRAM TOTALS"], costs["(start of a thread)"]], [instructions] * 2)

    def test_own_and_inclusive_costs(self) -> None:
        self.simulate(CALLS, "--profile", "p.out")
        own, inclusive = self.annotate(), self.annotate("--inclusive=yes")
        self.assertEqual([own[name] for name in ("leaf", "twice", "down", "main")], [12, 5, 35, 6])
        self.assertEqual([inclusive[name] for name in ("leaf", "twice", "down", "main")], [12, 13, 48, 58])

    def test_code_without_symbols_is_split_at_its_calls(self) -> None:
        self.tool("nopas", self.write("x.s", CALLS), "-o", "x.nop")
        (self.scratch / "x.sym").unlink()
        self.tool("nopsim", "--init", "x.nop", "--profile", "p.out")
        costs = [cost for name, cost in self.annotate().items() if name.startswith("code at")]
        self.assertEqual(costs, [35, 12, 6, 5])

    def test_calls_that_never_return_do_no_harm(self) -> None:
        source = "a: @b CALL\nb: POP\nc: @a UJP"
        self.simulate(source, "--max-ticks", 300000, "--profile", "p.out", status=124)
        self.assertEqual(self.annotate("--inclusive=yes")["(start of a thread)"], self.profile_total())

    def test_images_that_begin_alike_are_told_apart(self) -> None:
        same = "NOP " * 16
        self.tool("nopas", self.write("other.s", f"other: {same} {'1 POP ' * 20} STOP"), "-o", "other.nop")
        self.tool("nopas", self.write("loaded.s", f"loaded: {same} {'2 POP ' * 20} STOP"), "-o", "loaded.nop")
        image = (self.scratch / "loaded.nop").read_bytes()[20:]
        words = [int.from_bytes(image[at:][:4], "little") for at in range(0, len(image), 4)]
        loader = "main: 256 1 SETPORT " + " ".join(f"{word} 1 OUT" for word in words) + " 1 OUTEND STOP"
        self.simulate(loader, "--symbols", "other.nop", "--symbols", "loaded.nop", "--profile", "p.out")
        self.assertEqual((self.annotate()["loaded"], self.annotate().get("other")), (57, None))

    def test_filters(self) -> None:
        options = ["--mesh", "20x20", "--boot", "processors", "--max-ticks", "200", "--profile", "p.out"]
        spin = "a: @a UJP"
        self.simulate(spin, *options, "--only-processors", "3,398-", "--only-ticks", "100-149", status=124)
        self.assertEqual(self.annotate("--inclusive=yes")["a"], 3 * 50)
        self.simulate(spin, *options, "--only-processors", "7", "--only-ticks", "0", status=124)
        self.assertEqual(self.profile_total(), 4)

    def test_a_spawned_process_that_never_blocks_has_its_functions(self) -> None:
        source = """
#include <nop.h>
static void worker(void *parent) {
    for (volatile int i = 0; i < 1000; i++) continue;
    nop_connect(1, *(nop_address *)parent);
    nop_end(1);
}
int main(void) {
    nop_address self = nop_self(1);
    for (int unit = 0; unit < 2; unit++) nop_spawn(nop_unit(NOP_THIS_PROCESSOR, unit), worker, &self, 4);
    return nop_more(1) + nop_more(1);
}
"""
        self.tool("nopsim", "--init", self.write("spawn.c", source), "--profile", "p.out")
        self.assertGreater(self.annotate()["worker"], 2 * 1000 * 5)
        self.assertNotIn("unknown", self.read("p.out"))

    def test_an_image_that_moves_itself_is_followed(self) -> None:
        self.tool("nopsim", "--init", ROOT / "tests/c/start/relocate.c", "--profile", "p.out")
        self.assertNotIn("unknown", self.read("p.out"))

    def test_c_has_functions_and_lines(self) -> None:
        source = """
static __attribute__((noinline)) int fib(int n) {
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}
int main(void) {
    volatile int n = 15;
    return fib(n) != 610;
}
"""
        self.tool("nopcc", "-g", self.write("fib.c", source), "-o", "fib.nop")
        self.tool("nopsim", "--init", "fib.nop", "--profile", "p.out")
        own, inclusive = self.annotate(), self.annotate("--inclusive=yes")
        self.assertEqual(inclusive["fib"], own["fib"])
        self.assertEqual(inclusive["main"], own["main"] + own["fib"])
        self.assertRegex(self.read("p.out"), r"(?s)fib\.c\n.*\n3 \d{4,}\n")


class Page(HTMLParser):
    """The tags of a page, and the text of each section."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: list[str] = []
        self.attributes: set[str] = set()
        self.sections = {"header": ""}
        self.section = "header"
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Optional[str]]]) -> None:
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)
        if tag == "section":
            self.section = str(dict(attrs)["id"])
            self.sections[self.section] = ""

    def handle_data(self, data: str) -> None:
        self.sections[self.section] += data.strip() + "|"


class ReportTest(PictureTest):
    def test_the_figures_of_a_small_network(self) -> None:
        self.simulate(COURIER, *COURIER_NETWORK, "--report", "r.html", "--stats=s.json", status=71)
        stats, page = json.loads(self.read("s.json")), Page(self.read("r.html"))
        self.assertIn(f"|{stats['instructions']:,}|instructions|", page.sections["header"])
        loads = re.findall(r"processor \d: (\d+) instructions", page.sections["map"])
        self.assertEqual(sum(map(int, loads)), stats["instructions"])
        self.assertRegex(page.sections["links"], r"0 → 1\|link 1\|5\|.*1 → 2\|link 1\|5\|")
        self.assertRegex(page.sections["blocked"], r"share\|+third\+1\|")
        self.assertIn("p2 u0 t0|third", page.sections["deadlock"])
        self.assertFalse({"src", "href"} & page.attributes or "script" in page.tags)

    def test_time_and_faults_of_one_processor(self) -> None:
        self.simulate("main: NOW 1000 ADD WAITTMO\nbad: 1 0 UDIV", "--report", "r.html", status=70)
        page = Page(self.read("r.html"))
        self.assertRegex(page.sections["time"], r"sleeping\|99\d ticks")
        self.assertIn("division by zero at bad+2 (x.s:2,", page.sections["faults"])

    def test_heat_starts_from_zero(self) -> None:
        source = """
            .include "nop.s"
            0 PORT PER_PROCESSOR UDIV POP 8 SUB DUP 2 MUL 5 ADD PER_PROCESSOR MUL 33 ADD 1 SETPORT
            11 MUL 90 ADD
    again:  1 OUTEND 1 SUB DUP @done FJP @again UJP
    done:   STOP"""
        self.simulate(source, "--mesh", "2x1", "--boot", "processors", "--report", "r.html")
        levels = re.findall(r"class=t(\d+) [^>]*><title>[^<]*: (\d+) tokens", self.read("r.html"))
        self.assertEqual(levels, [("15", "90"), ("16", "101")])

    def test_every_shape_is_drawn_in_bounded_space(self) -> None:
        shapes: list[tuple[list[Argument], str]] = [
            (["--torus", "2x1"], "class=network"),
            (["--ring", 12], "class=network"),
            (["--topology", ROOT / "examples/topologies/cube.txt"], "class=network"),
            (["--ring", 300], "class=field"),
            (["--mesh", "1x600"], "class=field"),
            (["--mesh", "600x300"], "the busiest of 3&times;2"),
        ]
        for options, mark in shapes:
            with self.subTest(options):
                self.simulate("STOP", *options, "--report", "r.html", "--only-ticks", "3-")
                html = self.read("r.html")
                self.assertIn(mark, html)
                self.assertNotRegex(html, r"\bnan\b|\binf\b")
                self.assertLess(len(html), 100000)

    @unittest.skipUnless(CHROMIUM, "needs Chromium")
    def test_a_browser_shows_256_by_256(self) -> None:
        flood = "((8 + 65535) * 1024 + 1) 1 SETPORT\nflood: 7 1 OUT @flood UJP"
        self.simulate(flood, "--mesh", "256x256", "--link-latency", 1, "--report", "r.html", status=71)
        # The report forbids scripts, so a page around it does the measuring.
        probe = """<iframe src=r.html width=1280 height=900></iframe><script>
onload = () => {
  const page = frames[0].document, box = name => page.querySelector(name).getBoundingClientRect();
  const plain = box('.field').width;
  page.querySelector('#zoom').click();
  const strokes = [...page.querySelectorAll('.field [class^=t]')].map(path => path.getTotalLength());
  const seen = {plain, magnified: box('.field').width, route: strokes.reduce((a, b) => a + b),
                graph: box('.waits').width, overflow: page.documentElement.scrollWidth > 1280};
  document.body.textContent = JSON.stringify(seen);
};
</script>"""
        line = [
            str(CHROMIUM),
            *"--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking".split(),
            *"--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom".split(),
            "--host-resolver-rules=MAP * ~NOTFOUND",
            f"--user-data-dir={self.scratch / 'browser'}",
            *(["--no-sandbox"] if os.geteuid() == 0 else []),
            self.write("probe.html", probe).as_uri(),
        ]
        dom = subprocess.run(line, capture_output=True, text=True, check=True, timeout=240).stdout
        seen = json.loads(re.findall(r"<body>(\{.*\})", dom)[0])
        self.assertGreaterEqual(seen["plain"], 2 * 256)
        self.assertAlmostEqual(seen["magnified"] / seen["plain"], 4, delta=0.2)
        self.assertEqual(seen["route"], 2 * 255)
        self.assertGreater(seen["graph"], 200)
        self.assertFalse(seen["overflow"])
