"""C variables and expressions in the debugger, against gdb on the host's build of the same program."""

import json
import os
import re
import shutil
import subprocess
import unittest
from dataclasses import dataclass
from pathlib import Path

from harness import BUILD, ROOT, ToolTest, command

PROGRAMS = ROOT / "tests/c/debugging"
ABSENT = "<optimized out>"

# Runs inside gdb. A local counts from the line after its declaration, since it holds rubbish until then.
GDB_TRACE = """
import json
def visible(frame):
    block, found = frame.block(), []
    while True:
        found += [s for s in block if s.is_argument or s.is_variable]
        if block.function:
            return found
        block = block.superblock
stops = []
gdb.execute("tbreak main")
gdb.execute("run > /dev/null")
while gdb.selected_inferior().pid and gdb.selected_frame().find_sal().symtab:
    frame = gdb.selected_frame()
    line = frame.find_sal().line
    shown = [(s.name, str(s.value(frame)) if s.is_argument or s.line < line else "") for s in visible(frame)]
    shown += [(name, str(gdb.parse_and_eval(name))) for name in GLOBALS]
    stops.append((frame.name(), line, shown))
    gdb.execute("step", to_string=True)
json.dump(stops, open("stops.json", "w"))
"""


def comparable(value: str) -> str:
    """Addresses differ between the machines, and the host's functions lie among its data."""
    return re.sub(r"(?<!unknown: )(?<!nan\()0x(?!0\b)[0-9a-f]+", "ADDRESS", value)


@dataclass
class Stop:
    function: str
    line: int
    values: dict[str, str]

    @staticmethod
    def of(function: str, line: int, shown: list[tuple[str, str]]) -> "Stop":
        """`shown` has the innermost block first. A name that hides another gets a prime."""
        values: dict[str, str] = {}
        for name, value in reversed(shown):
            while name in values:
                name += "'"
            values[name] = comparable(value)
        unset = {"arguments", "__vla_expr0"} | ({"cells"} if line < 49 else set())  # see records.c
        return Stop(function, line, {name: values[name] for name in values.keys() - unset if values[name]})


def fits(shown: str, true: str) -> bool:
    """Whether the parts of a value that are not absent are right."""
    return re.fullmatch(".*".join(map(re.escape, shown.split(ABSENT))), true) is not None


@unittest.skipUnless((BUILD / "nopcc").exists(), "needs nopcc")
class DebugInfoTest(ToolTest):
    def compile(self, source: Path, *options: str) -> None:
        self.tool("nopcc", "-g", *options, source, "-o", "p.nop")

    def answers(self, commands: list[str], *options: str) -> list[str]:
        """What each command of a session says. A wrong one ends it."""
        self.write("commands", "\n".join(commands))
        line = command("nopsim", "--init", "p.nop", "--commands", "commands", *options)
        done = subprocess.run(line, cwd=self.scratch, input="", capture_output=True, text=True)
        self.assertIn(done.returncode, (0, 2), done.stderr)
        return [part.partition("\n")[2] for part in done.stderr.split("(nop) ")[1:]]

    def run_gdb(self, source: Path, *commands: str) -> str:
        if not shutil.which("gdb"):
            self.skipTest("needs gdb")
        subprocess.run(["clang", "-g", "-O0", "-w", source, "-o", "host"], cwd=self.scratch, check=True)
        line = ["gdb", "-batch", "-nx", "-iex", "set debug-file-directory absent", "host"]
        line += [word for text in commands for word in ("-ex", text)]
        environment = {**os.environ, "LC_ALL": "C.UTF-8", "DEBUGINFOD_URLS": ""}
        done = subprocess.run(line, cwd=self.scratch, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout


class EveryLineTest(DebugInfoTest):
    maxDiff = None

    def true_stops(self, source: Path, names: list[str]) -> list[Stop]:
        self.write("trace.py", f"GLOBALS = {names}\n{GDB_TRACE}")
        self.run_gdb(source, "source trace.py")
        return [Stop.of(*stop) for stop in json.loads((self.scratch / "stops.json").read_text())]

    def our_stops(self, source: Path, names: list[str], level: str, most: int) -> list[Stop]:
        self.compile(source, level)
        each = ["backtrace 1", "info locals", "info args", *(f"print {name}" for name in names), "step"]
        answers = self.answers(["start", *each * most])[1:]
        stops = []
        for first in range(0, len(answers) - len(each) + 1, len(each)):
            place = re.match(r"#0  (\w+) .* at \S+:(\d+)\b", answers[first])
            shown = re.findall(r"^(\w+) = (.*)", "".join(answers[first + 1:first + len(each) - 1]), re.M)
            if place:
                stops.append(Stop.of(place[1], int(place[2]), shown))
        return stops

    def check_unoptimised(self, source: Path, ours: list[Stop], true: list[Stop]) -> None:
        """Both step through the same lines with the same values. Either may stop once more within a line."""
        rest = 0
        for stop in ours:
            here = [i for i in range(rest, len(true)) if true[i].line == stop.line]
            same = [i for i in here if true[i].values.items() <= stop.values.items()]
            self.assertTrue(same, f"{stop} after {true[rest]}")
            self.assertEqual(stop.function, true[same[0]].function)
            rest = same[0]
        missed = {stop.line for stop in true} - {stop.line for stop in ours}
        self.assertLessEqual({source.read_text().split("\n")[line - 1].strip() for line in missed}, {"}"})

    def check_optimised(self, ours: list[Stop], true: list[Stop], names: list[str]) -> float:
        """Each value is one that the variable has before or after that line. Gives the share shown."""
        allowed: dict[tuple[int, str], set[str]] = {}
        for index, stop in enumerate(true):
            following = next((other for other in true[index + 1:] if other.function == stop.function), stop)
            for name in stop.values:
                values = allowed.setdefault((stop.line, name), set())
                values |= {stop.values[name], following.values.get(name, "")}
        for name in names:  # the optimiser moves the stores to a global among the lines around them
            allowed.update({(stop.line, name): {other.values[name] for other in true} for stop in ours})
        checked = [(stop, name) for stop in ours for name in stop.values if (stop.line, name) in allowed]
        wrong = {
            (stop.line, name, stop.values[name])
            for stop, name in checked
            if not any(fits(stop.values[name], value) for value in allowed[stop.line, name])
        }
        self.assertFalse(sorted(wrong))
        self.assertFalse([stop for stop in ours for name in names if ABSENT in stop.values[name]])
        locals_shown = [stop.values[name] != ABSENT for stop, name in checked if name not in names]
        return sum(locals_shown) / len(locals_shown)

    def check(self, source: Path, unoptimised: str, *names: str) -> None:
        true = self.true_stops(source, list(names))
        self.check_unoptimised(source, self.our_stops(source, list(names), unoptimised, 2 * len(true)), true)
        for level in ("-Os", "-O2"):
            with self.subTest(level):
                ours = self.our_stops(source, list(names), level, 4 * len(true))
                share = self.check_optimised(ours, true, list(names))
                self.assertGreater(share, 0.25)

    def test_loops_recursion_and_scopes(self) -> None:
        self.check(PROGRAMS / "flow.c", "-Og", "total")

    def test_structures_lists_and_numbers(self) -> None:
        self.check(PROGRAMS / "records.c", "-O0", "checksum")


VALUES = """
tiny byte small half whole positive large huge vast truths single twice odd extended plane colours rights sign
letter greeting escapes rule long_text wide_text wide_text[0] &wide_text[0] message nothing raw labels primes
counts zeros matrix row *row cell anything origin flags number wire square circle *circle.next
circle.next->combine *square.combine square.corners[1].y square.width square.body square.labels[1]
*square.labels@2 only_written never_written two_values calls main::calls 'types.c'::whole &square.corners[1]
&matrix &greeting &long_text[0] &long_text[100] &rule[0] greeting[1]@3 counts[290]@5 matrix[1] *matrix
**matrix *(cell-1) cell-&matrix[0][0] cell[1] row[-1] cell>matrix[0] tiny*byte small/7 small%7 half<<4
positive+1 positive>whole -positive ~byte !large large/1000 huge>>60 huge+2 single*3 single+twice whole/2.0
1.5f*2 7/2.0 1e3 twice<0 odd[2]==odd[2] (int)2.9 (char)321 (short)positive (float)large (_Bool)byte (Sign)1
(uint8_t)tiny flags.delta*2 flags.wide+1 flags.colour colours[1]==BLUE GREEN GREEN+1 'a' '\\n' '\\377'
letter=='\\n' 10u-11 1ULL<<40 whole?1.5:2.5 0&&1/whole sizeof(int) sizeof(matrix)
sizeof(matrix[0])/sizeof(int) sizeof(Sign) sizeof(flags) sizeof(wire) sizeof(char[7]) *(int*)anything
(char*)raw (int(*)[2])cell *(int(*)[2])cell ((Shape*)&circle)->name "text" $_streq(greeting,"hello")
$_strlen(message)
""".split()
VALUES += ["(unsigned char)tiny", "(enum colour)6", "(long long)whole * 4", "*(struct point *)cell"]
FORMATS = """
/x:tiny /x:large /x:single /x:flags /x:square.corners /x:greeting /d:byte /u:small /t:byte /o:half /z:tiny
/c:half /c:origin /d:colours /f:number.integer /s:greeting /d:letter /c:single /x:vast
""".split()
TYPES = """
square circle.next Shape Sign Combine flags number colours rights[0] row matrix labels add main square.body
square.labels &square.combine tiny+1 positive+1 single*2 large message vast &matrix[0] byte
""".split() + ["struct point", "enum colour", "unsigned short *[2]"]
ASSIGNMENTS = """
tiny=200 small+=byte half-- ++whole large=-1 single=1/3.0 twice=whole truths[1]=256 flags.delta=-16
flags.wide=0x123456789 wire.length=-5 origin=square.corners[1] square.combine=add cell=&counts[3] *cell<<=4
sign=ABOVE number.bytes[3]=64 copy.ready=0 word[0]='W' shape=circle.next extended=small half=small=3
""".split()


class ExpressionTest(DebugInfoTest):
    SOURCE = PROGRAMS / "types.c"

    def compare(self, commands: list[str], *levels: str) -> None:
        line = next(n for n, text in enumerate(self.SOURCE.read_text().split("\n"), 1) if "stop here" in text)
        marked = [text for each in commands for text in ("echo (gdb)", each)]
        true = self.run_gdb(self.SOURCE, f"break {line}", "run", *marked).split("(gdb)")[1:]
        for level in levels:
            self.compile(self.SOURCE, *level.split())
            ours = self.answers([f"break {line}", "continue", *commands])[2:]
            for text, answer, expected in zip(commands, ours, true):
                with self.subTest(text, level=level):
                    shown = answer.removeprefix(text.partition(" ")[2] + " = ")
                    expected = re.sub(r"^\$\d+ = ", "", expected)
                    if "/" not in text.partition(" ")[0]:
                        shown, expected = comparable(shown), comparable(expected)
                    self.assertEqual(shown, expected)
            self.assertEqual((len(ours), len(true)), (len(commands), len(commands)))

    def test_globals_print_as_in_gdb_at_every_level(self) -> None:
        prints = [f"print {text}" for text in VALUES] + [f"print{text.replace(':', ' ')}" for text in FORMATS]
        self.compare(prints, "-O0", "-O2 -gdwarf-5")

    def test_types_print_as_in_gdb(self) -> None:
        self.compare([f"{verb} {text}" for text in TYPES for verb in ("ptype", "whatis")], "-O0")

    def test_assignments_change_what_they_change_in_gdb(self) -> None:
        changed = """tiny small half whole large single twice truths flags wire origin square counts[2]@3
            sign number copy word *shape extended""".split()
        self.compare([f"print {text}" for text in ASSIGNMENTS + changed], "-O0")


NESTED = """#include <nop.h>
#include <string.h>
static inline int fetch(const int *pointer) { return *pointer; }
static inline int twice(const int *pointer) { return 2 * fetch(pointer); }
static inline void fill(char *bytes, int count) { memset(bytes, 1, (size_t)count); }
static inline void await(int port) { nop_word word; nop_receive_message(port, &word, sizeof word); }
void *volatile nowhere;
__attribute__((noinline)) int work(int kind) {
    volatile char large[3000];
    large[kind] = 1;
    if (kind == 1) return twice(nowhere) + large[0];
    if (kind == 2) fill(nowhere, 50 * kind);
    if (kind == 3) await(kind);
    return large[1];
}
int (*volatile job)(int) = work;
static void child(void *kind) { job(*(int *)kind); }
int main(int count, char **words) {
    int kind = words[1][0] - '0';
    if (count == 2) return job(kind) + 1;
    nop_spawn(nop_unit(NOP_THIS_PROCESSOR, 1), child, &kind, sizeof kind);
    nop_sleep(100000);
}
"""


class ReportTest(DebugInfoTest):
    def report(self, *arguments: str, status: int) -> str:
        words = [word for argument in arguments for word in ("--arg", argument)]
        return self.tool("nopsim", "--init", "p.nop", *words, status=status).err

    def test_reports_lead_through_inlined_calls_and_the_library_to_the_users_lines(self) -> None:
        source = self.write("p.c", NESTED).relative_to(self.scratch)
        inlined = r"at fetch\S* \(p.c:3, .*\n +called from twice \(p.c:4\), from work \(p.c:11\)"
        in_library = r"fill \(p.c:5\), from work \(p.c:12\), from main \(p.c:20\)\n"
        waiting = r"await.* \(p.c:6.*\s*.*from work \(p.c:13\), from main"
        for level in ("-O0", "-Os"):
            with self.subTest(level):
                self.compile(source, level)
                self.assertRegex(self.report("1", status=70), inlined)
                self.assertRegex(self.report("1", "spawn", status=70), inlined)
                self.assertRegex(self.report("2", status=70), in_library)
                self.assertRegex(self.report("3", status=71), waiting)

    def test_an_image_that_has_moved_itself_has_its_variables_and_constants(self) -> None:
        self.compile(ROOT / "tests/c/start/relocate.c", "-O0")
        look = ["continue", "backtrace", "print counter", "print pointer"]
        answers = self.answers(["break twice", *look * 3])
        for copy in range(3):
            frames, counter, pointer = answers[2 + 4 * copy:5 + 4 * copy]
            self.assertRegex(frames, r"^#0  twice \(n=6\).*\n#1  pick \(n=5\).*\n#2  main \(\).*\n$")
            self.assertEqual(counter, "counter = 5\n")
            self.assertRegex(pointer, r"= \(int \(\* volatile\)\(int\)\) 0x\w+ <twice>\n")

    def test_debug_information_changes_no_code(self) -> None:
        for level in ("-O0", "-Os"):
            self.compile(PROGRAMS / "records.c", level)
            self.tool("nopcc", level, PROGRAMS / "records.c", "-o", "plain.nop")
            images = {(self.scratch / name).read_bytes() for name in ("p.nop", "plain.nop")}
            self.assertEqual(len(images), 1, level)


class OwnBehaviourTest(DebugInfoTest):
    """What gdb on the host cannot tell."""

    def test_mistakes_are_named(self) -> None:
        self.compile(PROGRAMS / "types.c", "-O0")
        mistakes = {
            "absent": "no variable 'absent' in the current scope",
            "origin.z": "'struct point' has no member 'z'",
            "whole.x": "type 'int' has no members",
            "*square.next": "Cannot access memory at address 0x0",
            "*anything": "must be cast",
            "origin + 1": "not a value of type 'struct point'",
            "single % 2": "'%' does not apply to a value of type 'float'",
            "whole / 0": "division by zero",
            "&flags.delta": "'&' needs a variable",
            "origin = 1": "cannot be assigned to 'struct point'",
            "add(1, 2)": "cannot be called",
            "(struct none *)0": "there is no struct none",
            "counts[0]@70000": "must be 1 to 65536",
            "(" * 100 + "1": "nested over 64 deep",
        }
        for text, reason in mistakes.items():
            self.assertIn(reason, self.answers(["start", f"print {text}"])[1])

    def test_the_machine_and_c_mix(self) -> None:
        self.compile(PROGRAMS / "types.c", "-O0")
        cases = {
            "$dp[(unsigned)&whole / 4 - 96] == whole": "1",
            "1 << 40": "1099511627776",
            "sizeof(long) + sizeof cell": "8",
            "whole < 0x80000000 || whole > 2147483648": "0",
            "$ip > main && $sp[0] == *$sp && !only_written": "1",
            "square.combine == subtract": "1",
            "(char *)8": "0x8 <error: Cannot access memory at address 0x8>",
        }
        answers = self.answers(["start", *(f"print {text}" for text in cases)])[1:]
        self.assertEqual([answer.rpartition(" = ")[2].strip() for answer in answers], list(cases.values()))

    def test_each_file_sees_its_own_statics_and_the_structures_of_the_others(self) -> None:
        self.write("a.c", "static int n = 1;\nstruct S *make(void);\nint main(void) {\n"
                   "struct S *s = make();\nreturn !s + n - 1; }")
        self.write("b.c", "static int n = 2;\nstruct S { int v; };\nstruct S *make(void) {\n"
                   "static struct S one = {7};\nreturn n ? &one : 0; }")
        self.compile(Path("a.c"), "-O0", "b.c")
        answers = self.answers("break make,c,p n,p 'a.c'::n,break a.c:5,c,p n,p *s,p make::one".split(","))
        values = [answer.partition(" = ")[2].strip() for answer in answers[2:4] + answers[6:]]
        self.assertEqual(values, ["2", "1", "1", "{v = 7}", "{v = 7}"])
