"""nopsim's options, messages and statuses."""

import json
import resource
import struct
import subprocess
from typing import Any

from harness import BUILD, ROOT, SANITIZED, Argument, ToolTest, command

CASES = BUILD / "tests/conformance"
HELLO = CASES / "hello.nop"


class Arguments(ToolTest):
    def test_no_arguments_explains_how_to_give_code(self) -> None:
        result = self.tool("nopsim")
        self.assertEqual(result.out, b"")
        self.assertRegex(result.err, "(?s)no unit was given code.*--init")

    def test_help_and_version(self) -> None:
        self.assertEqual(self.tool("nopsim", "-h").out, self.tool("nopsim", "--help").out)
        self.assertRegex(self.tool("nopsim", "--version").text, r"^nopsim \d+\.\d+\.\d+\n$")

    def test_the_manuals_have_every_option(self) -> None:
        words = self.tool("nopsim", "--help").text.replace("[", " ").split()
        options = {word for word in words if word.startswith("--")}
        self.assertGreater(len(options), 20)
        for page in ("man/nopsim.1", "docs/nopsim.md"):
            text = (ROOT / page).read_text().replace("\\-", "-")
            self.assertEqual({option for option in options if option not in text}, set(), page)

    def test_spellings_of_a_value(self) -> None:
        for spelling in (["-i", str(HELLO)], [f"-i{HELLO}"], ["--init", str(HELLO)], [f"--init={HELLO}"]):
            self.assertEqual(self.tool("nopsim", *spelling).text, "Hello, NOP\n")

    def test_bad_arguments_are_named(self) -> None:
        for arguments, message in (
            ("--frobnicate", "unknown option --frobnicate"),
            ("-q", "unknown option -q"),
            ("--init", "--init needs a value"),
            ("--bare=1", "takes no value"),
            ("--engine fast", "--engine fast: expected jit"),
            ("--boot all", "--boot all: expected first"),
            ("--max-ticks -1", "--max-ticks -1: expected a number"),
            ("--clock 0", "--clock 0: expected a rate"),
            ("--mesh 4", "--mesh 4: expected a width"),
            ("--mesh 0x4", "--mesh 0x4: expected a width"),
            ("--mesh 2048x2048", "4194296"),
            ("--mesh 2x2 --ring 3", "only one of"),
            ("--link-latency 0", "from 1 to"),
            ("--jobs 0", "from 1 to"),
            ("-t0x100000000", "expected a mask"),
            ("-t 3", "write -t3 or --trace=3"),
            ("--extern=0x2000", "expected a mask up to 0x1fff"),
            ("--only-ticks 9-3", "ascending"),
            ("-fa -fb -fc -fd -fe -ff -fg", "at most 6 files"),
            ("--file .", "Is a directory"),
            ("--stats=missing/stats.json", "missing/stats.json: cannot write"),
            ("program.nop", "--init program.nop"),
        ):
            with self.subTest(arguments):
                self.assertIn(message, self.tool("nopsim", *arguments.split(), status=2).err)

    def test_bad_images_are_refused_with_the_reason(self) -> None:
        whole = HELLO.read_bytes()
        for content, reason in (
            (b"", "empty"),
            (whole[:20], "truncated"),
            (whole[:-1], "truncated"),
            (whole[:24] + bytes(4 * 16317), "too large"),
            (b"0x401 1 SETPORT 72 1 OUT 1 OUTEND STOP \n", "text"),
        ):
            with self.subTest(reason):
                self.write("x.nop", content)
                self.assertRegex(self.tool("nopsim", "-i", "x.nop", status=2).err, f"x.nop: .*{reason}")
        self.assertIn("No such file", self.tool("nopsim", "-i", "absent.nop", status=2).err)

    def test_the_largest_image_boots(self) -> None:
        words = HELLO.read_bytes()
        self.write("x.nop", words + struct.pack("<I", 0x80808080) * (16316 + 6 - len(words) // 4))
        self.assertEqual(self.tool("nopsim", "-i", "x.nop").text, "Hello, NOP\n")

    def test_an_output_never_replaces_an_input(self) -> None:
        image = self.write("x.nop", HELLO.read_bytes())
        self.assertIn("is an input", self.tool("nopsim", "-i", "x.nop", "--stats=./x.nop", status=2).err)
        self.assertEqual(image.read_bytes(), HELLO.read_bytes())


class Reports(ToolTest):
    def stats(self, *arguments: Argument, status: int = 0) -> dict[str, Any]:
        self.tool("nopsim", "--stats=stats.json", *arguments, status=status)
        stats: dict[str, Any] = json.loads((self.scratch / "stats.json").read_text())
        return stats

    def test_a_fault_names_thread_cause_label_and_line(self) -> None:
        self.write("x.s", "main: 1 @halve CALL\nhalve: 1\n 0 UDIV\n")
        self.tool("nopas", "x.s", "-o", "x.nop")
        for program in ("x.s", "x.nop"):
            report = self.tool("nopsim", "-i", program, status=70).err
            self.assertRegex(report, r"unit 0 thread 0: division by zero at halve\+2 \(.*x.s:3")
            self.assertRegex(report, r"called from main \(.*x.s:1")
        report = self.tool("nopsim", "-i", "x.s", "--ring", "30", "--boot", "processors", status=70).err
        self.assertRegex(report, "(?s)processor 19 unit 0.*10 more faults")

    def test_stale_symbols_are_ignored_with_a_warning(self) -> None:
        self.write("x.s", "misleading: 1 0 UDIV")
        self.tool("nopas", "x.s", "-o", "x.nop")
        self.write("x.nop", (CASES / "unhandled-fault.nop").read_bytes())
        report = self.tool("nopsim", "-i", "x.nop", status=70).err
        self.assertRegex(report, "warning: .*x.sym")
        self.assertNotIn("misleading", report)

    def test_repeated_warnings_are_summarised(self) -> None:
        self.write("x.s", "0x9000 1 SETPORT 1000 again: 1 OUTEND 1 SUB DUP ZERO @again FJP STOP")
        first, summary = self.tool("nopsim", "-i", "x.s").err.splitlines()
        self.assertRegex(first, "port 1 for 0x9000 .*no route")
        self.assertIn("999 more", summary)

    def test_instruction_trace(self) -> None:
        self.write("x.s", "main: 3 4\nADD STOP")
        result = self.tool("nopsim", "-i", "x.s", "-t1")
        self.assertEqual(result.out, b"")
        self.assertRegex(result.err, r"(?m)^ +0 u0 t0 0xff00 ROM +0 +\[0\]$")
        self.assertRegex(result.err, r"(?m)^ +\d+ u0 t0 0x0002 main\+2 +ADD +\[7\] ; .*x.s:2$")
        self.assertNotIn(" u1 ", result.err)
        for mask in ("-t256", "-t0x100", "--trace=0b100000000"):
            self.assertEqual(self.tool("nopsim", "-i", "x.s", mask).err.count("u1 t0"), 2)

    def test_token_traces(self) -> None:
        self.assertIn("port 1 -> line 1: 72\n", self.tool("nopsim", "-i", HELLO, "-x0x20").err)
        self.assertEqual(self.tool("nopsim", "-i", HELLO, "-x0x1fdf").err, "")
        self.assertIn(
            "the init image -> unit 0 thread 0 port 0: END", self.tool("nopsim", "-i", HELLO, "-l").err
        )
        self.assertEqual(self.tool("nopsim", "-i", HELLO, "-l2").err, "")

    def test_traces_can_be_limited(self) -> None:
        options = "--mesh 3x1 --boot processors -t --only-processors 0,2 --only-ticks 5-6".split()
        lines = self.tool("nopsim", "-i", HELLO, *options).err.splitlines()
        self.assertEqual([line.split()[:2] for line in lines], [[t, p] for t in "56" for p in ("p0", "p2")])

    def test_stats(self) -> None:
        # The ROM takes 3 instructions, 13 for the one word and 8 to leave; three more units push one 0 each.
        self.write("x.s", "NOP NOP NOP STOP")
        stats = self.stats("-i", "x.s")
        self.assertEqual((stats["ticks"], stats["instructions"], stats["processors"]), (28, 31, 1))
        self.assertRegex(self.tool("nopsim", "-i", "x.s", "--stats").err, r"(?s) 28 ticks.* 31 instructions")

    def test_the_tick_limit_counts_only_if_something_would_follow(self) -> None:
        self.write("x.s", "NOP NOP NOP STOP")
        for engine in ("step", "jit"):
            self.assertEqual(self.stats("-i", "x.s", "--engine", engine, "--max-ticks", 28)["ticks"], 28)
            for limit, instructions in ((27, 30), (1, 4), (0, 0)):
                stats = self.stats("-i", "x.s", "--engine", engine, "--max-ticks", limit, status=124)
                self.assertEqual((stats["ticks"], stats["instructions"]), (limit, instructions))

    def test_a_polling_thread_sees_a_store(self) -> None:
        self.write(
            "x.s", "0 0x4000 %child 0 0x1000 0xC00 START poll: 900 LD @poll FJP STOP child: 1 900 ST STOP"
        )
        self.assertEqual(self.stats("-i", "x.s", "--max-ticks", 1000000)["threads_started"], 1)


class Size(ToolTest):
    def test_the_largest_network_costs_little_while_it_is_idle(self) -> None:
        result = self.tool("nopsim", "-i", HELLO, "--ring", (1 << 22) - 8, "--stats")
        self.assertEqual(result.text, "Hello, NOP\n")
        self.assertIn(" 4194296 processors", result.err)

    def test_the_default_jobs_change_nothing_however_they_share_the_work(self) -> None:
        runs = []
        for jobs in ("", "--jobs 1"):
            program = [
                "--mesh",
                "46x46",
                "--bare",
                "--init",
                str(ROOT / "examples/worm.s"),
                "--max-ticks",
                "3000000",
            ]
            result = self.tool("nopsim", *program, *jobs.split(), "--stats", status=124)
            runs.append((result.out, result.err.splitlines()[:-1]))
        self.assertEqual(runs[0], runs[1])

    def test_running_out_of_memory_is_a_message(self) -> None:
        if SANITIZED:
            self.skipTest("the sanitizers need unlimited address space")
        farm = ["--mesh", "200x200", "--init", str(ROOT / "examples/mandelbrot.s")]
        for arguments, status in (
            (["--mesh", "200x200", "--boot", "units", "-i", str(HELLO)], 2),
            (farm, 74),
        ):
            done = subprocess.run(
                command("nopsim", "--jobs", 1, *arguments),
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (100 << 20, 100 << 20)),
                capture_output=True,
                text=True,
            )
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertRegex(done.stderr, "too large for")
