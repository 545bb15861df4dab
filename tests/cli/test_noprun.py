"""noprun's command line."""

import os
import subprocess

from harness import ROOT, ToolTest, command

SHOW = r"""
#include <nop.h>
#include <stdio.h>
int main(int count, char **words) {
    nop_shape shape = nop_query_shape();
    if (shape.index) nop_stop();
    printf("%d %dx%d %d", shape.kind, shape.width, shape.height, shape.booted);
    while (count--) printf(" [%s]", *words++);
    puts("");
    nop_stop();
}
"""


class Noprun(ToolTest):
    def test_ranks_lie_on_the_squarest_mesh_or_the_given_network(self) -> None:
        self.tool("nopcc", self.write("show.c", SHOW), "-o", "show.nop")
        for options, shape in [
            ("", "0 1x1 1"),
            ("-n 1", "1 1x1 1"),
            ("-n7", "1 1x7 7"),
            ("-np 72", "1 8x9 72"),
            ("--ranks=6 --torus 3x2", "2 3x2 6"),
            ("--ring 4 -n 4", "3 4x1 4"),
            ("--mesh 2x2", "1 2x2 1"),
        ]:
            self.assertEqual(self.tool("noprun", *options.split(), "show.nop").text, f"{shape} [show]\n")

    def test_words_after_the_program_are_its_own(self) -> None:
        result = self.tool("noprun", self.write("a b.c", SHOW), "--", "x.c", "-n", "", "$(x) y", "--help")
        self.assertEqual(result.text, "0 1x1 1 [a b] [x.c] [-n] [] [$(x) y] [--help]\n")

    def test_compiler_options_and_several_sources(self) -> None:
        self.write("main.c", "#include <f.h>\nint main(int count, char **words) { return f() + count + A; }")
        self.write("headers/f.h", "int f(void);")
        self.write("f.c", "int f(void) { return B; }")
        options = ("-O2", "-I", "headers", "-DA=10", "--cc", "-DB=30", "-fwrapv", "-lm", "-std=c11", "-w")
        environment = {**os.environ, "TMPDIR": str(self.scratch / "headers")}
        words = command("noprun", *options, "main.c", "f.c", "one")
        self.assertEqual(subprocess.run(words, cwd=self.scratch, env=environment).returncode, 42)
        left = sorted(path.name for path in self.scratch.rglob("*"))
        self.assertEqual(left, ["f.c", "f.h", "headers", "main.c"])

    def test_assembly_by_any_of_its_suffixes(self) -> None:
        for name in ("x.s", "X.ASM", "y.Asm"):
            source = self.write(name, (ROOT / "examples/hello.s").read_bytes())
            self.assertEqual(self.tool("noprun", source).text, "Hello, NOP\n")

    def test_mistakes(self) -> None:
        self.write("bad.c", "int main(void) { return x; }")
        self.write("good.c", "int main(void) {}")
        for words, message in [
            ("", "no program given"),
            ("-n 0 x.s", "-n 0: expected a number"),
            ("-n 5 --mesh 2x2 x.s", "the network has 4"),
            ("-n 2 --boot first x.s", "leave out --boot"),
            ("-O2 x.s", "not a C source"),
            ("bad.c", "bad.c:1"),
            ("absent.c", "absent.c"),
            ("--report good.c good.c", "is an input"),
        ]:
            self.assertIn(message, self.tool("noprun", *words.split(), status=2).err)
