"""The C library on the simulator, against the host's: each program in tests/c/library must print the same."""

import math
import os
import re
import resource
import subprocess
from fractions import Fraction

from harness import BUILD, ROOT, SANITIZED, Argument, Result, ToolTest, command

PROGRAMS = ROOT / "tests/c/library"
FAULTS = ROOT / "tests/faults"
INPUT = b"12 -5\n 30x abcdefghijk\nsome more text here\n" + b"long " * 100 + b"\nno newline"

# Thousands of operands for each basic operation. NOPSIM_ROUNDING_BLOCKS=3000 tries millions.
ROUNDING_BLOCKS = int(os.environ.get("NOPSIM_ROUNDING_BLOCKS", 2 if SANITIZED else 30))


class LibraryTest(ToolTest):
    def run_both(
        self, name: str, *arguments: Argument, level: str = "-Os"
    ) -> tuple[list[bytes], list[bytes]]:
        """Gives the lines of the guest and of the host, which run in the directories of those names."""
        source, native = PROGRAMS / f"{name}.c", self.scratch / name
        for directory in ("guest", "host"):
            (self.scratch / directory).mkdir(exist_ok=True)
        subprocess.run(
            ["gcc", "-w", source, "-o", native, "-lm", "-latomic"], check=True, capture_output=True
        )
        host = subprocess.run(
            [native, *map(str, arguments)],
            input=INPUT,
            capture_output=True,
            cwd=self.scratch / "host",
            env={"TZ": "UTC"},
        )
        self.assertTrue(host.stdout)
        self.tool("nopcc", "-w", "-fno-builtin", level, source, "-o", "test.nop")
        guest = self.tool(
            "noprun", "--dir", "guest", "test.nop", *arguments, stdin=INPUT, status=host.returncode
        )
        return guest.out.split(b"\n"), host.stdout.split(b"\n")

    def check_equal(self, name: str, *arguments: Argument, level: str = "-Os") -> None:
        with self.subTest(name, level=level):
            guest, host = self.run_both(name, *arguments, level=level)
            for guest_line, host_line in zip(guest, host):
                self.assertEqual(guest_line, host_line)
            self.assertEqual(len(guest), len(host))

    def test_output_equals_the_hosts(self) -> None:
        for name in ["arithmetic", "numbers", "printf", "scanf", "stdlib", "streams", "strings"]:
            self.check_equal(name)

    def test_further_headers_equal_the_hosts(self) -> None:
        for name in ["builtins", "calendar", "exact", "posix", "wide"]:
            self.check_equal(name)

    def test_files_behave_as_on_the_host(self) -> None:
        self.check_equal("files")
        guest, host = (
            {f.name: f.read_bytes() for f in (self.scratch / d).iterdir()} for d in ("guest", "host")
        )
        self.assertEqual(guest, host)

    def test_the_quick_and_the_small_routines_equal_the_hosts(self) -> None:
        for level, share in (("-Os", 1), ("-Oz", 10)):
            self.check_equal("rounding", ROUNDING_BLOCKS // share + 1, level=level)
            self.check_equal("blocks", level=level)

    def test_math_is_within_three_units_in_the_last_place(self) -> None:
        guest, host = self.run_both("math", 10 if SANITIZED else 100)
        self.assertEqual(len(guest), len(host))
        for guest_line, host_line in zip(guest[:-1], host):
            (call, text, errno), (_, host_text, host_errno) = (
                guest_line.decode().split(),
                host_line.decode().split(),
            )
            got, wanted = float.fromhex(text), float.fromhex(host_text)
            self.assertEqual(errno, host_errno, call)
            if call == "exact" or wanted == 0 or not math.isfinite(wanted):
                self.assertEqual(got.hex(), wanted.hex(), call)
            else:
                self.assertLessEqual(abs(got - wanted), units_allowed(call) * math.ulp(wanted), call)

    def test_long_double_equals_the_hosts_binary128(self) -> None:
        guest, host = self.run_both("quad", 0 if SANITIZED else 4)
        self.assertEqual(len(guest), len(host))
        for guest_line, host_line in zip(guest, host):
            if guest_line != host_line:
                (name, got), (_, wanted) = guest_line.decode().split(), host_line.decode().split()
                self.assertNotEqual(name, "exact", (got, wanted))
                units = abs(from_hex(got) / from_hex(wanted) - 1) * 2**112
                self.assertLess(units, 8, (name, got, wanted))


def from_hex(text: str) -> Fraction:
    digits, power = text.split("p")
    whole, _, fraction = digits.partition(".")
    return int(whole + fraction, 16) * Fraction(2) ** (int(power) - 4 * len(fraction))


def units_allowed(call: str) -> int:
    """How far a result may be from glibc's. Most of that is glibc's own error."""
    name = call.partition("(")[0]
    return (
        8
        if "gamma" in name
        else 1
        if name in "exp exp2 log log2 pow sin cos asin acos atan atan2".split()
        else 3
    )


class ProgramTest(ToolTest):
    def build(self, body: str, *options: str) -> int:
        """Compiles test.nop from the body of main, and returns its size."""
        headers = "".join(f"#include <{name}.h>\n" for name in "assert stdio stdlib time unistd".split())
        self.tool("nopcc", *options, self.write("test.c", f"{headers}int main(void) {{\n{body}\n}}\n"))
        return (self.scratch / "test.nop").stat().st_size

    def run_source(self, text: str, *options: Argument, status: int = 0) -> Result:
        return self.tool("noprun", *options, self.write("test.c", text), status=status)

    def test_only_what_is_used_is_linked(self) -> None:
        self.assertLess(self.build('puts("hello, world");'), 2 * 1024)
        self.assertLess(self.build('printf("hello, %d\\n", 42);'), 5 * 1024)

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

    def test_known_faults(self) -> None:
        wanted = {"clock": "100\n", "count": "ab\n2\n", "wide": "abc\n", "epsilon": "1 1\n", "errno": "1\n"}
        for name, text in wanted.items():
            self.assertEqual(self.tool("noprun", FAULTS / f"{name}.c").text, text, name)
        self.tool("noprun", "-O2", "-ffast-math", FAULTS / "powi.c")

    def test_the_services(self) -> None:
        result = self.tool(
            "noprun", "--torus", "3x2", "-n", 6, PROGRAMS / "services.c", "one", "", "thr\u00e4e"
        )
        self.assertCountEqual(result.err.splitlines(), [f"nop{i} is 2 of 3x2, with 6" for i in range(6)])
        self.assertEqual(result.text, "services|one||thr\u00e4e|\n100 s, 100000 ms, 100 s\n")

    def test_scanf_does_not_match_what_only_begins_like_a_number(self) -> None:
        self.build(
            """float x; int n, used; char text[9];
            printf("%d %d ", sscanf("100ergs", "%f", &x), sscanf("0xg", "%x", &n));
            printf("%d %d ", sscanf("ab", "%3c", text), sscanf("1", "%*d%d", &n));
            n = sscanf("nan(a_1)x", "%f%n", &x, &used);
            printf("%d %d", n, used);"""
        )
        self.assertEqual(self.tool("noprun", "test.nop").text, "0 0 0 0 1 8")

    def test_a_write_that_fails_is_seen_whoever_flushes_it(self) -> None:
        self.build(
            """FILE *file = fopen("out", "w");
            fputs("more than there is room for", file);
            puts("another stream");
            return ferror(file) && fflush(file) == EOF && fputc('x', file) == EOF && fclose(file) == EOF;"""
        )
        done = subprocess.run(
            command("noprun", "--engine", "interp", "--dir", ".", "test.nop"),
            capture_output=True,
            cwd=self.scratch,
            restore_signals=False,  # Python ignores SIGXFSZ
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)),
        )
        self.assertEqual((done.returncode, done.stdout), (1, b"another stream\n"), done.stderr)

    def test_files_of_the_operating_system_can_be_positioned(self) -> None:
        numbers = self.write("numbers", "".join(f"{n:03}\n" for n in range(300)))
        self.tool("nopdisk", "add", "disk.img", PROGRAMS / "seek.c", numbers)
        boot = BUILD / "system/boot.nop"
        result = self.tool("nopsim", "-i", boot, "-f", "disk.img", stdin=b"seek numbers; echo status $?\n")
        self.assertIn("299 150 152 611\nstatus 0\n", result.text)

    def test_files_that_are_not_there_draw_a_warning(self) -> None:
        self.build('if (!fopen("data", "r")) perror("data");\nreturn !fopen("/dev/line2", "w");')
        result = self.tool("noprun", "test.nop")
        self.assertIn("data: No such file or directory\n", result.err)
        self.assertRegex(result.err, r"(?s)warning.*--dir.*warning.*line 2")

    def test_the_double_nearest_to_a_multiple_of_a_right_angle(self) -> None:
        source = "#include <math.h>\nvolatile double x = 0x1.6ac5b262ca1ffp+849;\n"
        self.run_source(source + "int main(void) { return cos(x) != -4.6871659242546276e-19; }\n")

    def test_a_signal_without_a_handler_ends_the_run(self) -> None:
        self.run_source("#include <signal.h>\nint main(void) { raise(SIGTERM); }\n", status=143)

    def test_what_is_missing_does_not_build(self) -> None:
        for text in ("#include <threads.h>", '#include <wchar.h>\nint main(void) { wprintf(L""); }'):
            self.assertIn("NOP", self.tool("nopcc", self.write("test.c", text), status=1).err)

    def test_every_header_stands_alone_in_old_and_strict_c(self) -> None:
        include = ROOT / "runtime/include"
        names = [path.relative_to(include) for path in include.rglob("*.h") if path.name != "threads.h"]
        sources = [self.write(f"{i}.c", f"#include <{name}>\nint x;\n") for i, name in enumerate(names)]
        clang = ["clang", "--target=wasm32", "-nostdlibinc", "-isystem", str(include), "-fsyntax-only"]
        subprocess.run([*clang, "-std=c89", "-pedantic-errors", *map(str, sources)], check=True)


class MemoryErrorTest(ToolTest):
    """Each case in tests/c/library/mistakes.c makes the mistake that its comment names."""

    def test_each_mistake_is_named_with_its_line(self) -> None:
        source = PROGRAMS / "mistakes.c"
        self.tool("nopcc", "-g", "-w", "-fsanitize=undefined,heap", source, "-o", "test.nop")
        self.assertEqual(self.tool("noprun", "test.nop", 0).text, "sound\n")
        lines = source.read_text().splitlines()
        cases = [
            (i, found)
            for i, line in enumerate(lines, 1)
            if (found := re.search(r"case (\d+):.*// (.*)", line))
        ]
        self.assertGreater(len(cases), 10)
        for number, case in cases:
            with self.subTest(case[2]):
                report = self.tool("noprun", "test.nop", case[1], status=70).err
                self.assertIn(case[2].removesuffix(", at exit"), report)
                if not case[2].endswith("at exit"):
                    self.assertIn(f"mistakes.c:{number}", report)

    def test_the_manual_shows_what_happens(self) -> None:
        page = (ROOT / "docs/memory-errors.md").read_text()
        transcripts = re.findall(r"\$ build/noprun (\S+) (\S+)\n(.*?)```", page, re.DOTALL)
        self.assertEqual(len(transcripts), 2)
        for option, source, shown in transcripts:
            report = self.tool("noprun", option, ROOT / source, status=70).err.replace(f"{ROOT}/", "")
            self.assertRegex(report, ".*".join(map(re.escape, shown.split("..."))))

    def test_the_stack_protector(self) -> None:
        text = "#include <string.h>\nvolatile int n = 32;\n"
        text += "int main(void) { char a[16]; return !strlen(memset(a, 0, n)); }"
        result = self.tool("noprun", "-O0", "-fstack-protector-all", self.write("test.c", text), status=70)
        self.assertIn("stack smashing", result.err)
