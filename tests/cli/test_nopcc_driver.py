"""nopcc on sources and command lines as they come from elsewhere: encodings, old C, makefiles' habits."""

import subprocess

from harness import BUILD, ROOT
from test_nopcc import HELLO, CompilerTest

FAULTS = ROOT / "tests/faults"


class EncodingTest(CompilerTest):
    def test_latin1_stays_as_saved_in_sources_and_headers(self) -> None:
        self.write("n.h", '#define NAME "\xe4"\n'.encode("latin-1"))
        source = '#include "n.h"\n#include <stdio.h>\nint main(void) { printf("\xf6%c" NAME, \'\xfc\'); }'
        self.assertEqual(self.tool("nopcc", "-Werror", self.write("a.c", source.encode("latin-1"))).err, "")
        self.assertEqual(self.tool("nopsim", "-i", "a.nop").out, b"\xf6\xfc\xe4")

    def test_wide_headers_work_and_no_output_names_a_copy(self) -> None:
        inner = '#define WORD "\xe9"\r\nstatic const char *where = __FILE__;'
        self.write("inc/inner.h", inner.encode("utf-16-le"))
        self.write("inc/outer.h", '#include "inner.h"\r\n'.encode("utf-16"))
        source = '#include <outer.h>\n#include <stdio.h>\nint main(void) { printf(WORD " %s", where); }'
        self.write("a.c", source.encode("utf-16"))
        self.assertEqual(self.tool("nopcc", "-g", "-MMD", "-Iinc", "-c", "a.c").err, "")
        self.tool("nopcc", "a.o")
        self.assertEqual(self.tool("nopsim", "-i", "a.nop").text, "\xe9 inc/inner.h")
        self.assertEqual((self.scratch / "a.d").read_text(), "a.o: a.c inc/outer.h inc/inner.h\n")
        outputs = [(self.scratch / name).read_bytes() for name in ["a.o", "a.sym"]]
        for output in [*outputs, self.tool("nopcc", "-E", "-Iinc", "a.c").out]:
            self.assertNotIn(b"nopcc-", output)

    def test_piped_sources_have_no_temporary_name(self) -> None:
        result = self.tool("nopcc", "-E", "-", stdin="int x = __LINE__;".encode("utf-16"))
        self.assertIn("int x = 1;", result.text)
        self.assertNotIn("nopcc-", result.text)


class OldCTest(CompilerTest):
    def test_every_form_of_main(self) -> None:
        for source, status in [
            ("int main(argc, argv) int argc; char **argv; { return 10 * argc + !argv[1]; }", 11),
            ("int main(int argc, char **argv, char **environment) { return 5 + !*environment; }", 6),
            ("void main(int argc, char **argv) { if (argc != 1) exit(9); }", 0),
            ("void main() { exit(3); }", 3),
        ]:
            with self.subTest(source):
                self.run_program(source, "-w", "-std=gnu89", status=status)

    def test_undeclared_functions_work_where_their_arguments_fit(self) -> None:
        self.tool("nopcc", "-std=gnu89", FAULTS / "undeclared.c")
        self.assertEqual(self.tool("nopsim", "-i", "undeclared.nop").text, "ok\n")
        self.write("first.c", "long long wide(int n) { return n + (1ll << 40); }")
        self.write("real.c", "double real(double x) { return x; }")
        source = "int main(void) { return wide(7, 8); }"
        self.run_program(source, "-std=gnu89", "first.c", "-o", "test.nop", status=7)
        self.write("b.c", "int main(void) {\n return real(1); }")
        self.assertIn(
            "b.c:2: main calls int real(int), but that is defined as double real(double)",
            self.refusal("-g", "-std=gnu89", "b.c", "real.c"),
        )

    def test_the_linker_speaks_of_c(self) -> None:
        self.write("a.c", HELLO)
        self.write("b.c", "int puts = 1; int main(void) { return 0; }")
        message = self.refusal("-w", "a.c", "b.c")
        self.assertIn("main is defined twice, in a.c and in b.c", message)
        self.assertIn("puts is a function in one file and a variable in another", message)
        self.assertNotIn("wasm", message)


class UnneededVariableTest(CompilerTest):
    """Variables are kept for the debugger's sake, which must never cost a program its build."""

    def test_they_may_refer_to_what_nothing_defines(self) -> None:
        source = """int missing(void), (*hook)(void) = missing;
            static int (*const hooks[])(void) = {missing, missing};
            static int is_on(void) { return 0; }
            int main(int count, char **words) { return is_on() ? hooks[count]() : 7; }"""
        self.run_program(source, status=7)

    def test_they_may_hold_labels(self) -> None:
        source = """int main(int count, char **words) {
                static const void *labels[] = {&&first, &&second};
                goto *labels[1];
            first: puts("first");
            second: return 7;
            }"""
        self.run_program(source, status=7)

    def test_they_give_up_their_room(self) -> None:
        source = """int a[250], b[250], c[250], d[250]; volatile char room[62500];
            int main(void) { return room[62499] + 7; }"""
        self.run_program(source, status=7)


class HabitTest(CompilerTest):
    def test_usual_options(self) -> None:
        self.write("hello.txt", HELLO)
        habits = "-pthread -fPIC -flto -fcommon -march=native -Wl,--as-needed -lmpi -lm -lpthread -s -x c"
        self.tool("nopcc", *habits.split(), "hello.txt")
        self.assertEqual(self.tool("nopsim", "-i", "hello.nop").text, "hello\n")
        self.assertIn("takes no options", self.refusal("hello.txt", "-Wl,-Tscript", status=2))

    def test_formats_beyond_iso_c_draw_a_warning(self) -> None:
        self.write("a.c", HELLO.replace('puts("hello")', 'printf("%1$d", 1)'))
        self.assertIn("warning: positional arguments", self.tool("nopcc", "-Werror", "a.c").err)

    def test_syntax_only_writes_nothing(self) -> None:
        self.write("a.c", HELLO)
        self.write("b.c", "int x = y;")
        self.assertEqual(self.tool("nopcc", "-fsyntax-only", "a.c").out, b"")
        self.assertIn("b.c:1:9: error", self.refusal("-fsyntax-only", "a.c", "b.c"))
        self.assertEqual(sorted(path.name for path in self.scratch.iterdir()), ["a.c", "b.c"])

    def test_output_that_cannot_be_written_is_a_failure(self) -> None:
        for arguments in [["--help"], ["--version"], ["-E", str(self.write("a.c", HELLO))]]:
            with open("/dev/full", "w") as full:
                done = subprocess.run([BUILD / "nopcc", *arguments], stdout=full, stderr=subprocess.PIPE)
            self.assertEqual(done.returncode, 1)
            self.assertIn(b"No space left", done.stderr)
