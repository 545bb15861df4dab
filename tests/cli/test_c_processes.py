"""nop.h, through the programs in tests/c/processes and the C examples."""

import json
import re

from harness import BUILD, ROOT, Argument, Result, ToolTest


class HeaderTest(ToolTest):
    def run_program(self, name: str, *options: Argument) -> str:
        self.tool("nopcc", "-Wall", "-Werror", ROOT / f"tests/c/processes/{name}.c", "-o", "test.nop")
        result = self.tool("nopsim", "--init", "test.nop", *options, stdin=b"k")
        self.assertEqual(result.err, "")
        return result.text

    def test_messages_select_and_configuration(self) -> None:
        self.assertEqual(self.run_program("messages"), "ok\n")

    def test_supervision_and_reclaiming(self) -> None:
        self.assertEqual(self.run_program("supervise"), "division by zero\n")

    def test_spawning_at_once_on_fresh_units(self) -> None:
        self.assertEqual(self.run_program("crowd", "--mesh", "3x3"), "ok\n")

    def test_children_may_answer_while_their_parent_spawns(self) -> None:
        self.assertEqual(self.run_program("eager", "--mesh", "4x3"), "44 children\n")

    def test_wardens_leave_no_deadlock_behind(self) -> None:
        result = self.tool("noprun", "-n", 4, ROOT / "tests/faults/spmd_spawn.c")
        self.assertEqual((result.text.count("helper on"), result.err), (4, ""))
        self.assertEqual(self.run_program("orphans", "--mesh", "2x1"), "6 6 kept\n")

    def test_wardens_take_the_same_ticks_on_every_engine(self) -> None:
        """A warden takes over the memory of the thread that starts it, which must not be a race."""
        self.tool("nopcc", ROOT / "tests/c/processes/orphans.c")
        counts = []
        for engine in ("step", "jit"):
            self.tool(
                "nopsim", "-i", "orphans.nop", "--mesh", "2x1", "--engine", engine, "--stats=stats.json"
            )
            stats = json.loads((self.scratch / "stats.json").read_text())
            counts.append((stats["ticks"], stats["instructions"]))
        self.assertEqual(*counts)

    def test_messages_of_every_size_and_alignment_and_their_speed(self) -> None:
        self.assertLessEqual(int(self.run_program("transfer", "--mesh", "2x1")), 16)


class ExampleTest(ToolTest):
    def example(self, name: str, *options: Argument, status: int = 0) -> Result:
        result = self.tool("nopsim", "--init", BUILD / f"examples/c/{name}.nop", *options, status=status)
        self.assertEqual(bool(result.err), bool(status), result.err)
        return result

    def test_hello(self) -> None:
        self.assertEqual(self.example("hello").text, "Hello from the NOP!\n")

    def test_square(self) -> None:
        squares = "".join(f"{n} squared is {n * n}\n" for n in range(1, 5))
        self.assertEqual(self.example("square").text, squares)

    def test_sieve(self) -> None:
        primes = [n for n in range(2, 101) if all(n % d for d in range(2, n))]
        self.assertEqual(list(map(int, self.example("sieve").text.split())), primes)

    def test_philosophers(self) -> None:
        *meals, last = self.example("philosophers").text.splitlines()
        self.assertCountEqual(meals, [f"philosopher {p} eats meal {m}" for p in range(5) for m in (1, 2, 3)])
        self.assertEqual(last, "all have eaten")

    def test_the_deadlock_report_names_the_source(self) -> None:
        result = self.example("philosophers_deadlock", status=71)
        self.assertEqual(result.text, "")
        self.assertRegex(result.err, r"at pick_up.*philosophers\.c:\d+")
        self.assertIn("cycle", result.err)

    def test_the_farm_draws_one_picture_on_any_network(self) -> None:
        *picture, alone = self.example("farm").text.splitlines()
        *farmed, together = self.example("farm", "--mesh", "3x2").text.splitlines()
        self.assertEqual((alone.split()[0], together.split()[0]), ("3", "23"))
        self.assertLess(int(together.split()[3]), int(alone.split()[3]) / 4)
        self.assertEqual(farmed, picture)
        self.assertEqual(picture, picture[::-1])
        self.assertRegex(picture[16], r"^ +@{55,}[^@]+$")

    def test_the_tutorial_quotes_the_examples(self) -> None:
        sources = "".join(path.read_text() for path in (ROOT / "examples").glob("*/*.c"))
        excerpts = re.findall(r"```c\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
        self.assertTrue(excerpts)
        for excerpt in excerpts:
            self.assertIn(excerpt, sources)
