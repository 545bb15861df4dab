"""Nothing stored is lost, and output that cannot be written is a failure."""

import fcntl
import os
import signal
import stat
import struct
import subprocess
import termios
import time
from typing import Any

from harness import BUILD, ROOT, Argument, ToolTest, command

HELLO, YES = ROOT / "examples/hello.s", ROOT / "tests/faults/yes.s"
PROGRAMS = ("nopas", "nopdis", "nopdisk", "nopcc", "nopsim", "noprun", "nopnet")
SILENT: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Replacing(ToolTest):
    def test_permissions_and_links_stay(self) -> None:
        real = self.write("elsewhere/real.nop", "old")
        real.chmod(0o640)
        os.symlink("elsewhere/real.nop", self.scratch / "link.nop")
        os.symlink("elsewhere/new.nop", self.scratch / "dangling.nop")
        for name in ("link.nop", "dangling.nop"):
            self.tool("nopas", HELLO, "-o", name)
            self.assertTrue((self.scratch / name).is_symlink())
        self.assertEqual(stat.S_IMODE(real.stat().st_mode), 0o640)
        self.assertEqual(real.read_bytes(), (self.scratch / "elsewhere/new.nop").read_bytes())

    def test_the_longest_name(self) -> None:
        name = "n" * 251 + ".nop"
        self.tool("nopas", HELLO, "-o", name)
        self.assertEqual(self.tool("nopsim", "-i", name).text, "Hello, NOP\n")

    def test_a_writable_file_in_a_read_only_directory(self) -> None:
        stats = self.write("closed/stats.json", "old " * 1000)
        stats.parent.chmod(0o555)
        self.addCleanup(stats.parent.chmod, 0o755)
        as_anyone = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        for name, status in (("stats.json", 0), ("new.json", 2)):
            words = as_anyone + command("nopsim", "-i", HELLO, f"--stats={stats.parent / name}")
            self.assertEqual(subprocess.run(words, capture_output=True).returncode, status)
        self.assertRegex(stats.read_text(), r'(?s)\A\{.*"ticks".*\}\s*\Z')

    def test_a_dash_is_standard_output(self) -> None:
        for option, sign in (("--stats=-", '"ticks"'), ("--profile=-", "events:"), ("--report=-", "<html")):
            self.assertIn(sign, self.tool("nopsim", "-i", HELLO, option).text)
        self.assertIn(b"NOPDISK", self.tool("nopdisk", "create", "-").out)
        self.assertEqual(os.listdir(self.scratch), [])

    def test_abbreviated_and_joined_options(self) -> None:
        self.tool("nopas", f"--out={self.scratch}/a.nop", "--list", "a.txt", HELLO)
        self.tool("nopdis", "a.nop", "-ob.s")
        self.assertEqual(sorted(os.listdir(self.scratch)), ["a.nop", "a.sym", "a.txt", "b.s"])

    def test_control_characters_do_not_reach_the_terminal(self) -> None:
        errors = self.tool("nopsim", "-i", ROOT / "tests/faults/escape.s", status=70).err
        errors += self.tool("nopdis", "\x1b[2J\x9b", status=1).err
        self.assertNotRegex(errors, "[\x1b\x9b]")
        self.assertIn(r"\x1b[2J\x9b", errors)


class FullDevice(ToolTest):
    def status(self, stream: str, program: str, *arguments: Argument) -> int:
        with open("/dev/full", "wb") as full:
            streams: dict[str, Any] = {**SILENT, stream: full}
            return subprocess.run(command(program, *arguments), timeout=60, **streams).returncode

    def test_help_and_version(self) -> None:
        for program in PROGRAMS:
            for option in ("--help", "--version"):
                self.assertNotEqual(self.status("stdout", program, option), 0, (program, option))

    def test_traces_and_statistics(self) -> None:
        for options in (("-i", HELLO, "-t"), ("-i", YES, "-x"), ("-i", HELLO, "--stats")):
            self.assertEqual(self.status("stderr", "nopsim", *options), 74, options)
        self.assertEqual(self.status("stdout", "nopdisk", "list", BUILD / "system/disk.img"), 1)


class Signals(ToolTest):
    def stalled(self, *arguments: Argument, stream: str = "stdout", **more: Any) -> "subprocess.Popen[bytes]":
        """A run that has filled a pipe which nobody reads."""
        streams: dict[str, Any] = {**SILENT, stream: subprocess.PIPE, **more}
        process = subprocess.Popen(command("nopsim", "-i", YES, *arguments), **streams)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        pipe = getattr(process, stream)
        while struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0] < 32768:
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        return process

    def test_one_signal_ends_a_run_whose_reader_has_stalled(self) -> None:
        runs = {
            signal.SIGTERM: self.stalled(),
            signal.SIGINT: self.stalled(stderr=subprocess.STDOUT),
            signal.SIGHUP: self.stalled("-t", stream="stderr"),
        }
        for number, process in runs.items():
            process.send_signal(number)
        self.assertEqual([process.wait(60) for process in runs.values()], [-number for number in runs])

    def test_an_ignored_signal_stays_ignored(self) -> None:
        process = self.stalled(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
        process.send_signal(signal.SIGINT)
        assert process.stdout
        self.assertEqual(len(process.stdout.read(1 << 22)), 1 << 22)
        process.terminate()
        self.assertEqual(process.wait(60), -signal.SIGTERM)
