"""The C library on the simulator, against the host's: each program in tests/c/library must print the same."""

import math
import subprocess

from harness import ROOT, ToolTest

PROGRAMS = ROOT / "tests/c/library"
INPUT = b"12 -5\n 30x abcdefghijk\nsome more text here\n" + b"long " * 100 + b"\nno newline"


class LibraryTest(ToolTest):
    def run_both(self, name: str) -> tuple[list[bytes], list[bytes]]:
        source, native = PROGRAMS / f"{name}.c", self.scratch / name
        subprocess.run(["gcc", "-w", source, "-o", native, "-lm"], check=True)
        host = subprocess.run([native], input=INPUT, capture_output=True, cwd=self.scratch)
        self.assertTrue(host.stdout)
        self.tool("nopcc", "-w", "-fno-builtin", source, "-o", "test.nop")
        guest = self.tool("nopsim", "--dir", ".", "-i", "test.nop", stdin=INPUT, status=host.returncode)
        return guest.out.split(b"\n"), host.stdout.split(b"\n")

    def test_output_equals_the_hosts(self) -> None:
        for name in ["arithmetic", "numbers", "printf", "scanf", "stdlib", "streams", "strings"]:
            with self.subTest(name):
                guest, host = self.run_both(name)
                for guest_line, host_line in zip(guest, host):
                    self.assertEqual(guest_line, host_line)
                self.assertEqual(len(guest), len(host))

    def test_math_is_within_three_units_in_the_last_place(self) -> None:
        guest, host = self.run_both("math")
        self.assertEqual(len(guest), len(host))
        for guest_line, host_line in zip(guest[:-1], host):
            call, text = guest_line.decode().split()
            got, wanted = float.fromhex(text), float.fromhex(host_line.decode().split()[1])
            if call == "exact" or wanted == 0 or not math.isfinite(wanted):
                self.assertEqual(got.hex(), wanted.hex(), call)
            else:
                self.assertLessEqual(abs(got - wanted), 3 * math.ulp(wanted), call)


class ProgramTest(ToolTest):
    def build(self, body: str) -> int:
        """Compiles test.nop from the body of main, and returns its size."""
        headers = "".join(f"#include <{name}.h>\n" for name in "assert stdio stdlib time unistd".split())
        self.tool("nopcc", self.write("test.c", f"{headers}int main(void) {{\n{body}\n}}\n"))
        return (self.scratch / "test.nop").stat().st_size

    def test_only_what_is_used_is_linked(self) -> None:
        self.assertLess(self.build('puts("hello, world");'), 2 * 1024)
        self.assertLess(self.build('printf("hello, %d\\n", 42);'), 8 * 1024)

    def test_main_may_return_nothing(self) -> None:
        self.tool("nopcc", "-w", self.write("old.c", '#include <stdio.h>\nvoid main() { puts("old"); }\n'))
        self.assertEqual(self.tool("nopsim", "-i", "old.nop").text, "old\n")

    def test_files_are_peripheral_lines(self) -> None:
        self.build(
            """FILE *in = fopen("/dev/line2", "r"), *out = fopen("/dev/line3", "w");
            for (int n; fscanf(in, "%d", &n) == 1;) fprintf(out, "%d,", 2 * n);
            if (!fopen("/dev/line8", "r")) perror("line8");"""
        )
        result = self.tool("nopsim", "-i", "test.nop", "-f", self.write("in", "1 2\n30"), "-f", "out")
        self.assertEqual((self.scratch / "out").read_text(), "2,4,60,")
        self.assertEqual(result.err, "line8: No such file or directory\n")

    def test_a_prompt_is_written_before_the_wait(self) -> None:
        self.build('fputs("name? ", stdout); getchar(); _Exit(0);')
        self.assertEqual(self.tool("nopsim", "-i", "test.nop", stdin=b"x").text, "name? ")

    def test_a_failed_assertion_says_where(self) -> None:
        self.build("assert(getchar() == 'x');")
        result = self.tool("nopsim", "-i", "test.nop", status=70)
        self.assertRegex(result.err, r"test\.c:7: main: assertion failed: getchar\(\) == 'x'\n")
        self.assertIn("an assertion failed", result.err)

    def test_freeing_twice_is_caught(self) -> None:
        self.build("void *volatile block = malloc(8); free(block); free(block);")
        self.assertIn("not allocated", self.tool("nopsim", "-i", "test.nop", status=70).err)

    def test_time_runs_past_32_bits(self) -> None:
        self.build("sleep(100); return (int)time(NULL);")
        self.tool("nopsim", "-i", "test.nop", status=100)
