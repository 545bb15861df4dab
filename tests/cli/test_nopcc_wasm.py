"""nopcc on WebAssembly modules that clang would not write."""

import subprocess

from harness import ToolTest


def vector(*items: bytes) -> bytes:
    return bytes([len(items)]) + b"".join(items)


def sized(content: bytes) -> bytes:
    return bytes([len(content) & 127 | 128, len(content) >> 7]) + content


def module(code: str, imports: tuple[bytes, ...] = (), export: bytes = b"main") -> bytes:
    """A function () -> i32 of this code, with one local. Memory begins 1, 2, 3; a global is 5."""
    sections = {
        1: vector(bytes.fromhex("60 00 01 7f")),
        2: vector(*imports),
        3: vector(b"\0"),
        5: vector(b"\0\1"),
        6: vector(bytes.fromhex("7e 01 42 05 0b")),
        7: vector(sized(export) + bytes([0, len(imports)])),
        10: vector(sized(bytes.fromhex(f"01 01 7f {code} 0b"))),
        11: vector(bytes.fromhex("00 41 00 0b 03 01 02 03")),
    }
    return b"\0asm\1\0\0\0" + b"".join(bytes([key]) + sized(content) for key, content in sections.items())


class ModuleTest(ToolTest):
    def test_results(self) -> None:
        for what, code, result in [
            ("if with a value", "41 00 2d 00 00 04 7f 41 07 05 41 09 0b", 7),
            ("an operand that waits below a block", "20 00 02 40 41 09 21 00 0b 20 00 6a", 9),
            ("br_if keeps its value", "02 7f 41 04 41 03 2d 00 00 0d 00 41 01 6a 0b", 5),
            ("br_table with a value", "02 7f 02 7f 41 06 41 00 2d 00 00 0e 01 00 01 0b 41 01 6a 0b", 6),
            ("a loop with a value", "03 7f 20 00 41 01 6a 22 00 20 00 41 0a 49 0d 00 0b", 10),
            ("code after a return", "41 03 0f 02 40 01 0b 6a", 3),
            ("a load that waits past a store", "41 01 2d 00 00 41 01 41 32 3a 00 00 41 01 2d 00 00 6a", 52),
            ("an unaligned half", "41 01 2f 00 00 41 08 76", 3),
            ("a wide global", "23 00 42 21 86 24 00 23 00 42 20 88 a7", 10),
            ("sign extension", "41 80 01 c0 41 1c 76", 15),
            ("floating point", "41 09 b7 9f aa", 3),
        ]:
            with self.subTest(what):
                self.tool("nopcc", self.write("x.wasm", module(code)))
                self.tool("nopsim", "-i", "x.nop", status=result)

    def test_refusals(self) -> None:
        def imported(source: bytes, name: bytes) -> bytes:
            return module("41 00", (sized(source) + sized(name) + b"\0\0",))

        for content, message in [
            (b"", "the file is empty"),
            (b"(module)", "not a WebAssembly module"),
            (b"\0asm\2\0\0\0", "version 2"),
            (module("41 00")[:-3], "ends too early"),
            (module("41 00", export=b"other"), "neither main nor _start"),
            (module("42 00"), "wrong type"),
            (module("6a"), "i32.add lacks an operand"),
            (module("41 00 0c 01"), "br refers to something that does not exist"),
            (module("41 01 40 00"), "memory.grow"),
            (module("fc 0a 00 00"), "bulk memory"),
            (module("fd 0c"), "SIMD"),
            (imported(b"wasi", b"fd_write"), "unsupported import wasi.fd_write"),
            (imported(b"nop", b"out"), "nop.out has the wrong type"),
        ]:
            self.assertIn(message, self.tool("nopcc", self.write("x.wasm", content), status=1).err)

    def test_an_object_file_is_linked_with_the_library(self) -> None:
        source = self.write("x.c", '#include <stdio.h>\nint main(void) { puts("hi"); }')
        self.tool("nopcc", "-c", source, "-ox.wasm")
        self.tool("nopcc", "x.wasm")
        self.assertEqual(self.tool("nopsim", "-i", "x.nop").text, "hi\n")

    def test_a_module_that_was_linked_elsewhere(self) -> None:
        source = "int a[9]; int main(void) { volatile int b[9] = {[8] = 7}; return b[8] + a[b[0]]++; }"
        self.tool("nopcc", "-c", self.write("x.c", source))
        for flag in ["--gc-sections", "--strip-all", "--export-all"]:
            link = ["wasm-ld", "--no-entry", "--export=main", flag, "x.o", "-o", "x.wasm"]
            subprocess.run(link, cwd=self.scratch, check=True)
            self.tool("nopcc", "x.wasm")
            self.tool("nopsim", "-i", "x.nop", status=7)

    def test_a_module_whose_stack_comes_first(self) -> None:
        source = 'char s[] = "abc"; int z[9];'
        source += "int main(void) { volatile int i = 1; s[i] += ++z[i]; return s[1]; }"
        self.tool("nopcc", "-c", self.write("x.c", source))
        for flag in ["--gc-sections", "--strip-all", "--export-all"]:
            link = ["wasm-ld", "--no-entry", "--export=main", "--stack-first", flag, "x.o", "-o", "x.wasm"]
            subprocess.run(link, cwd=self.scratch, check=True)
            self.tool("nopcc", "x.wasm")
            self.tool("nopsim", "-i", "x.nop", status=ord("c"))
