"""The simulator's services, at the level of configuration commands."""

import errno
import json
import os
import resource
import struct
import subprocess
from typing import Union

from harness import ROOT, Argument, ToolTest, command

REPLY = 1  # port 1 of the first thread
READ, WRITE, CREATE, TRUNCATE, APPEND, EXCLUSIVE = 1, 2, 4, 8, 16, 32
OPEN, CLOSE, GET, PUT, SEEK, REMOVE, RENAME, TEMPORARY, CHECK_LINE = range(9)

Operand = Union[int, bytes]
Command = tuple[Operand, ...]


def packed(text: bytes) -> list[int]:
    padded = text + bytes(-len(text) % 4)
    return [len(text), *struct.unpack(f"<{len(padded) // 4}i", padded)]


def source_for(commands: list[Command]) -> str:
    """Sends each command, and prints the reply of those that have one as a line of numbers."""
    lines = ['.include "print.s"', "0x800 2 SETPORT"]
    for operands in commands:
        words = [word for item in operands for word in (packed(item) if isinstance(item, bytes) else [item])]
        lines.append(" ".join(f"{word} 2 OUT" for word in words) + " 2 OUTEND")
        if operands[1:2] == (REPLY,):
            lines.append("@show CALL")
    lines.append("STOP show: 1 INMORE @done FJP 1 IN @print_decimal CALL ' ' @print_char CALL @show UJP")
    lines.append("done: @print_newline CALL JUMP")
    return "\n".join(lines)


def file(*operands: Operand) -> Command:
    return (19, REPLY, *operands)


class ServiceTest(ToolTest):
    errors = ""

    def ask(self, commands: list[Command], *options: Argument) -> list[list[int]]:
        result = self.tool("nopsim", "-i", self.write("my prog.s", source_for(commands)), *options)
        self.errors = result.err
        return [[int(word) for word in line.split()] for line in result.text.splitlines()]


class Facts(ServiceTest):
    def test_arguments_reach_every_processor(self) -> None:
        options = ("--arg", "a b", "--arg=", "--arg", "-x", "--ring", "2", "--boot", "processors")
        self.assertEqual(self.ask([(16, REPLY)], *options), [[4, *packed(b"my prog\0a b\0\0-x\0")]] * 2)

    def test_arguments_have_a_limit(self) -> None:
        self.assertEqual(self.ask([(16, REPLY)], "--arg", "x" * 4087)[0][:2], [2, 4096])
        self.assertIn("4096", self.tool("nopsim", "-i", "my prog.s", "--arg", "x" * 4088, status=2).err)

    def test_the_shape(self) -> None:
        shape: list[Command] = [(17, REPLY)]
        self.assertEqual(self.ask(shape), [[0, 1, 1, 0, 1]])
        self.assertEqual(self.ask(shape, "--torus", "3x2"), [[2, 3, 2, 0, 1]])
        self.assertEqual(self.ask(shape, "--ring", "5"), [[3, 5, 1, 0, 1]])
        self.assertEqual(self.ask(shape, "--topology", ROOT / "tests/faults/header.csv"), [[4, 3, 1, 0, 1]])
        everywhere = self.ask(shape, "--mesh", "1x2", "--boot", "processors")
        self.assertEqual(everywhere, [[1, 1, 2, 0, 2], [1, 1, 2, 1, 2]])

    def test_the_tick_has_64_bits(self) -> None:
        sleep = "NOW 0x7fff0000 ADD WAITTMO\n"
        self.write("x.s", sleep * 5 + source_for([(22, REPLY)]))
        low, high = map(int, self.tool("nopsim", "-i", "x.s").text.split())
        self.assertAlmostEqual(high << 32 | low, 5 * 0x7FFF0000, delta=2000)

    def test_standard_error_comes_in_whole_lines(self) -> None:
        self.ask([(18, b"one "), (18, b"line\nrest")], "--ring", "3", "--boot", "processors")
        self.assertEqual(self.errors, "one line\n" * 3 + "rest" * 3)

    def test_malformed_commands_do_nothing(self) -> None:
        cases: list[tuple[Command, str]] = [
            ((16,), "wrong length"),
            ((18, 5, 0), "wrong length"),
            ((18, 257, 0), "out of range"),
            ((18, *[4] * 300), "wrong length"),
            ((19, 0xC00, 9), "out of range"),
            ((20, b"x" * 65), "wrong length"),
            ((21, 0), "wrong length"),
            ((23,), "no such command"),
        ]
        for operands, reason in cases:
            with self.subTest(operands[:3]):
                self.assertEqual(self.ask([operands, (17, REPLY)]), [[0, 1, 1, 0, 1]])
                self.assertRegex(self.errors, rf"\Anopsim: warning: .*command {operands[0]!r} .*{reason}\n\Z")

    def test_one_main_that_cuts_off_others_draws_a_warning(self) -> None:
        source = ROOT / "tests/faults/hello_rank.c"
        self.assertIn("other copies of main", self.tool("noprun", "-n", 64, source).err)
        self.assertEqual(self.tool("noprun", "--mesh", "8x8", source).err, "")


class Files(ServiceTest):
    def setUp(self) -> None:
        super().setUp()
        self.root = self.write("root/sub/old", "abcdef").parents[1]
        self.secret = self.write("secret", "kept")

    def results(self, *commands: Command) -> list[int]:
        return [reply[0] for reply in self.ask(list(commands), "--dir", "root")]

    def test_reading_writing_and_seeking(self) -> None:
        commands = [file(OPEN, READ | WRITE, b"sub/old"), file(SEEK, 0, -2, 2), file(PUT, 0, b"XYZ")]
        commands += [file(SEEK, 0, 1, 0), file(GET, 0, 999), file(GET, 0, 1), file(CLOSE, 0), file(GET, 0, 1)]
        expected = [[0], [4], [3], [1], packed(b"bcdXYZ"), [0], [0], [-errno.EBADF]]
        self.assertEqual(self.ask(commands, "--dir", "root"), expected)

    def test_modes_renaming_and_temporary_files(self) -> None:
        results = self.results(
            file(OPEN, READ, b"new"),
            file(OPEN, WRITE | CREATE | EXCLUSIVE, b"sub/old"),
            file(OPEN, WRITE | APPEND, b"sub/../sub//old"),
            file(PUT, 0, b"!"),
            file(RENAME, b"sub/old", b"new"),
            file(REMOVE, b"sub"),
            file(TEMPORARY),
            file(OPEN, READ, b"."),
        )
        self.assertEqual(results, [-errno.ENOENT, -errno.EEXIST, 0, 1, 0, 0, 1, -errno.EISDIR])
        self.assertEqual({path.name: path.read_text() for path in self.root.iterdir()}, {"new": "abcdef!"})

    def test_handles_run_out(self) -> None:
        self.assertEqual(self.results(*[file(TEMPORARY)] * 17), [*range(16), -errno.EMFILE])

    def test_no_path_leads_outside(self) -> None:
        links = {"up": "..", "out": "../secret", "absolute": str(self.secret), "dangling": "../made"}
        for name, target in {**links, "inside": "sub/../sub/old", "loop": "loop"}.items():
            os.symlink(target, self.root / name)
        os.mkfifo(self.root / "fifo")
        paths = ["../secret", "sub/../../secret", str(self.secret), "up/secret", "fifo", *links]
        opens = [file(OPEN, WRITE | CREATE | TRUNCATE, path.encode()) for path in paths]
        moves = [file(REMOVE, b"up/secret"), file(RENAME, b"sub/old", b"../x")]
        moves.append(file(RENAME, b"up/secret", b"x"))
        self.assertEqual(self.results(*opens, *moves), [-errno.EACCES] * (len(paths) + len(moves)))
        results = self.results(*(file(OPEN, READ, name) for name in (b"inside", b"loop", b"sub\0/old")))
        self.assertEqual(results, [0, -errno.ELOOP, -errno.EINVAL])
        self.assertEqual(self.secret.read_text(), "kept")
        self.assertEqual(sorted(os.listdir(self.scratch)), ["my prog.s", "root", "secret"])

    def test_a_write_that_fails_is_an_error_for_the_program(self) -> None:
        self.write("x.s", source_for([file(OPEN, WRITE | CREATE, b"big"), *[file(PUT, 0, b"x" * 200)] * 2]))
        done = subprocess.run(
            command("nopsim", "-i", "x.s", "--dir", "root"),
            cwd=self.scratch,
            capture_output=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
        )
        self.assertEqual((done.returncode, done.stdout.split()), (0, [b"0", b"200", b"%d" % -errno.EFBIG]))

    def test_one_warning_says_why_there_are_no_files(self) -> None:
        twice = [file(OPEN, READ, b"sub/old")] * 2
        self.assertEqual(self.ask(twice), [[-errno.ENOENT]] * 2)
        self.assertRegex(self.errors, r"\Anopsim: warning: .*--dir\n\Z")
        replies = self.ask(twice, "--dir", "root", "--ring", "3", "--boot", "processors")
        self.assertEqual(sorted(replies), [[-errno.ENOENT]] * 4 + [[0], [1]])
        self.assertRegex(self.errors, r"\Anopsim: warning: .*processor 1 .*first processor.*\n\Z")
        replies = self.ask([file(CHECK_LINE, 2), file(CHECK_LINE, 3)], "-f", "x")
        self.assertEqual(replies, [[0], [-errno.ENOENT]])
        self.assertIn("--dir absent: No such", self.tool("nopsim", "--dir", "absent", status=2).err)

    def test_every_engine_and_job_count_gives_the_same_ticks(self) -> None:
        commands: list[Command] = [(16, REPLY), (18, b"e\n"), file(OPEN, READ, b"sub/old"), file(GET, 0, 9)]
        commands += [(20, b"phase"), (21,), (22, REPLY)]
        seen = set()
        for way in (("--engine", "step"), ("--engine", "interp"), ("--jobs", "1"), ("--jobs", "3")):
            options = ("--dir", "root", "--mesh", "3x2", "--boot", "processors", "--stats=s.json", *way)
            replies = self.ask(commands, *options)
            seen.add((str(replies), self.errors, json.loads((self.scratch / "s.json").read_text())["ticks"]))
        self.assertEqual(len(seen), 1, seen)
