"""What every end-to-end test needs: the built programs and a scratch directory."""

import os
import signal
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path
from typing import Union

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NOPSIM_BUILD", ROOT / "build"))
SANITIZED = bool(os.environ.get("NOPSIM_SANITIZE"))

# A background job starts with SIGINT ignored, and the programs would inherit that and keep to it.
signal.signal(signal.SIGINT, signal.default_int_handler)

Argument = Union[str, int, Path]


@dataclass
class Result:
    status: int
    out: bytes
    err: str

    @property
    def text(self) -> str:
        return self.out.decode()


def command(program: str, *arguments: Argument) -> list[str]:
    """The command line for one of the built programs."""
    return [str(BUILD / program), *map(str, arguments)]


class ToolTest(unittest.TestCase):
    """Runs the programs inside a scratch directory that each test gets for itself."""

    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.scratch = Path(directory.name)

    def write(self, name: str, content: Union[str, bytes]) -> Path:
        path = self.scratch / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def tool(self, program: str, *arguments: Argument, stdin: bytes = b"", status: int = 0) -> Result:
        """Runs a program and checks its exit status. Its input is a regular file, so ticks repeat."""
        with tempfile.TemporaryFile() as source:
            source.write(stdin)
            source.seek(0)
            done = subprocess.run(
                command(program, *arguments), stdin=source, capture_output=True, cwd=self.scratch, timeout=240
            )
        result = Result(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
        self.assertEqual(result.status, status, result.err)
        return result
