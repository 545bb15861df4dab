"""An installation works by itself, wherever it is moved."""

import os
import shlex
import subprocess
from pathlib import Path

from harness import BUILD, ROOT, SANITIZED, Argument, ToolTest

CLIENT = """
#include <nopsim.h>
#include <stdio.h>
static int show(void *file, const char *bytes, size_t size) { return fwrite(bytes, 1, size, file) != size; }
int main(void) {
    nopsim *sim = nopsim_new();
    nopsim_set(sim, "init", "x.s");
    nopsim_set_output(sim, show, stdout);
    return nopsim_run(sim, NOPSIM_TO_END);
}
"""


class Installation(ToolTest):
    def setUp(self) -> None:
        super().setUp()
        if SANITIZED:
            self.skipTest("only ordinary builds are installed")
        self.prefix = self.scratch / "prefix"
        self.output("cmake", "--install", BUILD, "--prefix", self.prefix)
        self.write("x.s", '.include "print.s"\nprint "from assembly\\n" STOP')

    def output(self, *arguments: Argument, stdin: str = "", **variables: str) -> str:
        environment = {**os.environ, **variables}
        return subprocess.check_output(
            list(map(str, arguments)), cwd=self.scratch, env=environment, input=stdin, text=True
        )

    def test_programs_in_a_path_with_spaces(self) -> None:
        home: Path = self.prefix.rename(self.scratch / "a new home")
        nopsim = home / "bin/nopsim"
        self.output(home / "bin/nopas", "x.s", "-o", "x.nop")
        self.assertEqual(self.output(nopsim, "-i", "x.nop"), "from assembly\n")
        self.write("y.c", '#include <stdio.h>\nint main(void) { printf("from C %.1f\\n", 1.5); }')
        self.output(home / "bin/nopcc", "y.c", "-o", "y.nop")
        self.assertEqual(self.output(nopsim, "-i", "y.nop"), "from C 1.5\n")
        system = home / "share/nopsim/system"
        session = self.output(
            nopsim, "-i", system / "boot.nop", "-f", system / "disk.img", stdin="echo hi | upper\n"
        )
        self.assertIn("HI\n", session)
        for program in (home / "bin").iterdir():
            self.assertTrue((home / f"share/man/man1/{program.name}.1").exists(), program.name)

    def test_the_library_through_pkg_config(self) -> None:
        self.write("client.c", CLIENT)
        directory = next(self.prefix.rglob("nopsim.pc")).parent
        flags = self.output("pkg-config", "--cflags", "--libs", "nopsim", PKG_CONFIG_PATH=str(directory))
        self.output("cc", "-std=c99", "-Wall", "-Werror", "client.c", "-o", "client", *shlex.split(flags))
        self.assertEqual(self.output("./client"), "from assembly\n")
        self.output("cc", ROOT / "tests/faults/fork.c", "-o", "fork", *shlex.split(flags))
        guest = ROOT / "tests/faults/fork_guest.c"
        self.assertEqual(self.output("./fork", guest, "jit"), self.output("./fork", guest, "step"))
