"""The operating system, driven through its shell."""

import json
import re
import subprocess
from pathlib import Path

from harness import BUILD, ROOT, Argument, ToolTest, command

BOOT, DISK = BUILD / "system/boot.nop", BUILD / "system/disk.img"
FAULT = r"crash: division by zero \(process \d+ on processor \d+, unit \d\)\n"


def primes(limit: int) -> str:
    return "".join(f"{n}\n" for n in range(2, limit + 1) if all(n % d for d in range(2, int(n**0.5) + 1)))


class SystemTest(ToolTest):
    program = "nopsim"
    disk: Path = DISK

    def shell(self, lines: list[str], *network: Argument, status: int = 0) -> list[str]:
        """What was printed after each prompt, the one at the end of the input included."""
        script = "".join(f"{line}\n" for line in lines).encode()
        result = self.tool(self.program, *network, "-i", BOOT, "-f", self.disk, stdin=script, status=status)
        self.assertEqual(result.err, "")
        before, *answers = result.text.split("$ ")
        self.assertEqual(before, "")
        return answers

    def expect(self, session: dict[str, str], *network: Argument) -> None:
        """Each command's output must match its pattern."""
        answers = self.shell(list(session), *network)
        self.assertEqual(len(answers), len(session) + 1, answers)
        for (line, pattern), answer in zip(session.items(), answers):
            self.assertRegex(answer, rf"\A{pattern}\Z", line)


class NetworkTest(SystemTest):
    def tour(self, processors: int, *network: Argument) -> None:
        session = {
            "echo hello | upper": "HELLO\n",
            "crash": FAULT,
            "echo still here | upper | cat | wc": "1 2 11\n",
            "primes 200": primes(200),
            "nodes": rf"PROCESSOR.*\n( +\d+ +\d +[01] +[567] +\d+\n){{{4 * processors}}} +total .*\n",
        }
        self.expect(session, *network)

    def test_one_processor(self) -> None:
        self.tour(1)

    def test_mesh(self) -> None:
        self.tour(16, "--mesh", "4x4")

    def test_torus_of_odd_size(self) -> None:
        self.tour(15, "--torus", "5x3")

    def test_bare_mesh(self) -> None:
        self.tour(9, "--mesh", "3x3", "--bare")

    def test_bare_network_with_loops_and_double_links(self) -> None:
        links = ["0:0 0:3", "0:1 1:1", "0:2 1:0", "1:2 2:2", "1:3 3:2", "2:0 3:0", "2:1 2:3", "3:3 4:3"]
        wiring = self.write("odd.txt", "\n".join(links))
        for latency in (1, 5000):
            self.tour(5, "--topology", wiring, "--bare", "--link-latency", latency)

    def test_four_socket_instances(self) -> None:
        self.program = "nopnet"
        self.tour(4, "--mesh", "2x2")


class ShellTest(SystemTest):
    def test_commands(self) -> None:
        self.expect(
            {
                "": "",
                "echo 'a  |  b' c\"d\" # comment": r"a  \|  b cd\n",
                "echo one; echo two|upper": "one\nTWO\n",
                "ls": r"(.*\n)*cat +\d+ bytes  program\n(.*\n)*readme +\d+ bytes\n(.*\n)*",
                "cat readme readme | wc -l": "6\n",
                "cat nothing; echo $?": "cat: nothing: No such file or directory\n1\n",
                "help | upper": r"(?s:.*EXIT \[STATUS\].*)",
                "sleep 1 & ps": r".*\n +1 +0 +8 +\d  sh\n +\d+ +1 +8 +\d  sleep\n",
                "wait; ps | wc -l": "3\n",
                "primes 1; primes 2; primes x": "2\nusage: .*\n",
                "echo 'echo inner; exit 3' | sh; echo $?": "inner\n3\n",
            }
        )

    def test_mistakes(self) -> None:
        self.expect(
            {
                "frobnicate": "frobnicate: command not found\n",
                "echo x | " + "y" * 100 + " | wc": "y+: command not found\n",
                "readme": "readme: not a program\n",
                "echo " + "x" * 250: "x{250}\n",
                "echo " + "x" * 251: "sh: the line is too long.*\n",
                "echo " + "x" * 3000: "sh: the line is too long.*\n",
                "echo a |": "sh: a command is missing\n",
                "| wc": "sh: a command is missing\n",
                "echo 'a": "sh: a quote is not closed\n",
                "echo a > b": "sh: there is no redirection.*\n",
                "echo a | ls": "ls: cannot stand there in a pipeline\n",
                "a|" * 100 + "a": "sh: the pipeline is too long\n",
                "exit 256": "usage: exit.*\n",
            }
        )

    def test_exit(self) -> None:
        self.assertEqual(self.shell(["sleep 100 &", "exit 7", "echo never"], status=7), ["", ""])

    def test_the_end_of_input_waits_for_jobs(self) -> None:
        answers = self.shell(["echo 'sleep 2; echo late' | sh &"], "--stats=stats.json")
        self.assertEqual(answers, ["", "\nlate\n"])
        self.assertGreater(json.loads((self.scratch / "stats.json").read_text())["ticks"], 2 * 10**8)

    def test_only_a_foreground_reader_takes_input(self) -> None:
        self.assertEqual(self.shell(["cat &", "wait", "upper", "a", "b"]), ["", "", "A\nB\n", "\n"])

    def test_a_script_from_a_pipe_saved_on_windows(self) -> None:
        for encoding in ("utf-8-sig", "utf-16"):
            script = "echo a | upper\r\necho b".encode(encoding)
            line = command("nopsim", "-i", BOOT, "-f", DISK)
            done = subprocess.run(line, input=script, capture_output=True, timeout=240)
            self.assertEqual((done.returncode, done.stdout), (0, b"$ A\n$ b\n$ \n"))

    def test_an_idle_prompt_takes_no_turns(self) -> None:
        def instructions(seconds: int) -> int:
            self.shell([f"sleep {seconds}"], "--mesh", "2x2", "--stats=stats.json")
            return int(json.loads((self.scratch / "stats.json").read_text())["instructions"])

        self.assertLess(instructions(9) - instructions(1), 10000)

    def test_the_farm_draws_one_picture_with_any_workers(self) -> None:
        one, many, _ = self.shell(["mandelbrot 1", "mandelbrot 25"], "--mesh", "3x3")
        self.assertEqual(one, many)
        self.assertRegex(one.splitlines()[12], r"^ +@{55,}[^@]+$")
        self.assertEqual([len(row) for row in one.splitlines()], [78] * 25)


class LoadTest(SystemTest):
    def test_a_thousand_commands_leave_everything_free(self) -> None:
        kinds = "echo a,crash,nonsense,echo b | upper,echo c | crash | cat,crash &,sleep 0,wait".split(",")
        before, *answers, after, _ = self.shell(["nodes", *kinds * 125, "nodes"], "--mesh", "2x2")
        self.assertEqual(after, before)
        self.assertEqual(len(re.findall(FAULT, "".join(answers))), 3 * 125)
        self.assertEqual(answers[3::8], ["B\n"] * 125)

    def test_two_hundred_processes_at_once(self) -> None:
        before, *_, listing, _, after, _ = self.shell(
            ["nodes", *["sleep 20 &"] * 200, "ps", "wait", "nodes"], "--mesh", "8x8"
        )
        places = re.findall(r"(\d+ +\d)  sleep\n", listing)
        self.assertEqual((len(places), len(set(places))), (200, 200))
        self.assertEqual(after, before)

    def test_a_full_machine_refuses_and_recovers(self) -> None:
        before, *starts, pipeline, _, after, again, _ = self.shell(
            ["nodes", *["sleep 20 &"] * 40, "echo a | upper", "wait", "nodes", "primes 20000 | wc -l"]
        )
        self.assertEqual(starts[:15], [""] * 15)
        self.assertEqual(starts[-1], "sleep: cannot start: the machine is full\n")
        self.assertIn("the machine is full", pipeline)
        self.assertEqual((after, again), (before, "2262\n"))

    def test_broken_pipelines_hang_nothing(self) -> None:
        endless = "primes 9999999"
        lines = [f"{endless} | crash | wc", f"{endless} | cat | echo early", "mandelbrot|crash", "ls | echo"]
        before, middle, early, farm, builtin, _, after, _ = self.shell(
            ["nodes", *lines, "sleep 1", "nodes"], "--mesh", "3x2"
        )
        self.assertRegex(middle, rf"\A{FAULT}0 0 0\n\Z")
        self.assertRegex(farm, rf"\A{FAULT}\Z")
        self.assertEqual((early, builtin, after), ("early\n", "\n", before))

    def test_busy_pipelines_share_a_tree_of_links(self) -> None:
        lines = ["primes 300 | cat | wc -l & cat sh | cat | wc -c &"] * 8
        output = "".join(self.shell([*lines, "wc -c sh", "wait"], "--mesh", "4x2", "--bare")).split()
        self.assertEqual((output.count("62"), len(output), len(set(output))), (8, 17, 2))


class DiskTest(SystemTest):
    def setUp(self) -> None:
        super().setUp()
        self.disk = self.scratch / "my.img"

    def test_a_plain_program_works_in_pipelines(self) -> None:
        numbers = self.write("numbers", "1 2\n6\n")
        self.tool("nopdisk", "add", self.disk, ROOT / "tests/c/system/mean.c", numbers)
        self.expect(
            {
                "cat numbers | mean average | upper": r"AVERAGE 3\.00\n",
                "primes 1000 | mean": r"mean 453\.14\n",
                "echo | mean; echo $?": "no numbers\n3\n",
            }
        )

    def test_options_and_removal(self) -> None:
        main = self.write("a.c", "int answer(void);\nint main(void) { return answer(); }\n")
        other = self.write("b.c", "int answer(void) { return VALUE; }\n")
        self.tool("nopdisk", "add", self.disk, "--name", "echo", "--heap", 0, main, other, "--", "-DVALUE=42")
        self.tool("nopdisk", "remove", self.disk, "wc", "cat")
        names = [line.split()[0] for line in self.tool("nopdisk", "list", self.disk).text.splitlines()]
        self.assertEqual(names, "crash echo mandelbrot primes readme sh sleep upper".split())
        self.assertEqual(self.shell(["echo; exit $?"], status=42), [""])

    def test_changes_at_the_same_time_are_all_kept(self) -> None:
        names = [f"f{n}" for n in range(12)]
        runs = [subprocess.Popen(command("nopdisk", "add", self.disk, self.write(n, n))) for n in names]
        self.assertEqual([run.wait() for run in runs], [0] * len(names))
        listed = {line.split()[0] for line in self.tool("nopdisk", "list", self.disk).text.splitlines()}
        self.assertLessEqual(set(names), listed)

    def test_servers_ignore_malformed_messages(self) -> None:
        self.tool("nopdisk", "add", self.disk, ROOT / "tests/faults/junk.c", ROOT / "tests/c/system/noise.c")
        answers = self.shell(["junk", "noise", "echo ok | upper", "exit 9"], status=9)
        self.assertEqual(answers, ["", "", "OK\n", ""])

    def test_conditional_lists_and_no_break_spaces(self) -> None:
        self.disk = DISK
        self.expect(
            {
                "echo a && echo b || echo c": "a\nb\n",
                "absent && echo b || echo $?": "absent: .*\n127\n",
                "echo a||echo b&&echo c | upper;echo d": "a\nC\nd\n",
                "echo a &&": "sh: a command is missing\n",
                "|| echo a": "sh: a command is missing\n",
                "echo a && echo b &": "sh: a list .* background\n",
                "echo\u00a0voil\u00e0 '\u00a0' |\u00a0cat": "voil\u00e0 \u00a0\n",
            }
        )

    def test_a_refusal_leaves_the_disk_as_it_was(self) -> None:
        self.disk.write_bytes(DISK.read_bytes())
        good = self.write("good", "text")
        for name, content, reason in [
            ("bad.c", "int main(void) { return x; }", "bad.c:1"),
            ("big", "x" * 50000, "big"),
            ("two words", "", "cannot be a name"),
            ("image.nop", "", "add its C source"),
            ("huge.c", "char a[48000]; int main(int n, char **v) { return a[n] = **v; }", "does not fit"),
        ]:
            result = self.tool("nopdisk", "add", self.disk, good, self.write(name, content), status=1)
            self.assertIn(reason, result.err)
        self.assertIn("has no file", self.tool("nopdisk", "remove", self.disk, "wc", "x", status=1).err)
        self.assertIn("exists", self.tool("nopdisk", "create", self.disk, status=1).err)
        self.assertEqual(self.disk.read_bytes(), DISK.read_bytes())

    def test_files_without_room_are_left_out(self) -> None:
        self.tool("nopdisk", "add", self.disk, *[self.write(f"z{n}", "x" * 30001) for n in (1, 2)])
        self.tool("nopdisk", "add", self.disk, self.write("z3", "x" * 40001), self.write("z4", "x" * 40002))
        self.assertEqual(self.shell(["wc z3"], "--mesh", "2x1")[0], "0 1 40001\n")
        result = self.tool("nopsim", "-i", BOOT, "-f", self.disk, stdin=b"exit")
        self.assertIn("z4 is left out", result.text)

    def test_bad_disks_are_refused(self) -> None:
        good = DISK.read_bytes()
        for content, by_tool, by_system in [
            (b"", "not a disk image", "there is no disk"),
            (b"some text that is long enough", "not a disk image", "not a disk image"),
            (good[:8] + b"\2" + good[9:], "version 2", "newer release"),
            (good[:5000], "cut short", "cut short"),
            (good[:43] + b"\xff" + good[44:], "damaged", "damaged"),
        ]:
            self.disk.write_bytes(content)
            self.assertIn(by_tool, self.tool("nopdisk", "list", self.disk, status=1).err)
            self.assertIn(by_system, self.tool("nopsim", "-i", BOOT, "-f", self.disk, status=1).text)
        self.tool("nopdisk", "create", "empty.img")
        self.assertIn("no program sh", self.tool("nopsim", "-i", BOOT, "-f", "empty.img", status=1).text)

    def test_a_version_1_disk_still_runs(self) -> None:
        self.disk = ROOT / "tests/fixtures/disk-v1.img"
        self.assertIn("readme", self.tool("nopdisk", "list", self.disk).text)
        self.expect({"cat readme | cat & wait": "version 1\n", "ps": ".*\n.* sh\n"})
