"""The include library and the assembly examples, run on the simulator."""

import random
import re

from harness import BUILD, ROOT, Argument, Result, ToolTest

Link = tuple[tuple[int, int], tuple[int, int]]


class Library(ToolTest):
    def run_source(self, source: str, *options: Argument, stdin: bytes = b"", status: int = 0) -> str:
        includes = "".join(f'.include "{path.name}"\n' for path in sorted(ROOT.glob("runtime/asm/*.s")))
        show = ".macro show @print_decimal CALL ' ' @print_char CALL .endm\n"
        program = self.write("x.s", includes + show + source)
        result = self.tool("nopsim", "--init", program, *options, stdin=stdin, status=status)
        self.assertEqual(result.err, "")
        return result.text

    def test_printing_leaves_the_stack_as_it_was(self) -> None:
        source = """77 0 show -5 show 2147483647 show -2147483648 show -1 @print_unsigned CALL
                    @print_newline CALL 0x09afBEEF @print_hex CALL print "" print " é " show STOP"""
        self.assertEqual(self.run_source(source), "0 -5 2147483647 -2147483648 4294967295\n09afbeef é 77 ")

    def test_reading_goes_on_past_the_end(self) -> None:
        source = "77 " + "@read_char CALL show " * 5 + "show STOP"
        self.assertEqual(self.run_source(source, stdin=b"a\0\xff"), "97 0 255 -1 -1 77 ")

    def test_reading_numbers(self) -> None:
        source = "77 next: @read_decimal CALL @done FJP show @next UJP done: POP show STOP"
        self.assertEqual(self.run_source(source, stdin=b"12 x -7,- 3\n0 1000000"), "12 -7 3 0 1000000 77 ")
        self.assertEqual(self.run_source(source), "77 ")

    def test_threads_have_their_own_variables_and_lines(self) -> None:
        starts = "".join(f"%child {region} 1 PORT @start_thread CALL POP " for region in range(7))
        waits = "1 IN 1 IN 1 IN 1 INMORE 4 POPN " * 7
        source = f""".var mine
                     77 5 mine ST {starts} {waits} mine LD show show STOP
                     child: 0 PORT mine ST print "thread " mine LD show @print_newline CALL STOP"""
        *children, last = self.run_source(source).split("\n")
        self.assertCountEqual(children, [f"thread {32 * slot} " for slot in range(1, 8)])
        self.assertEqual(last, "5 77 ")

    def test_a_booted_unit_gets_the_variables_and_can_end_the_run(self) -> None:
        source = """.var status
                    42 status ST %guest (3 * PER_UNIT) @boot_unit CALL spin: @spin UJP
                    guest: 0 PORT show status LD @exit CALL"""
        self.assertEqual(self.run_source(source, status=42), "768 ")

    def test_a_missing_stop_faults_before_the_library(self) -> None:
        program = self.write("x.s", '.include "print.s"\nprint "hi"\n')
        result = self.tool("nopsim", "--init", program, status=70)
        self.assertEqual(result.text, "hi")
        self.assertIn("is STOP missing?", result.err)
        self.assertIn("x.s:2", result.err)

    def test_router(self) -> None:
        source = """77 100 @set_id CALL @query_router CALL show show show
                    50 60 1 @set_route CALL %guest (TO_LINK + PER_PROCESSOR) @boot_unit CALL
                    (55 * PER_PROCESSOR + 1) 1 SETPORT 2 IN POP 1 OUT 1 OUTEND @print_newline CALL STOP
                    guest: 55 @set_id CALL (TO_LINK + 3 * PER_PROCESSOR + 2) 2 SETPORT 0 2 OUT 2 OUTEND
                    1 IN show STOP"""
        self.assertEqual(self.run_source(source, "--mesh", "2x1", "--bare"), "2 2 100 \n77 ")


class ExampleTest(ToolTest):
    def example(self, name: str, *options: Argument, stdin: bytes = b"") -> Result:
        result = self.tool("nopsim", "--init", BUILD / "examples" / f"{name}.nop", *options, stdin=stdin)
        self.assertEqual(result.err, "")
        return result


class OneProcessor(ExampleTest):
    def test_hello(self) -> None:
        self.assertEqual(self.example("hello").text, "Hello, NOP\n")

    def test_upper(self) -> None:
        self.assertEqual(self.example("upper", stdin=bytes(range(256))).out, bytes(range(256)).upper())
        self.assertEqual(self.example("upper").out, b"")

    def test_timer_does_not_drift(self) -> None:
        alarms = re.findall(r"alarm (\d) at tick (\d+)\n", self.example("timer").text)
        self.assertEqual([int(number) for number, _ in alarms], [1, 2, 3, 4, 5])
        (lateness,) = {int(tick) - int(number) * 10**8 for number, tick in alarms}
        self.assertIn(lateness, range(1000))

    def test_supervisor(self) -> None:
        self.assertEqual(re.sub(r"address \d+", "address N", self.example("supervisor").text).splitlines(), [
            "child: dividing 84 by 0", "supervisor: division by zero at address N; restarting",
            "child: dividing 84 by 1", "supervisor: stack overflow at address N; restarting",
            "child: dividing 84 by 2", "child: the answer is 42", "supervisor: the child has finished"])

    def test_sieve(self) -> None:
        primes = [n for n in range(2, 1000) if all(n % divisor for divisor in range(2, n))]
        self.assertEqual(self.example("sieve").text, "".join(f"{prime}\n" for prime in primes))


def reachable(links: list[Link]) -> set[int]:
    found = {0}
    for _ in links:
        found |= {end for (a, _), (b, _) in links if {a, b} & found for end in (a, b)}
    return found


class Worm(ExampleTest):
    def check(self, count: int, *options: Argument) -> None:
        *answers, total = self.example("worm", "--bare", *options).text.splitlines()
        self.assertEqual(total, f"processors found: {count}")
        pairs = [[int(number) for number in re.findall(r"\d+", answer)] for answer in answers]
        self.assertEqual([own for own, _ in pairs], list(range(9, 8 + count)))
        self.assertTrue(all(8 <= parent < own for own, parent in pairs), pairs)

    def test_generated_networks(self) -> None:
        self.check(1, "--mesh", "1x1")
        self.check(20, "--mesh", "5x4")
        self.check(12, "--torus", "4x3", "--link-latency", 1)
        self.check(4, "--torus", "2x2", "--link-latency", 5000)
        self.check(7, "--ring", 7)

    def test_random_wiring_with_self_links_and_double_links(self) -> None:
        for seed in range(30):
            generator = random.Random(seed)
            count = generator.randint(1, 9)
            ends = [(processor, link) for processor in range(count) for link in range(4)]
            generator.shuffle(ends)
            links = list(zip(ends[::2], ends[1::2]))[:generator.randint(count, 2 * count)]
            lines = f"processors {count}\n" + "".join(f"{a}.{i} {b}.{k}\n" for (a, i), (b, k) in links)
            with self.subTest(lines):
                topology = self.write("net.txt", lines)
                latency = generator.choice([1, 16, 700])
                self.check(len(reachable(links)), "--topology", topology, "--link-latency", latency)


def mandelbrot_pixel(column: int, row: int, shades: list[list[int]]) -> list[int]:
    """The colour that examples/mandelbrot.s should give one pixel."""
    one, step = 8192, 8192 // 86
    total = [0, 0, 0]
    for sample in range(16):
        x = cx = -one * 5 // 8 + (4 * column + sample % 4 - 160) * step
        y = cy = step // 2 + (4 * row + sample // 4 - 96) * step
        for n in range(128):
            if x * x + y * y >= 4 * one * one:
                shade = shades[min(n, len(shades) - 1)]
                total = [sum_ + primary // 4 for sum_, primary in zip(total, shade)]
                break
            x, y = (x * x - y * y) // one + cx, 2 * x * y // one + cy
    return [sum_ // 4 for sum_ in total]


class Mandelbrot(ExampleTest):
    def draw(self, workers: int, *options: Argument) -> tuple[list[str], int]:
        *rows, summary = self.example("mandelbrot", *options).text.splitlines()
        self.assertRegex(summary, rf"^{workers} workers drew this in \d+ ticks")
        return rows, int(summary.split()[-2])

    def test_the_picture_is_right_and_a_mesh_draws_it_sooner(self) -> None:
        rows, alone = self.draw(3)
        source = (ROOT / "examples/mandelbrot.s").read_text()
        shades = [list(map(int, rgb)) for rgb in re.findall(r"shade +(\d+), +(\d+), +(\d+)", source)]
        self.assertEqual(len(rows), 24)
        for row in (0, 7, 12, 23):
            cells = (mandelbrot_pixel(x, 2 * row, shades) + mandelbrot_pixel(x, 2 * row + 1, shades)
                     for x in range(80))
            expected = "".join("\033[38;2;{};{};{};48;2;{};{};{}m▀".format(*cell) for cell in cells)
            self.assertEqual(rows[row], expected + "\033[0m")
        farmed, together = self.draw(47, "--mesh", "4x3")
        self.assertEqual(farmed, rows)
        self.assertLess(together, alone / 4)
