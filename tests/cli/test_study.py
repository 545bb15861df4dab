"""The worked study runs, and agrees with theory."""

import subprocess
import sys
import unittest
from xml.etree import ElementTree

from harness import BUILD, ROOT, SANITIZED, ToolTest


class StudyTest(ToolTest):
    @unittest.skipIf(SANITIZED, "other tests run the same code in less time")
    def test_one_command_makes_the_page_and_its_plots(self) -> None:
        line = [sys.executable, "-B", str(ROOT / "examples/study/study.py"), "--quick"]
        line += ["--build", str(BUILD), "--output", str(self.scratch)]
        done = subprocess.run(line, capture_output=True, text=True, timeout=240)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        page = (self.scratch / "study.md").read_text(encoding="utf-8")
        for table in done.stdout.split("\n\n"):
            self.assertIn(f" -->\n{table}", page)
        self.assertEqual(done.stdout.count("| yes |"), 5)
        for name in ("scaling", "latency", "throughput"):
            self.assertIn(f"(study-{name}.svg)", page)
            plot = ElementTree.parse(self.scratch / f"study-{name}.svg")
            self.assertEqual(len(plot.findall("{*}circle")), 6)
