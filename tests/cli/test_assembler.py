"""nopas and nopdis as their users run them."""

import hashlib
import os
import random
import subprocess
from pathlib import Path

from harness import BUILD, ROOT, ToolTest, command

HEADER_BYTES = 20


class AssemblerTest(ToolTest):
    def body(self, source: Path, *options: str) -> bytes:
        """The image that the source gives, without its header."""
        return self.tool("nopas", source, "-o", "-", *options).out[HEADER_BYTES:]

    def files(self) -> list[str]:
        return sorted(path.name for path in self.scratch.iterdir())


class Assembling(AssemblerTest):
    def test_listings_of_the_test_suite_give_their_images(self) -> None:
        rows = (ROOT / "tests/fixtures/image-digests.tsv").read_text().splitlines()[1:]
        listings = dict(row.split("\t") for row in rows)
        self.assertGreater(len(listings), 40)
        for listing, digest in listings.items():
            with self.subTest(listing):
                self.assertEqual(hashlib.sha256(self.body(ROOT / listing)).hexdigest(), digest)

    def test_image_and_symbols_go_beside_the_source(self) -> None:
        self.write("my program.s", "main: STOP")
        result = self.tool("nopas", "my program.s")
        self.assertEqual((result.out, result.err), (b"", ""))
        self.assertEqual(self.files(), ["my program.nop", "my program.s", "my program.sym"])
        self.assertIn("label 0 main\n", (self.scratch / "my program.sym").read_text())

    def test_a_device_gets_no_symbol_file(self) -> None:
        os.symlink("/dev/null", self.scratch / "sink")
        self.tool("nopas", "-", "-o", "sink", stdin=b"STOP")
        self.assertEqual(self.files(), ["sink"])

    def test_every_text_encoding_gives_the_same_image(self) -> None:
        text = '; café\nmain: "é" STOP'
        expected = self.body(self.write("plain.s", text))
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"):
            with self.subTest(encoding):
                source = self.write("other.s", text.replace("\n", "\r\n").encode(encoding))
                self.assertEqual(self.body(source), expected)

    def test_listing(self) -> None:
        self.write("x.s", "; heading\n.equ N 200\nmain: N 1 2 3 4 5 6 7\n\nSTOP\n; tail\n")
        listing = self.tool("nopas", "x.s", "--listing", "-").text
        rows = [" ".join(row.split()) for row in listing.splitlines()]
        self.assertEqual(rows, [
            "x.s:", "1 ; heading", "2 .equ N 200", "0000 01 08 b2 01 02 03 04 05 3 main: N 1 2 3 4 5 6 7",
            "0008 06 07", "4", "000a 9a 5 STOP", "6 ; tail", "", "3 words, starting at word 0",
            "constant 0x000000c8 200 N", "label 0x00000000 0 main"])

    def test_an_error_shows_its_line_and_keeps_the_old_image(self) -> None:
        self.write("x.s", "NOP\n1 (1/0)\n")
        image = self.write("x.nop", "old")
        error = self.tool("nopas", "x.s", status=1).err
        self.assertEqual(error, "x.s:2:5: division by zero\n    1 (1/0)\n        ^\n")
        self.assertEqual(image.read_text(), "old")

    def test_no_output_overwrites_an_input_or_another_output(self) -> None:
        self.write("x.s", '.include "part.sym"')
        self.write("part.sym", "STOP")
        for option in ("-o./x.s", "-opart.nop", "-lx.s", "-lx.nop", "-l./x.sym"):
            with self.subTest(option):
                self.assertRegex(self.tool("nopas", "x.s", option, status=1).err, "overwrite|of its own")
                self.assertEqual(self.files(), ["part.sym", "x.s"])
                self.assertEqual((self.scratch / "part.sym").read_text(), "STOP")

    def test_control_characters_stay_out_of_messages_listings_and_symbols(self) -> None:
        controls = "[\x00-\x08\x0b-\x1f\x7f-\x9f]"
        self.write("a\x1b.s", '.note "\\e[31m\\xc2\\x9b" 1 ; \x1b[2J \x9b \x7f\nSTOP')
        listing = self.tool("nopas", "a\x1b.s", "-o", "a.nop", "-l", "-").text
        self.assertIn("\\x1b[2J", listing)
        self.assertNotRegex(listing + (self.scratch / "a.sym").read_text(), controls)
        self.write("b.s", '"\x9b\x7f" .include "\\e[2J"')
        error = self.tool("nopas", "b.s", status=1).err
        self.assertIn('    "??" .include "\\e[2J"\n                  ^', error)
        self.assertNotRegex(error, controls)
        fault = self.tool("nopsim", "--init", ROOT / "tests/faults/escape.s", status=70).err
        self.assertIn("?[31mred", fault)

    def test_control_characters_in_a_symbol_file_are_replaced(self) -> None:
        self.write("x.s", 'main: 1 0 .note "NOTE" UDIV')
        self.tool("nopas", "x.s")
        symbols = self.scratch / "x.sym"
        symbols.write_text(symbols.read_text().replace("NOTE", "a\x1bb").replace(" main", " c\x9bd"))
        self.assertIn("a?b at c?d", self.tool("nopsim", "--init", "x.nop", status=70).err)

    def test_unusable_files(self) -> None:
        self.write("x.s", "STOP")
        self.assertIn("absent.s: cannot open", self.tool("nopas", "absent.s", status=1).err)
        self.assertIn("not a text file", self.tool("nopas", BUILD / "bench/fib.nop", "-o", "y", status=1).err)
        self.assertIn("cannot write", self.tool("nopas", "x.s", "-o", "absent/x.nop", status=1).err)
        self.assertIn("No space left", self.tool("nopas", "x.s", "-o", "/dev/full", status=1).err)

    def test_arguments(self) -> None:
        for program in ("nopas", "nopdis"):
            self.assertIn(f"Usage: {program}", self.tool(program, "--help").text)
            self.assertRegex(self.tool(program, "--version").text, rf"^{program} \d+\.\d+")
            for arguments in ("", "a b", "--nonsense"):
                self.assertIn("--help", self.tool(program, *arguments.split(), status=2).err)


class Including(AssemblerTest):
    def test_search_order_is_own_directory_then_options_then_library(self) -> None:
        source = self.write("src/x.s", '.include "a.s" .include "exit.s" .include "nop.s" FIRST_ID')
        self.write("src/a.s", "1")
        self.write("more/a.s", "99")
        self.write("more/exit.s", '2 .include "deeper/b.s"')
        self.write("more/deeper/b.s", "3")
        self.assertEqual(self.body(source, "-I", "more")[4:], bytes([1, 2, 3, 8]))

    def test_a_library_comes_once_and_after_the_program(self) -> None:
        source = self.write("x.s", '.include "lib.s" .include "./lib.s" .include "2.s" .include "2.s" STOP')
        self.write("lib.s", ".library\nroutine: 7")
        self.write("2.s", "2")
        self.assertEqual(self.body(source)[4:], bytes([2, 2, 0x9A, 7]))

    def test_a_program_may_be_named_like_a_library_that_it_includes(self) -> None:
        text = (ROOT / "tests/faults/thread.s").read_text()
        expected = self.body(self.write("other.s", text))
        self.assertEqual(self.body(self.write("same/thread.s", text), "-I", "same"), expected)
        self.write("indirect/part.s", '.include "thread.s"')
        self.assertEqual(self.body(self.write("indirect/thread.s", '.include "part.s" STOP')), expected)
        self.write("more/own.s", "7")
        source = self.write("own.s", '1 .include "own.s" 2 3')
        self.assertEqual(self.body(source, "-I", "more")[4:], b"\1\7\2\3")

    def test_a_loop_is_an_error(self) -> None:
        self.write("a.s", '.include "b.s"')
        self.write("b.s", '\n.include "./a.s"')
        self.assertIn("b.s:2:10: include loop", self.tool("nopas", "a.s", status=1).err)

    def test_only_regular_text_files_are_included(self) -> None:
        os.mkfifo(self.scratch / "pipe")
        self.write("binary", bytes(8))
        for name, reason in (("pipe", "cannot find"), (".", "cannot find"), ("binary", "not a text file")):
            self.write("x.s", f'.include "{name}"')
            self.assertRegex(self.tool("nopas", "x.s", status=1).err, f"^x.s:1:10: .*{reason}")

    def test_macros_that_double_are_stopped(self) -> None:
        levels = "".join(f".macro m{n + 1} m{n} m{n} .endm\n" for n in range(40))
        self.write("x.s", f".macro m0 .endm\n{levels}m40")
        error = self.tool("nopas", "x.s", status=1).err
        self.assertIn("runaway expansion", error)
        self.assertIn("x.s:42:1: in this use of macro 'm40'", error)


class Disassembling(AssemblerTest):
    def test_images_come_back_byte_for_byte(self) -> None:
        noise = self.write("noise.nop", random.Random(1).randbytes(4000))
        for image in (noise, BUILD / "tests/conformance/faults.nop", ROOT / "tests/fixtures/version1.nop"):
            with self.subTest(image.name):
                source = self.tool("nopdis", image).out
                self.assertEqual(self.tool("nopas", "-", "-o", "-", stdin=source).out, image.read_bytes())

    def test_labels_come_from_the_symbols_unless_stale(self) -> None:
        self.write("x.s", "spin: @spin UJP")
        self.tool("nopas", "x.s")
        self.tool("nopdis", "x.nop", "-o", "again.s")
        self.assertIn("@spin UJP", (self.scratch / "again.s").read_text())
        self.write("x.nop", (BUILD / "bench/fib.nop").read_bytes())
        result = self.tool("nopdis", "x.nop")
        self.assertIn("warning: x.sym: stale", result.err)
        self.assertNotIn("spin", result.text)

    def test_unusable_files(self) -> None:
        image = self.write("x.nop", bytes(24))
        self.assertIn("text file", self.tool("nopdis", ROOT / "examples/hello.s", status=1).err)
        self.assertIn("will not overwrite", self.tool("nopdis", image, "-o", "x.nop", status=1).err)
        with open("/dev/full", "wb") as full:
            done = subprocess.run(command("nopdis", image), stdout=full, stderr=subprocess.PIPE, text=True)
        self.assertEqual(done.returncode, 1)
        self.assertIn("No space left", done.stderr)
