"""nopcc as a program: its options, its errors, and how the programs that it makes fail."""

import os
import re
import shutil
import signal
import subprocess
from typing import Optional
from unittest import mock

from harness import BUILD, ROOT, Argument, Result, ToolTest

HELLO = '#include <stdio.h>\nint main(void) { puts("hello"); }\n'
HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n#include <nop/intrinsics.h>\n"


class CompilerTest(ToolTest):
    def run_program(self, source: str, *flags: Argument, status: int = 0) -> Result:
        self.tool("nopcc", *flags, self.write("test.c", HEADERS + source).name)
        return self.tool("nopsim", "-i", "test.nop", status=status)

    def refusal(self, *arguments: Argument, status: int = 1) -> str:
        return self.tool("nopcc", *arguments, status=status).err


class OptionTest(CompilerTest):
    def test_sources_objects_and_preprocessor_options(self) -> None:
        self.write("inc dir/half.h", "int half(int);\n")
        self.write("half.c", '#include "half.h"\nint half(int n) { return n / 2; }\n')
        self.write("main.c", '#include "half.h"\nint main(void) { return half(N) + __NOP__; }\n')
        self.tool("nopcc", "-c", "-MMD", "-Iinc dir", "-std=c99", "-Wall", "-Werror", "half.c")
        self.assertRegex((self.scratch / "half.d").read_text(), r"^half\.o: half\.c .*half\.h")
        self.tool("nopcc", "main.c", "half.o", "-I", "inc dir", "-D", "N=-20", "-lm", "-o", "both.nop")
        self.tool("nopsim", "-i", "both.nop", status=247)
        self.assertIn("half(7) + 1", self.tool("nopcc", "-E", "-DN=7", "-Iinc dir", "main.c").text)

    def test_assembly_gives_the_same_image_and_lines_change_no_code(self) -> None:
        source = ROOT / "tests/c/language/control.c"
        self.tool("nopcc", source)
        self.tool("nopcc", "-g", "-S", source)
        self.tool("nopas", "control.s", "-o", "assembled.nop")
        compiled, assembled = ((self.scratch / n).read_bytes() for n in ["control.nop", "assembled.nop"])
        self.assertEqual(assembled, compiled)
        self.assertIn("\nackermann:\n", (self.scratch / "control.s").read_text())

    def test_sources_as_people_save_them(self) -> None:
        text = '#include "n.h"\r\n#include <stdio.h>\r\nint main(void) { printf("é%d %s", N, __FILE__); }'
        self.write("d/n.h", "#define N 3\n")
        for encoding in ["utf-8-sig", "utf-16", "latin-1"]:
            self.write("d/A.C", text.encode(encoding))
            self.tool("nopcc", "d/A.C")
            expected = "é3 d/A.C".encode("latin-1" if encoding == "latin-1" else "utf-8")
            self.assertEqual(self.tool("nopsim", "-i", "A.nop").out, expected, encoding)

    def test_standard_input_and_output(self) -> None:
        self.write("piped.nop", self.tool("nopcc", "-", "-o", "-", stdin=HELLO.encode()).out)
        self.assertEqual(self.tool("nopsim", "-i", "piped.nop").text, "hello\n")

    def test_it_runs_from_a_path_with_spaces_and_leaves_nothing_behind(self) -> None:
        prefix, temporary = self.scratch / "some where", self.scratch / "tem porary"
        shutil.copytree(BUILD / "share/nopsim/c", prefix / "share/nopsim/c")
        temporary.mkdir()
        (prefix / "bin").mkdir()
        shutil.copy(BUILD / "nopcc", prefix / "bin")
        command = [prefix / "bin/nopcc", self.write("my hello.c", HELLO)]
        subprocess.run(command, cwd=self.scratch, env={**os.environ, "TMPDIR": str(temporary)}, check=True)
        self.assertEqual(self.tool("nopsim", "-i", "my hello.nop").text, "hello\n")
        self.assertEqual(list(temporary.iterdir()), [])

    def test_an_interruption_leaves_nothing_behind(self) -> None:
        os.mkfifo(self.scratch / "slow.c")
        environment = {**os.environ, "TMPDIR": str(self.scratch)}
        with subprocess.Popen([BUILD / "nopcc", "slow.c"], cwd=self.scratch, env=environment) as compiler:
            with open(self.scratch / "slow.c", "w"):  # returns once nopcc reads it
                self.assertEqual(len(list(self.scratch.glob("nopcc-*"))), 1)
                compiler.terminate()
                self.assertEqual(compiler.wait(), -signal.SIGTERM)
        self.assertEqual(list(self.scratch.glob("nopcc-*")), [])

    def test_a_program_may_replace_library_functions(self) -> None:
        source = "int atoi(const char *s) { return 40; }"
        source += 'int main(void) { return atoi("") + strtol("2", 0, 10); }'
        self.run_program(source, "-fno-builtin", status=42)

    def test_the_heap_leaves_the_stack_its_size(self) -> None:
        source = 'int main(void) { printf("%u", __nop_heap_room()); }'
        rooms = [int(self.run_program(source, f"--stack-size={size}").text) for size in ["8K", "20480"]]
        self.assertAlmostEqual(rooms[0] - rooms[1], 12 * 1024, delta=8)


class RefusalTest(CompilerTest):
    def test_bad_command_lines(self) -> None:
        self.write("a.c", HELLO)
        cases: list[tuple[list[str], int, str]] = [
            ([], 2, "no input files"),
            (["a.c", "--frob"], 2, "unknown option '--frob'"),
            (["a.c", "-o"], 2, "-o needs a value"),
            (["a.c", "--stack-size=1M"], 2, "--stack-size takes"),
            (["-c", "a.c", "a.c", "-o", "a.o"], 2, "one input only"),
            (["b.c"], 1, "b.c: "),
            (["a.txt"], 1, "must end in .c"),
            (["a.c", "-o", "a.c"], 1, "would overwrite an input"),
            (["a.c", "-o", "none/a.nop"], 1, "cannot write"),
            ([self.write("host.o", b"\x7fELF").name], 1, "not an object file"),
        ]
        for arguments, status, message in cases:
            self.assertIn(message, self.refusal(*arguments, status=status))
        self.assertEqual((self.scratch / "a.c").read_text(), HELLO)

    def test_errors_name_the_source_and_keep_the_old_output(self) -> None:
        old = self.write("a.nop", "old")
        for source, message in [
            ("int main(void) {\n return x; }", "a.c:2:9: error"),
            ("int f(void); int main(void) { return f(); }", "a.c: undefined symbol: f"),
            ("int x;", "no function 'int main(void)'"),
        ]:
            self.assertIn(message, self.refusal(self.write("a.c", source).name))
        self.assertEqual(old.read_text(), "old")

    def test_a_missing_tool_is_named_with_its_package(self) -> None:
        source, clang = self.write("a.c", HELLO), shutil.which(os.environ.get("NOPCC_CLANG", "clang")) or ""
        with mock.patch.dict(os.environ, PATH=str(self.scratch), NOPCC_CLANG="", NOPCC_WASM_LD=""):
            self.assertRegex(self.refusal(source), "cannot run clang.*apt install clang")
            with mock.patch.dict(os.environ, NOPCC_CLANG=clang):
                self.assertRegex(self.refusal(source), "cannot run wasm-ld.*apt install lld")

    def test_a_program_that_does_not_fit_says_by_how_much(self) -> None:
        source = self.write("a.c", "char big[N]; int main(int n, char **v) { return big[n]++; }")
        message = self.refusal("-Oz", "-DN=70000", source)
        self.assertRegex(message, r"largest functions:\n(.*\n)* +\d+  main\n")
        self.assertIn("largest data:\n    70000  big\n", message)
        excess = int(re.findall(r"(\d+) more than", message)[0])
        self.tool("nopcc", "-Oz", f"-DN={70000 - excess - 16}", source)
        self.tool("nopsim", "-i", "a.nop")
        self.refusal("-Oz", f"-DN={70000 - excess + 32}", source)

    def test_data_is_listed_even_if_all_of_it_starts_as_zero(self) -> None:
        source = self.write("a.c", "volatile int big[1000000]; int main(void) { return big[7]; }")
        self.assertIn("largest data:\n  4000000  big\n", self.refusal(source))


class FaultTest(CompilerTest):
    def check_fault(self, body: str, message: str, cause: Optional[int] = None) -> None:
        """The body is line 6 of a function that gets 0."""
        source = "struct pair { int a, b; };\n"
        source += f"__attribute__((noinline)) int culprit(int n) {{\n{body}\n}}\n"
        source += "int main(void) { volatile int zero = 0; return culprit(zero); }\n"
        with self.subTest(body):
            report = self.run_program(source, "-g", "-w", status=70).err
            self.assertRegex(report, rf"{message}.* at culprit\S* \(test\.c:{5 if cause == 3 else 6},")
            if cause:
                self.assertIn(f"cause {cause}:", report)

    def test_faults_name_cause_function_and_line(self) -> None:
        self.check_fault("volatile int a[9] = {n}; return culprit(n + 1) + a[n % 9];", "too deep", 3)
        self.check_fault("return ((int (*)(void))n)();", "bad function pointer")
        self.check_fault("return ((int (*)(void))(n + 9999))();", "bad function pointer")
        self.check_fault("int (*volatile f)() = (int (*)())culprit; return f(1, 2);", "bad function pointer")
        self.check_fault("return ((struct pair *)n)->b;", "bad pointer")
        self.check_fault("return *(char *)n = 1;", "bad pointer")
        self.check_fault("return *(int *)0 = 1;", "bad pointer")
        self.check_fault("return *(int *)(n ^ 201);", "bad pointer")
        self.check_fault("return *(int *)(n ^ 1 << 20);", "bad pointer")
        self.check_fault("return 1 / n;", "division by zero")
        self.check_fault("return 5ll % n;", "division by zero")
        self.check_fault("abort();", r"abort\(\) was called")
        self.check_fault('__nop_fail("no \\"way\\"");', 'no "way"')
        self.check_fault("__builtin_trap();", "never be reached")

    def test_a_variable_length_array_cannot_overrun_the_data(self) -> None:
        source = "int main(void) { volatile int n = N; volatile int a[n]; a[0] = a[n - 1] = 7; return a[0]; }"
        self.run_program(source, "-DN=5000", status=7)
        report = self.run_program(source, "-DN=20000", status=70).err
        self.assertIn("no room for this variable-length array", report)

    def test_the_stack_stops_short_of_the_heap(self) -> None:
        """With the heap full, each call checks the heap's last word, until the stack overflows."""
        source = """volatile int *last;
            int deeper(int n) {
                volatile int a[5] = {1, 2, 3, 4, 5};
                if (*last != 77) exit(1);
                return deeper(n + 1) + a[n & 3];
            }
            int main(void) {
                unsigned room = __nop_heap_room() - 64;
                if (__nop_heap_grow(room + 128)) return 2;
                last = (int *)((char *)__nop_heap_grow(room) + room) - 1;
                *last = 77;
                return deeper(0);
            }"""
        self.assertIn("cause 3: stack overflow", self.run_program(source, "-w", status=70).err)


class StartTest(CompilerTest):
    def test_an_image_runs_wherever_it_is_put(self) -> None:
        self.tool("nopcc", ROOT / "tests/c/start/relocate.c")
        self.assertEqual(
            self.tool("nopsim", "-i", "relocate.nop").text.splitlines(),
            [
                "thread 0 booted 1 moved 0 data 5 0 picks 76 magic 1 heap 1",
                "thread 1 booted 0 moved 0 data 5 0 picks 76 magic 1 heap 0",
                "cause 0",
                "thread 1 booted 0 moved 1 data 5 0 picks 76 magic 1 heap 1",
                "cause 0",
                "cause 5",
                "cause 5",
            ],
        )

    def test_a_wait_tells_the_port_and_kind_of_its_event(self) -> None:
        source = """int main(void) {
            __nop_setport(__nop_port(7), 3);
            __nop_evin(7), __nop_evend(7);
            printf("%d ", __nop_waittmo(__nop_now() + 100));
            __nop_out(5, 3), __nop_outend(3);
            printf("%d ", __nop_wait());
            __nop_in(7);
            printf("%d ", __nop_waittmo(__nop_now() + 100));
            __nop_evclear(), __nop_evout(31);
            printf("%d", __nop_wait());
        }"""
        self.assertEqual(self.run_program(source).text, "-1 7 39 95")
