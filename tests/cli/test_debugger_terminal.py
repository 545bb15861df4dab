"""The debugger at a terminal, which the guest reads too."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import termios
import time

from harness import ROOT, Argument, ToolTest, command

PATIENCE = 60  # seconds
PROMPT = "(nop) "
UP, CTRL_C, CTRL_D, CTRL_Z = "\x1b[A", "\x03", "\x04", "\x1a"


class TerminalTest(ToolTest):
    def start(self, source: Argument, stdin: int = -1) -> None:
        self.keyboard, self.terminal = os.openpty()
        self.addCleanup(os.close, self.keyboard)
        self.addCleanup(os.close, self.terminal)
        fcntl.ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
        self.modes = termios.tcgetattr(self.terminal)
        self.unread = ""
        self.process = subprocess.Popen(
            command("nopsim", "-d", "-i", source),
            stdin=self.terminal if stdin < 0 else stdin,
            stdout=self.terminal,
            stderr=self.terminal,
            env={**os.environ, "TERM": "vt100", "EDITRC": os.devnull},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0) and None,
        )
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.kill)
        self.await_prompt()

    def await_text(self, text: str) -> str:
        """Gives what the terminal has shown up to it."""
        while text not in self.unread:
            self.assertTrue(
                select.select([self.keyboard], [], [], PATIENCE)[0], f"no {text!r}: {self.unread!r}"
            )
            self.unread += os.read(self.keyboard, 4096).decode().replace("\r", "")
        before, _, self.unread = self.unread.partition(text)
        return before

    def await_editing(self, editing: bool) -> None:
        deadline = time.monotonic() + PATIENCE
        while bool(termios.tcgetattr(self.terminal)[3] & termios.ICANON) == editing:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def await_prompt(self) -> str:
        shown = self.await_text(PROMPT)
        self.await_editing(True)
        return shown

    def press(self, keys: str) -> None:
        os.write(self.keyboard, keys.encode())

    def enter(self, keys: str) -> str:
        self.press(keys + "\r")
        self.await_text("\n")
        return self.await_prompt()

    def assert_ends(self, status: int) -> None:
        self.assertEqual(self.process.wait(PATIENCE), status)
        self.assertEqual(termios.tcgetattr(self.terminal), self.modes)

    def test_editing_history_and_completion(self) -> None:
        self.start(ROOT / "examples/sieve.s")
        self.assertIn("Breakpoint 1: start_next ", self.enter("bre\tstart_n\t"))
        self.assertIn("Breakpoint 2: stage ", self.enter("b siev\t32"))
        self.assertIn("No path", self.enter("info pa\t"))
        self.press("reverse-s\t\t")
        self.await_text("reverse-step  reverse-stepi")
        self.await_text(PROMPT + "reverse-step")
        self.press(CTRL_C)
        self.await_prompt()
        self.press("print 4")
        self.await_text("print 4")
        self.press(CTRL_Z)  # which stops nothing in a session without a shell
        self.await_text(PROMPT + "print 4")
        self.assertIn("= 42 ", self.enter("2"))
        self.assertIn("Error: there is no command 'nonsense'", self.enter("nonsense"))
        self.assertIn("generator+1 ", self.enter("stepi"))
        self.assertIn("generator+2 ", self.enter(""))
        self.assertIn("= 3 ", self.enter("print 1 + 2"))
        self.assertEqual(self.enter(""), "")
        self.assertIn("has reached start_next", self.enter(UP + UP))
        self.assertRegex(self.enter("x/2 0"), r"^0x0000:")
        self.assertRegex(self.enter(""), r"^0x0002:")
        self.press(CTRL_D)
        self.assert_ends(0)

    def test_the_guest_reads_the_terminal_while_it_runs(self) -> None:
        self.start(ROOT / "examples/upper.s")
        self.press("continue\r")
        self.await_editing(False)
        self.assertEqual(termios.tcgetattr(self.terminal), self.modes)
        self.press("quit\r")
        self.await_text("QUIT\n")
        self.press(CTRL_C)
        stop = self.await_prompt()
        self.assertIn("Interrupted", stop)
        tick = re.findall(r"Tick (\d+)", stop)[0]
        self.assertIn(f"= {tick}\n", self.enter("print/u $tick"))
        self.assertIn("=> ", self.enter("reverse-step 3"))
        self.enter("goto start")
        self.assertRegex(self.enter("goto end"), rf"^Tick {tick},")
        self.press("continue\r")
        self.await_editing(False)
        self.press("more\r" + CTRL_D)
        self.assertRegex(self.await_prompt(), r"^continue\nmore\nMORE\nThe run has ended")
        self.press("quit\r")
        self.assert_ends(0)

    def test_standard_input_is_never_taken_for_commands(self) -> None:
        with open(self.write("input", "quit\n")) as source:
            self.start(ROOT / "examples/upper.s", source.fileno())
        self.assertIn("QUIT\n", self.enter("continue"))
        self.press("quit\r")
        self.assert_ends(0)

    def test_a_busy_program_is_interrupted_and_a_signal_restores_the_terminal(self) -> None:
        self.start(self.write("spin.s", "spin: @spin UJP"))
        for _ in range(2):
            self.press("c\r")
            self.await_editing(False)
            self.press(CTRL_C)
            self.assertRegex(self.await_prompt(), r"Interrupted\nTick \d+, thread 0\.0 at spin")
        self.process.terminate()
        self.assert_ends(-signal.SIGTERM)
