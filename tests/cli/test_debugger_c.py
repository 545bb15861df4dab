"""The debugger's commands on C and MPI programs. test_debug_info.py compares the values with gdb's."""

import re
from pathlib import Path

from harness import ROOT, Argument
from test_debugger import DebuggerTest, Session

FAULTS = ROOT / "tests/faults"

LIST = """\
#include <stdio.h>
#include <string.h>
struct node { int value; struct node *next; };
struct node third = {30}, second = {20, &third}, first = {10, &second};
char name[8] = "\\033[2J"; /* \033[2J */
double mean;
static int sum(struct node *node, int depth) {
    if (!node) return 0;
    int rest = sum(node->next, depth + 1);
    return node->value + rest;
}
int main(void) {
    int total = 0;
    for (int i = 0; i < 3; i++)
        total += sum(&first, 0);
    mean = total / 7.0;
    strcpy(name + 5, total ? "ab" : "c");
    printf("%d\\n", total);
    return 0;
}
"""

INLINED = """\
volatile int in = 5, out;
static inline int twice(int x) {
    out = x;
    return 2 * in;
}
static inline int outer(int y) {
    int z = twice(y);
    out = z;
    return z + 1;
}
int main(void) {
    out = 1;
    out = outer(in);
    out = twice(7);
    return 0;
}
"""

LONG = """\
#include <setjmp.h>
#include <stdio.h>
unsigned seed = 1, rare;
jmp_buf back;
static unsigned stir(int depth) {
    for (int i = 0; i < 40; i++) seed = seed * 1664525 + 1013904223;
    if (seed >> 26 == 0) rare++;
    return depth ? stir(depth - 1) + stir(depth - 1) : 1;
}
static void leave(void) {
    stir(7);
    longjmp(back, 1);
}
int main(void) {
    unsigned leaves = stir(9);
    if (!setjmp(back))
        leave();
    else
        printf("%u %u\\n", leaves, rare);
    return 0;
}
"""


class CTest(DebuggerTest):
    def compiled(self, text: str, level: str) -> Path:
        self.tool("nopcc", "-g", level, self.write("p.c", text).name, "-o", "p.nop")
        return self.scratch / "p.nop"

    def on_both_engines(self, image: Path, commands: str, *options: Argument, status: int = 0) -> Session:
        fast = self.session(image, commands, *options, status=status)
        slow = self.session(image, commands, *options, "--engine", "step", status=status)
        self.assertEqual(fast.result, slow.result)
        return fast

    def test_variables_and_frames(self) -> None:
        image = self.compiled(LIST, "-O0")
        session = self.session(
            image,
            "p first.next->value; break 10 if node->value == 30; c; bt; info args; info locals; up 3; "
            "info locals; ptype first; whatis &first; frame 0; set var node->value = 5; d; finish; bt all; c",
        )
        self.assertNotIn("$", session.opening)
        self.assertEqual(session[0], "first.next->value = 20\n")
        self.assertRegex(
            session[3],
            r"^#0  sum \(node=0x\w+ <third>, depth=2\) at p.c:10\n#1  sum .*depth=1\) at p.c:9\n"
            r"#2  sum .*\n#3  main \(\) at p.c:15\n$",
        )
        self.assertRegex(session[4], r"^node = 0x\w+ <third>\ndepth = 2\n$")
        self.assertEqual((session[5], session[7]), ("rest = 0\n", "i = 0\ntotal = 0\n"))
        self.assertEqual(session[8], "type = struct node {\n    int value;\n    struct node *next;\n}\n")
        self.assertEqual(session[9], "type = struct node *\n")
        self.assertIn("Value returned: 5\n", session[13])
        self.assertIn("#3 ", session[14])
        self.assertEqual(session.result.text, "105\n")

        session = self.session(
            image, "start; display total; display/x first.value; next; step; finish; list 5; p name"
        )
        self.assertIn("1: total = 0\n2: first.value = 0xa\n", session[3])
        self.assertNotIn("\033", session.result.err)
        self.assertIn("[2J", session[6])

    def test_watchpoints(self) -> None:
        image = self.compiled(LIST, "-O0")
        session = self.on_both_engines(image, "watch mean; watch name[6]; c; c; bt; p total; rc; rc; p mean")
        self.assertIn("has changed mean from 0 to 25.714285714285715\n", session[2])
        self.assertRegex(session[3], r"name\[6\] from 0 '\\000' to 98 'b'\nTick .* main.*p.c:17")
        self.assertEqual(session[5], "total = 180\n")
        self.assertIn("will change mean from 0 to 25.714285714285715\n", session[7])
        self.assertEqual(session[8], "mean = 0\n")

        session = self.on_both_engines(
            image, "break 9; c; d; watch rest; c; c; info breakpoints; watch total > 60; c"
        )
        self.assertIn("has changed total > 60 from 0 to 1", session[8])
        self.assertRegex(session[4], r"has changed rest from -?\d+ to 50\n")
        self.assertIn("has left the function that rest belongs to", session[5])
        self.assertIn("No breakpoints", session[6])

    def test_inlined_calls_are_frames(self) -> None:
        image = self.compiled(INLINED, "-O2")
        session = self.session(image, "start; s; s; s; bt; finish")
        self.assertEqual(session.lines()[:4], [12, 13, 7, 3])
        self.assertEqual(
            re.findall(r"#\d  (\w+) .* at p.c:(\d+)", session[4]),
            [("twice", "3"), ("outer", "7"), ("main", "13")],
        )
        self.assertEqual(re.findall(r" at (\w+)", session[5]), ["main"])  # whose code lies in between
        self.assertEqual(self.session(image, "start; n; n; n; rn; rn").lines(), [12, 13, 14, 15, 14, 13])
        session = self.session(image, "break twice; c")
        self.assertIn("1 more place", session[0])
        self.assertEqual(session.lines()[0], 3)

    def test_long_moves_end_as_under_the_step_engine(self) -> None:
        session = self.on_both_engines(
            self.compiled(LONG, "-O0"),
            "start; next; next; next; rc; break 7 if seed >> 24 == 3; c; c; d; up 3; finish; reverse-next; "
            "watch rare; ignore 3 2; c; ignore 3 1; rc; d; reverse-finish; break 6; ignore 4 900; "
            "c; p seed; d; c",
        )
        self.assertEqual(session.lines()[:4], [15, 16, 17, 19])
        self.assertEqual(session.result.text.split()[0], "512")

    def test_a_name_means_every_function_of_that_name(self) -> None:
        self.tool("nopcc", "-g", "-O0", FAULTS / "twin1.c", FAULTS / "twin2.c", "-o", "twin.nop")
        err = self.tool("nopsim", "--init", "twin.nop", "--commands", FAULTS / "twin.cmd").err
        self.assertEqual(re.findall(r"has reached step.*(twin\d)", err), ["twin1", "twin2"])
        session = self.session(self.scratch / "twin.nop", "break twin2.c:step; c; c")
        self.assertEqual(re.findall(r"has reached step.*(twin\d)", session.result.err), ["twin2"])

    def test_ignore_counts_work_backwards(self) -> None:
        err = self.tool("nopsim", "--init", FAULTS / "ignore.s", "--commands", FAULTS / "ignore.cmd").err
        self.assertIn("n = 6 ", err)
        self.assertNotIn("ignoring", err.partition("info breakpoints")[2])

    def test_files_by_name_are_used_once(self) -> None:
        image = self.compiled(
            "#include <stdio.h>\nint seen;\nint main(void) {\n"
            ' FILE *f = fopen("log", "a+");\n fputs("ab", f);\n'
            ' rewind(f);\n while (getc(f) != EOF) seen++;\n remove("log");\n return seen;\n}\n',
            "-O0",
        )
        self.write("files/log", "xyz")
        session = self.session(image, "c; run; break 8; rc; p seen; c", "--dir", "files", status=5)
        self.assertEqual(session[4], "seen = 5\n")
        self.write("files/log", "xyz")
        self.assertIn(
            "files by name", self.session(image, "c; start; set var seen = 1", "--dir", "files", status=2)[2]
        )

    def test_ranks(self) -> None:
        self.tool("nopcc", "-g", "-O0", ROOT / "examples/mpi/ring.c", "-o", "ring.nop")
        session = self.on_both_engines(
            self.scratch / "ring.nop",
            "break MPI_Send rank 2; c; up; d; c; ranks; ranks print next > 2; rank 4; p rank; bt; "
            "threads; threads all; "
            "rank apply all p previous",
            *("--mesh", "3x2", "--boot", "processors"),
            status=71,
        )
        self.assertIn("(rank 2) has reached MPI_Send", session[1])
        self.assertRegex(session[5], r"^\* ranks 0-5: in MPI_Send, called in main at .*ring.c:\d+\n$")
        self.assertRegex(session[6], r"^. ranks 0-1, 5: 0\n. ranks 2-4: 1\n$")
        self.assertRegex(session[7], r"rank 4, .* at main.*, in MPI_Send \(.*5, tag 7\)")
        self.assertEqual(session[8], "rank = 4\n")
        self.assertEqual(re.findall(r"#\d  (\w+)", session[9]), ["MPI_Send", "main"])
        self.assertEqual((session[10].count("\n"), session[11].count("\n")), (6, 12))
        self.assertIn("Rank 5:\nprevious = 4\n", session[12])
