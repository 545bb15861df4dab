"""C programs print the same on the NOP as on the host, however they are optimised."""

import subprocess
from pathlib import Path

from harness import ROOT, ToolTest
from random_c import random_program

PROGRAMS = ROOT / "tests/c/language"


class LanguageTest(ToolTest):
    def compare_with_host(self, source: Path, levels: list[str]) -> None:
        native = self.scratch / "native"
        flags = ["-w", "-fsigned-char", f"-I{PROGRAMS}"]
        subprocess.run(["gcc", *flags, source, "-o", native, "-lm"], check=True)
        host = subprocess.run([native], capture_output=True, text=True)
        self.assertTrue(host.stdout)
        for level in levels:
            with self.subTest(f"{source.name} {level}"):
                self.tool("nopcc", *flags, level, source, "-o", "test.nop")
                guest = self.tool("nopsim", "-i", "test.nop", status=host.returncode)
                self.assertEqual(guest.text, host.stdout)

    def test_the_language(self) -> None:
        for source in sorted(PROGRAMS.glob("*.c")):
            self.compare_with_host(source, ["-Os", "-O2", "-Oz", "-O0"])  # -Og is -O0

    def test_random_programs(self) -> None:
        for seed, level in enumerate(["-Os", "-O2", "-O1", "-Oz", "-O0"]):
            self.compare_with_host(self.write(f"random{seed}.c", random_program(seed)), [level])
