"""The conformance cases, with every engine and job count."""

import subprocess

from harness import BUILD, ToolTest, command


class Conformance(ToolTest):
    def check(self, *options: str) -> None:
        runner = BUILD / "tests/conformance/run"
        done = subprocess.run([str(runner), *command("nopsim", *options)], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertRegex(done.stdout, r"^[1-9]\d+ passed, 0 failed")

    def test_engines(self) -> None:
        for engine in ("step", "interp", "jit", "jit-eager"):
            with self.subTest(engine=engine):
                self.check("--engine", engine, "--jobs", "1")

    def test_jobs(self) -> None:
        for jobs in ("2", "5"):
            with self.subTest(jobs=jobs):
                self.check("--jobs", jobs)
