"""The debugger, driven by command files."""

import json
import os
import re
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from harness import BUILD, ROOT, Argument, Result, ToolTest, command
from test_mpi import ENVIRONMENT, MPIRUN, ranks
from test_sockets import LinkTest

CALLS = """\
        .var total, rounds
main:   3 rounds ST
.loop:  rounds LD @add CALL
        rounds DECLD ZERO @.loop FJP
        0x401 1 SETPORT
        total LD '0' ADD 1 OUT 1 OUTEND
        STOP
add:    EXCH @twice CALL
        2 UDIV POP total LD ADD total ST
        JUMP
twice:  EXCH DUP ADD
        EXCH JUMP
word:   .string "hi\\n"
"""

# The receiver sleeps, so the message stands half delivered.
MESSAGE = """\
        .include "thread.s"
main:   %receiver 0 TO_NOWHERE @start_thread CALL 3 ADD 1 SETPORT
        1 1 OUT 2 1 OUT 3 1 OUT 4 1 OUT 5 1 OUT 6 1 OUT 1 OUTEND
        STOP
receiver:
        NOW 1000 ADD WAITTMO
        TO_STDOUT 1 SETPORT
.next:  3 INMORE @.done FJP
        3 IN '0' ADD 1 OUT @.next UJP
.done:  STOP
"""

FAULT = """\
main:   0x401 1 SETPORT
        12 0
        UDIV
        POP '0' ADD 1 OUT STOP
"""

FACTORIAL = """\
#include <nop.h>
#include <stdio.h>

volatile int start = 3, last;

__attribute__((noinline)) static int factorial(int n) {
    if (n < 2) {
        nop_break();
        return 1;
    }
    int result = n * factorial(n - 1);
    last = result;
    return result;
}

int main(void) {
    int value = factorial(start);
    printf("%d\\n", value);
    return value;
}
"""


class Session:
    """The answers of one run, by command."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.opening, *parts = result.err.split("(nop) ")
        self.answers = [part.partition("\n")[2] for part in parts]

    def __getitem__(self, index: int) -> str:
        return self.answers[index]

    def lines(self) -> list[int]:
        """The source line at which each command has stopped, for those that have."""
        found = (re.search(r"^Tick .*:(\d+), ip", answer, re.M) for answer in self.answers)
        return [int(match[1]) for match in found if match]


class DebuggerTest(ToolTest):
    def session(
        self, program: Argument, commands: str, *options: Argument, stdin: bytes = b"", status: int = 0
    ) -> Session:
        """The program is a path or assembly; semicolons separate the commands."""
        image = program if isinstance(program, Path) else self.write("p.s", str(program)).name
        self.write("commands", commands.replace("; ", "\n"))
        return Session(
            self.tool(
                "nopsim", "--init", str(image), "--commands", "commands", *options, stdin=stdin, status=status
            )
        )

    def counters(self, name: str) -> dict[str, int]:
        stats = json.loads((self.scratch / name).read_text())
        names = ("ticks", "instructions", "tokens", "paths", "link_tokens", "faults", "status")
        return {name: stats[name] for name in names}


class SteppingTest(DebuggerTest):
    def test_it_stops_before_the_first_instruction_and_quits_at_the_end_of_the_commands(self) -> None:
        session = self.session(CALLS, "")
        self.assertRegex(
            session.opening, r"thread 0\.0 at main \(p\.s:2, ip 0x0008\)\n2\tmain: .*\n=> 3 +\[\]"
        )
        self.assertEqual(session.result.out, b"")

    def test_steps_follow_lines_and_calls(self) -> None:
        self.assertEqual(self.session(CALLS, "s; s; s; s; s; s; s; s").lines(), [3, 8, 11, 12, 9, 10, 4, 3])
        self.assertEqual(self.session(CALLS, "n; n; n; s; n; n 2; advance 6").lines(), [3, 4, 3, 8, 9, 4, 6])
        session = self.session(CALLS, "si; si 2; ni 3; p $ip - main; ni; ni 2; p total")
        self.assertIn("main+1 ", session[0])
        self.assertIn("= 6 ", session[3])
        self.assertIn("total = 3 ", session[6])

    def test_each_step_back_undoes_a_step(self) -> None:
        for step, count in (("step", 12), ("next", 6), ("stepi", 30), ("nexti", 12)):
            session = self.session(CALLS, f"{step}; " * count + f"reverse-{step}; " * (count + 1))
            with self.subTest(step):
                self.assertEqual(
                    session.answers[count:-1], [*session.answers[: count - 1][::-1], session.opening]
                )
                self.assertIn("first instruction", session[-1])

    def test_frames(self) -> None:
        session = self.session(CALLS, "b twice; c; bt; d; up; list; finish; rsi; reverse-finish; bt")
        self.assertRegex(session[2], r"#0  twice .*\n#1  add\+2 \(p.s:8.*\n#2  main\+\d \(p.s:3.*\n$")
        self.assertIn("8 =>\tadd:", session[5])
        self.assertEqual(session.lines(), [11, 4, 10, 3])
        self.assertIn("=> CALL", session[8])
        self.assertNotIn("#1", session[9])

    def test_without_symbols_a_step_is_an_instruction(self) -> None:
        self.tool("nopas", self.write("p.s", CALLS), "-o", "bare.nop")
        (self.scratch / "bare.sym").unlink()
        session = self.session(self.scratch / "bare.nop", "step; break 0x0d; c; disassemble; list", status=2)
        self.assertIn("at ip 0x0009\n=> -63      [3]", session[0])
        self.assertRegex(session[3], r"^=> 0x000d ")
        self.assertIn("no source lines", session[4])

    def test_c(self) -> None:
        self.tool("nopcc", "-g", "-O1", self.write("f.c", FACTORIAL).name, "-o", "f.nop")
        commands = (
            "step; advance 17; step; c; bt; break f.c:12; c; c; d; finish; next; rn; goto start; start; c; c"
        )
        session = self.session(self.scratch / "f.nop", commands, status=6)
        self.assertIn("at main", session[0])
        self.assertIn("at factorial", session[2])
        self.assertIn("BREAK", session[3])
        self.assertEqual(
            re.findall(r"#\d +(\w+).*f\.c:(\d+)", session[4])[1:],
            [("factorial", "11"), ("factorial", "11"), ("main", "17")],
        )
        self.assertIn("12\t    last = result;", session[6])
        self.assertIn("12\t    last = result;", session[7])
        self.assertIn("at main", session[9])
        self.assertIn("19\t    return value;", session[10])
        self.assertIn("18\t    printf", session[11])
        self.assertEqual(session.result.text, "6\n")


class StoppingTest(DebuggerTest):
    def test_places(self) -> None:
        for place in ("add", "p.s:8", "8", "*add", "main.loop+6", ".loop + 6"):
            wanted = 4 if "loop" in place else 8
            with self.subTest(place):
                self.assertEqual(self.session(CALLS, f"break {place}; c; c").lines(), [wanted, wanted])

    def test_breakpoints_can_be_limited_and_removed(self) -> None:
        for commands, counts in (
            ("b add if rounds == 2", ["2"]),
            ("b add; condition 1 $sp[1] != 2", ["3", "1"]),
            ("b add; ignore 1 2", ["1"]),
            ("tbreak add", ["3"]),
            ("b add thread 0.1", []),
            ("b add; b twice; delete 2; disable; enable 1", ["3", "2", "1"]),
            ("b add; disable 1", []),
        ):
            session = self.session(CALLS, f"{commands}; display/d rounds; c; c; c; c")
            with self.subTest(commands):
                self.assertEqual(re.findall(r"=> .*\n1: rounds = (\d)", session.result.err), counts)
                self.assertEqual(session.result.text, "6")

    def test_a_breakpoint_holds_on_every_unit_or_for_one_thread(self) -> None:
        session = self.session(
            ROOT / "examples/sieve.s", "b stage thread 2.3; c; p $cycles; d; b stage; c; rc; rc"
        )
        threads = re.findall(r"thread (\S+) has reached stage", session.result.err)
        self.assertEqual(threads, ["2.3", "2.4", "2.3", "2.2"])

    def test_a_breakpoint_holds_in_a_copy_of_the_program(self) -> None:
        source = """\
main:   0
.copy:  DUP 64 SUB LD 1 LDX (0x1000 - 64) ADD ST
        1 ADD DUP IMAGE_WORDS SUB ZERO @.copy FJP
        0x1000 0x1100 %child 0x2000 0x2100 0xc00 START STOP
child:  @work CALL STOP
work:   JUMP
"""
        session = self.session(source, "break work; c; bt; p $ip == work; p $lc0; step")
        self.assertRegex(session[2], r"#0  work \(p.s:6, ip 0x40..\)\n#1  child\+1 ")
        self.assertEqual(session.answers[3:5], ["1 (0x1)\n", "$lc0 = 4096 (0x1000)\n"])
        self.assertIn("Thread 0.1 has stopped", session[5])

    def test_watchpoints_stop_after_a_store_and_backwards_before_it(self) -> None:
        session = self.session(CALLS, "watch total; c; c; rc; p total; rc; c; info breakpoints")
        self.assertIn("has changed total from 0 to 3", session[1])
        self.assertIn("has changed total from 3 to 5", session[2])
        self.assertRegex(session[3], r"(?s)will change total from 3 to 5.*=> ST")
        self.assertIn("total = 3 ", session[4])
        self.assertEqual(session[6], session[1])
        self.assertIn("hit 5 times", session[7])

    def test_a_watchpoint_for_one_thread_is_in_its_unit(self) -> None:
        session = self.session(CALLS, "watch total thread 2.0; c", "--boot", "units")
        self.assertIn("thread 2.0 has changed total from 0 to 3", session[1])

    def test_messages(self) -> None:
        for port in ("", "3", "3 thread 0.1", "0x23"):
            with self.subTest(port):
                self.assertIn(
                    "from unit 0 thread 0 port 1 for unit 0 thread 1 port 3, beginning with 1\n",
                    self.session(MESSAGE, f"catch message {port}; c")[1],
                )
        self.assertIn(
            "has ended", self.session(MESSAGE, "catch message 2; catch message 0x43; catch discard; c")[3]
        )
        self.assertIn("discarded message", self.session("0x60 1 SETPORT 7 1 OUT STOP", "catch discard; c")[1])

    def test_a_fault_can_be_undone_and_mended(self) -> None:
        self.assertIn("faulted: division by zero at main+7", self.session(FAULT, "c", status=70)[0])
        session = self.session(FAULT, "c; rsi; set $sp[0] = 4; c")
        self.assertIn("=> UDIV     [12 0]", session[1])
        self.assertEqual(session.result.text, "3")

    def test_a_deadlock_is_explained_once_and_keeps_its_status(self) -> None:
        session = self.session("main: 7 POP\nstuck: 2 IN\n", "c; rs; c; goto 0", status=71)
        self.assertRegex(
            session[0], r"(?s)in a deadlock.*waits in IN for input on port 2.*blocked in IN on port 2"
        )
        self.assertEqual(session[2], session[0])
        self.assertNotIn("deadlock", session[3])

    def test_break_does_nothing_without_the_debugger(self) -> None:
        source = "main: NOP\nBREAK\nSTOP\n"
        self.assertIn("executed BREAK", self.session(source, "c")[0])
        self.assertEqual(self.tool("nopsim", "--init", "p.s").err, "")


class LookingTest(DebuggerTest):
    def test_expressions(self) -> None:
        cases = {
            "p 1 + 2 * 3 << 1": "14 (0xe)",
            "p/x -1": "0xffffffff",
            "p/t 5": "101",
            "p/c 'a' + 1": "98 'b'",
            "p/f 0x3fc00000": "1.5",
            "p -1 == 0xffffffff && !(0 && 1 / 0)": "1 (0x1)",
            "p $sp - $ld1": "0 (0x0)",
            "p *(&total + 1)": "3 (0x3)",
            "p total[1]": "3 (0x3)",
            "p $pc": "main+3 (p.s:3, ip 0x000b)",
            "x/s word": '"hi\\n"',
            "x/2d &total": "0x0000:\t0\t3",
            "x/2i add": "EXCH",
            "disas add": "CALL ; to 0x",
            "info variables": "rounds = 3 (0x3)",
            "i r": "ld1    0x3fc0",
        }
        session = self.session(CALLS, "; ".join(["step", *cases]))
        for answer, (typed, wanted) in zip(session.answers[1:], cases.items()):
            with self.subTest(typed):
                self.assertIn(wanted, answer)

    def test_setting_registers_stack_and_memory(self) -> None:
        self.assertEqual(self.session(CALLS, "step; set var rounds = 2; c").result.text, "3")
        self.assertEqual(self.session(CALLS, "step; set *0 = 2; c").result.text, "8")
        commands = "advance 6; set $sp = $sp - 1; set $sp[0] = 7; stack; set $ip = $ip + 2; c"
        session = self.session(CALLS, commands)
        self.assertIn("$sp[0] = 7", session[3])
        self.assertEqual(session.result.text, "7")

    def test_ports_and_paths_in_the_middle_of_a_message(self) -> None:
        session = self.session(
            MESSAGE, "goto +500; threads; ports; thread 0.1; ports; paths; c; goto -900; paths"
        )
        self.assertRegex(
            session[1], r"\* 0\.0 .*blocked in OUT on port 1\n  0\.1 .*blocked in WAITTMO until tick"
        )
        self.assertIn("holding its path\n  output buffer: 5\n", session[2])
        self.assertIn("input buffer: 1 2 3 4\n", session[4])
        self.assertEqual(session[5], "unit 0 thread 1 port 3: held by unit 0 thread 0 port 1 (offering 5)\n")
        self.assertEqual(session[8], session[5])
        self.assertEqual(session.result.text, "123456")

    def test_links_and_routes(self) -> None:
        source = "main: ((10 << 10) + 5) 1 SETPORT\n7 1 OUT 8 1 OUT\nstuck: 0 IN"
        commands = "advance stuck; links; links 1; routes 1; catch message 5; c; paths all; bt"
        session = self.session(source, commands, "--mesh", "3x1")
        self.assertRegex(
            session[1], r"link 1: to processor 1 link 3, 30 of 32 credits\n  out: .*id 10 .*held by"
        )
        self.assertIn("0 arrived and 2 under way: 7 8", session[2])
        self.assertEqual(session[3], "Processor 1, id 9:\nid 8: link 3\nid 10: link 1\n")
        self.assertIn("on processor 2, a message from link 3", session[5])
        self.assertIn("thread 2.0.0", session[5])
        self.assertEqual(session[6].count("held by"), 3)

    def test_the_manual_names_every_command_and_each_has_help(self) -> None:
        names = re.findall(r"^ +([a-z-]+)", self.session(CALLS, "help")[0], re.M)
        session = self.session(CALLS, "; ".join(f"help {name}" for name in names))
        manual = (ROOT / "docs/debugger.md").read_text()
        self.assertGreater(len(names), 40)
        for name, answer in zip(names, session.answers):
            self.assertTrue(answer.startswith(name), answer)
            self.assertRegex(manual, rf"`(info )?{name}\b")


class ReplayTest(DebuggerTest):
    WANDERING = (
        "goto +700; goto -300; goto +2000; goto start; goto 5000; goto 0; goto end; c; goto 1234; c; goto 9"
    )

    def assert_as_plain(self, image: Path, *options: Argument, stdin: bytes = b"") -> None:
        plain = self.tool("nopsim", "--init", image, "--stats=plain.json", *options, stdin=stdin)
        session = self.session(image, self.WANDERING, "--stats=debugged.json", *options, stdin=stdin)
        self.assertEqual(session.result.out, plain.out)
        self.assertEqual(self.counters("debugged.json"), self.counters("plain.json"))

    def test_output_ticks_and_counters_are_those_of_a_plain_run(self) -> None:
        self.assert_as_plain(self.write("p.s", MESSAGE))
        self.assert_as_plain(ROOT / "examples/sieve.s")
        self.assert_as_plain(ROOT / "examples/upper.s", stdin=b"no newline, " * 100)

    def test_so_are_those_of_networks(self) -> None:
        self.assert_as_plain(ROOT / "examples/worm.s", "--torus", "3x3", "--bare")
        self.assert_as_plain(self.write("p.s", MESSAGE), "--ring", 3, "--boot", "units")

    def test_files_warnings_traces_and_pictures_see_each_tick_once(self) -> None:
        image = self.write("q.s", "0x402 1 SETPORT 0x60 2 SETPORT 'x' 1 OUT 2 OUTEND STOP")
        runs = []
        self.write("c", "si 9\nrsi 5\nc\ngoto 0\nc\n")
        for name, debugging in (("a", "-t"), ("b", "-t --commands c")):
            outputs = ("--file", name, "--timeline", f"{name}.json", "--profile", f"{name}.out")
            err = self.tool("nopsim", "--init", image, *outputs, *debugging.split()).err
            said = [line for line in err.splitlines() if re.match(r" +\d+ u\d|nopsim: warning", line)]
            runs.append(
                (
                    sorted(said),
                    [(self.scratch / f"{name}{end}").read_bytes() for end in ("", ".json", ".out")],
                )
            )
        self.assertEqual(runs[1], runs[0])
        self.assertEqual(runs[0][1][0], b"x")

    def test_a_change_in_the_past_discards_the_future(self) -> None:
        session = self.session(
            CALLS, "c; goto start; step; set rounds = 2; history; c; goto start; c; p total"
        )
        self.assertRegex(session[4], r"This is tick (\d+)\. The history covers ticks 0 to \1\.")
        self.assertIn("total = 3 ", session[8])
        self.assertEqual(session.result.text, "63")
        refused = self.session(
            CALLS, "step; set rounds = 2; rs; set rounds = 1", "--profile", "out", status=2
        )
        self.assertIn("past cannot be changed", refused[3])

    def test_the_tick_limit_holds(self) -> None:
        session = self.session("spin: @spin UJP", "c; rsi; goto 9999", "--max-ticks", 500, status=124)
        self.assertIn("Tick 499,", session[1])
        self.assertIn("after 500 ticks by --max-ticks", session[2])

    def test_the_examples_of_the_manual(self) -> None:
        blocks = re.findall(r"```console\n(.*?)```", (ROOT / "docs/debugger.md").read_text(), re.S)
        overrun, deadlock = "".join(blocks).split("$ build/")[1:]
        self.assertLess(overrun.count("(nop)"), 10)
        self.check_example(overrun, status=0)
        self.check_example(deadlock, status=71)

    def check_example(self, example: str, status: int) -> None:
        call, _, transcript = example.partition("\n")
        self.write("commands", "\n".join(re.findall(r"^\(nop\) (.*)", transcript, re.M)))
        program, *words = (
            call.replace("--debug", f"--commands {self.scratch}/commands")
            .replace("build/", f"{BUILD}/")
            .split()
        )
        done = subprocess.run(
            command(program, *words), input="", capture_output=True, text=True, cwd=ROOT, timeout=240
        )
        self.assertEqual(done.returncode, status, done.stderr)
        pattern = ""
        for line in transcript.splitlines():
            fixed = re.split(r"(?<=Tick )\d+|\d+(?= ticks)|\+\d+|(?<=ip |ls=|gv=)0x\w+", line)
            pattern += r"(?:.*\n)*" if line == "..." else r"[+\w]*".join(map(re.escape, fixed)) + r"\n"
        self.assertTrue(re.fullmatch(pattern, done.stderr), done.stderr)


class CommandFileTest(DebuggerTest):
    def test_a_wrong_command_names_its_line_and_ends_the_run(self) -> None:
        for typed, reason in {
            "frobnicate": "no command 'frobnicate'",
            "re": "could be reverse-continue, reverse-step",
            "info nothing": "no topic",
            "break nowhere": "no label or function 'nowhere'",
            "break other.s:3": "no code comes from a file 'other.s'",
            "break 99": "no code at or after line 99",
            "break *0x10000": "code addresses",
            "break add+9999": "past the end",
            "break add thread 4.0": "no thread 4.0",
            "break add if nonsense": "no label or assembly variable 'nonsense'",
            "thread 1.0.0": "no processor 1",
            "delete 3": "no breakpoint 3",
            "step 0": "expected a number from 1",
            "finish": "not called from anywhere",
            "goto": "expected a tick",
            "p 1 / 0": "division by zero",
            "p (1": "expected ')'",
            "p " + "(" * 999: "nested",
            "p $eax": "no register $eax",
            "x 0x4000": "outside memory",
            "x/z 0": "no format 'z'",
            "watch $sp": "only memory",
            "catch message 0x401": "expected a port",
            "set *0x3fc0 = 0": "in the ROM",
            "set $sp = 0x4000": "ld0 <= sp <= ld1",
            "set $lc1 = 0x4001": "lc0 <= lc1",
            "set $dp = 0": "only be read",
            "set total = 1 << 32": "does not fit",
            "set 1 = 2": "only a register",
        }.items():
            session = self.session(CALLS, f"# a comment; ; {typed}; continue", status=2)
            with self.subTest(typed):
                self.assertRegex(session[0], f"^nopsim: commands:3: .*{re.escape(reason)}")
                self.assertEqual(session.result.out, b"")

    def test_files_as_people_save_them(self) -> None:
        wanted = self.session(CALLS, "break add; continue").result.err.lower()
        for encoding in ("utf-8-sig", "utf-16", "latin-1"):
            self.write("other", "# caf\u00e9\r\n  BREAK add \r\n\r\n\tContinue".encode(encoding))
            self.assertEqual(self.tool("nopsim", "-i", "p.s", "--commands", "other").err.lower(), wanted)

    def test_a_missing_file_or_terminal_is_an_error(self) -> None:
        source = self.write("p.s", CALLS)
        self.assertIn("absent", self.tool("nopsim", "-i", source, "--commands", "absent", status=2).err)
        self.assertIn("is an input", self.session(CALLS, "c", "--stats=commands", status=2).opening)
        line = command("nopsim", "-d", "-i", source)
        done = subprocess.run(
            line, input=b"continue\n", capture_output=True, start_new_session=True, timeout=240
        )
        self.assertEqual((done.returncode, done.stdout), (2, b""))
        self.assertIn(b"--commands FILE", done.stderr)


class ProcessTest(LinkTest):
    def test_commands_can_come_through_a_pipe_and_an_interrupt_ends_only_one(self) -> None:
        os.mkfifo(self.scratch / "pipe")
        process = self.start("--commands", "pipe", source='main: print "ready\\n"\nspin: @spin UJP')
        with open(self.scratch / "pipe", "w", buffering=1) as pipe:
            pipe.write("continue\n")
            self.assertEqual(process.output_line(), "ready\n")
            process.popen.send_signal(signal.SIGINT)
            process.await_message("Interrupted")
            pipe.write("print 6 * 7\n")
            process.await_message("= 42")
            process.popen.terminate()
            self.assert_ends(process, -signal.SIGTERM)

    def test_a_socket_instance_goes_forwards_only(self) -> None:
        first = self.ports()
        source = "main: (TO_LINK + 5) 1 SETPORT 7 1 OUT 1 OUTEND 5 IN @print_decimal CALL 3 @exit CALL"
        for last, status, out, message in (("c", 3, "7", "with status 3"), ("rs", 2, "", "forwards only")):
            commands = self.write("commands", f"catch message 5\nc\nlinks\n{last}\n")
            process = self.start(first, first + 2, first + 3, "--commands", commands, source=source)
            process.await_message("a message from link 2")
            process.await_message("link 0: to a socket")
            self.assert_ends(process, status, out, message)

    @unittest.skipUnless((BUILD / "nopsim-mpi").exists() and shutil.which("mpirun"), "needs Open MPI")
    def test_mpi_refuses_it(self) -> None:
        line = [*MPIRUN, *ranks(2, "--debug", "--ring", 2)]
        done = subprocess.run(line, input=b"", capture_output=True, env=ENVIRONMENT, timeout=240)
        self.assertEqual(done.returncode, 2)
        self.assertEqual(done.stderr.count(b"not for nopsim-mpi"), 1, done.stderr)
