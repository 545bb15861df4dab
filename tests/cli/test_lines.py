"""Standard streams, files, terminals and signals."""

import os
import pty
import select
import signal
import subprocess
import termios
import time
from pathlib import Path
from typing import Any

from harness import ROOT, Argument, ToolTest, command

UPPER = ROOT / "examples/upper.s"
ATTACH = "0x800 9 SETPORT 2 9 OUT {line} 9 OUT {to} 9 OUT 9 OUTEND "
PROMPT = "0x401 1 SETPORT '>' 1 OUT " + ATTACH.format(line=0, to=2) + "asking: 2 IN 1 OUT STOP"
FOREVER = "0x401 1 SETPORT again: 'y' 1 OUT 10 1 OUT @again UJP"


def read_until(descriptor: int, wanted: bytes) -> bytes:
    seen = b""
    while wanted not in seen:
        more = os.read(descriptor, 4096) if select.select([descriptor], [], [], 60)[0] else b""
        if not more:
            raise AssertionError(f"{wanted!r} did not come; got {seen!r}")
        seen += more
    return seen


def state_of(process: "subprocess.Popen[bytes]") -> tuple[str, str]:
    """Whether the process sleeps, and how often it has gone to sleep."""
    status = dict(
        line.split(":\t")
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines()
        if ":\t" in line
    )
    return status["State"][0], status["voluntary_ctxt_switches"]


class LineTest(ToolTest):
    def start(self, source: str, *arguments: Argument, **streams: Any) -> "subprocess.Popen[bytes]":
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        process = subprocess.Popen(command("nopsim", "-i", self.write("x.s", source), *arguments), **streams)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def await_output(self, process: "subprocess.Popen[bytes]", wanted: bytes) -> None:
        assert process.stdout
        read_until(process.stdout.fileno(), wanted)


class StandardStreams(LineTest):
    def test_input_from_a_file_a_pipe_nothing_and_a_closed_stream(self) -> None:
        text = bytes(range(97, 123)) * 3000
        self.assertEqual(self.tool("nopsim", "-i", UPPER, stdin=text).out, text.upper())
        self.assertEqual(self.tool("nopsim", "-i", UPPER).out, b"")
        self.assertEqual(subprocess.check_output(command("nopsim", "-i", UPPER), input=text), text.upper())
        self.assertEqual(
            subprocess.check_output(command("nopsim", "-i", UPPER), preexec_fn=lambda: os.close(0)), b""
        )

    def test_a_prompt_shows_before_the_wait_which_takes_no_cpu(self) -> None:
        process = self.start(PROMPT)
        self.await_output(process, b">")
        for _ in range(100):
            before = state_of(process)
            time.sleep(0.1)
            if before[0] == "S" and state_of(process) == before:
                break
        else:
            self.fail("nopsim keeps waking up")
        self.assertEqual(process.communicate(b"x")[0], b"x")

    def test_a_timeout_passes_while_input_is_awaited(self) -> None:
        source = ATTACH.format(line=0, to=2) + "NOW 50 ADD WAITTMO 0x401 1 SETPORT '!' 1 OUT 2 INMORE STOP"
        process = self.start(source, "--clock", "1kHz")
        self.await_output(process, b"!")
        process.communicate()
        self.assertEqual(process.returncode, 0)

    def test_a_jump_takes_real_time_only_while_input_is_awaited(self) -> None:
        wait = "NOW 2000000000 ADD WAITTMO 0x401 1 SETPORT '!' 1 OUT STOP"
        self.write("plain.s", wait)
        self.assertEqual(self.tool("nopsim", "-i", "plain.s", "--clock", 1).out, b"!")
        process = self.start(ATTACH.format(line=0, to=2) + wait, "--clock", 1)
        with self.assertRaises(subprocess.TimeoutExpired):
            process.wait(0.3)
        self.assertEqual(process.communicate()[0], b"!")

    def test_ctrl_c_on_a_terminal(self) -> None:
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        modes = termios.tcgetattr(theirs)
        process = self.start(PROMPT, stdin=theirs, stdout=theirs, stderr=theirs)
        read_until(ours, b">")
        process.send_signal(signal.SIGINT)
        self.assertIn(b"interrupted", read_until(ours, b"asking+1"))
        self.assertEqual(process.wait(), -signal.SIGINT)
        self.assertEqual(termios.tcgetattr(theirs), modes)

    def test_a_long_run_shows_progress_on_a_terminal(self) -> None:
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        process = self.start("spin: @spin UJP", stderr=theirs, env={**os.environ, "TERM": "xterm"})
        self.assertRegex(read_until(ours, b" s\033[K"), rb"\rnopsim: tick \d+")
        process.terminate()
        self.assertEqual(process.wait(), -signal.SIGTERM)

    def test_a_reader_that_leaves_ends_the_run_quietly(self) -> None:
        process = self.start(FOREVER)
        self.await_output(process, b"y\n")
        assert process.stdout and process.stderr
        process.stdout.close()
        self.assertEqual((process.stderr.read(), process.wait()), (b"", 141))

    def test_a_full_disk_is_an_error(self) -> None:
        with open("/dev/full", "wb") as full:
            process = self.start(FOREVER, stdout=full)
        self.assertIn(b"standard output: cannot write: No space", process.communicate()[1])
        self.assertEqual(process.returncode, 74)
        self.write("x.s", "0x402 1 SETPORT 1 1 OUT STOP")
        self.assertIn(
            "/dev/full (line 2)", self.tool("nopsim", "-i", "x.s", "-f", "/dev/full", status=74).err
        )


class Files(LineTest):
    def test_a_file_is_read_from_its_start_and_written_at_its_end(self) -> None:
        data = self.write("data", "old ")
        self.write("x.s", "0x402 1 SETPORT 'n' 1 OUT 1 OUTEND " + ATTACH.format(line=2, to=0x401) + "STOP")
        self.assertEqual(self.tool("nopsim", "-i", "x.s", "-f", "data").out, b"old n")
        self.assertEqual(data.read_text(), "old n")

    def test_a_missing_file_is_created_only_by_a_write(self) -> None:
        self.write("x.s", "0x403 1 SETPORT 'w' 1 OUT STOP")
        self.tool("nopsim", "-i", "x.s", "-f", "unused", "-f", "new")
        self.assertEqual((self.scratch / "new").read_text(), "w")
        self.assertFalse((self.scratch / "unused").exists())

    def test_attaching_a_missing_file_is_an_error(self) -> None:
        self.write("x.s", ATTACH.format(line=2, to=0x401) + "spin: @spin UJP")
        self.assertIn(
            "absent (line 2): cannot open", self.tool("nopsim", "-i", "x.s", "-f", "absent", status=74).err
        )

    def test_a_named_pipe_is_waited_for(self) -> None:
        fifo = self.scratch / "fifo"
        os.mkfifo(fifo)
        process = self.start(ATTACH.format(line=2, to=0x401) + "STOP", "-f", fifo)
        fifo.write_text("late")
        self.assertEqual(process.communicate()[0], b"late")
