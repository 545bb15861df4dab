"""Where compiled programs keep their constants, and what start-up may assume."""

import struct

from harness import ROOT
from test_nopcc import HEADERS, CompilerTest

TABLE = "static const unsigned char table[SIZE] = {1, [SIZE / 2] = 20, [SIZE - 1] = 100};\n"
SUM = """__attribute__((noinline)) int sum(const unsigned char *bytes, int count) {
        int total = 0;
        while (count--) total += *bytes++;
        return total;
    }
    const unsigned char *volatile pointer = table;
"""


class ConstantsTest(CompilerTest):
    def test_a_table_counts_once(self) -> None:
        self.tool("nopcc", ROOT / "tests/faults/table.c")
        self.assertEqual(self.tool("nopsim", "-i", "table.nop").text, "7\n")
        source = "int main(void) { return sum(pointer, SIZE); }"
        self.run_program(TABLE + SUM + source, "-DSIZE=50000", status=121)

    def test_processes_share_the_constants(self) -> None:
        """Five at once on one unit, each with a pointer that came in a message."""
        source = """#include <nop.h>
            typedef struct { nop_address parent; const unsigned char *bytes; } Task;
            static void child(void *data) {
                Task *task = data;
                nop_receive(0);
                nop_connect(1, task->parent), nop_send(1, sum(task->bytes, SIZE)), nop_end(1);
            }
            int main(void) {
                nop_address children[5];
                for (int i = 0; i < 5; i++)
                    children[i] = nop_spawn(nop_self(0), child, &(Task){nop_self(2), table}, sizeof(Task));
                for (int i = 0; i < 5; i++) {
                    nop_connect(1, children[i]), nop_send(1, 0), nop_end(1);
                    printf("%u ", nop_receive(2));
                    nop_more(2);
                }
            }"""
        self.assertEqual(self.run_program(TABLE + SUM + source, "-DSIZE=30000").text, "121 " * 5)

    def test_faults_of_pointers_that_may_be_to_constants(self) -> None:
        for body in [
            "pointer = 0; return pointer[3];",
            "pointer = 0; return *(int *)pointer;",
            "*(char *)pointer = 1;",
        ]:
            with self.subTest(body):
                source = TABLE + SUM + "int main(void) { " + body + " }"
                self.assertIn("bad pointer", self.run_program(source, "-DSIZE=8", status=70).err)


class FreshMemoryTest(CompilerTest):
    def test_start_up_does_not_clear_what_reset_has(self) -> None:
        source = """volatile int zeros[10000];
            int main(void) { return __nop_thrcyc() - 13 * __nop_image_words() + zeros[9] > 2000; }"""
        self.run_program(source)

    def test_static_data_is_cleared_unless_only_the_rom_has_run(self) -> None:
        """A prelude, added to the image, fills the memory after it with ones and then starts the program."""
        source = """volatile int zeros[300];
            int main(void) { int n = 7; for (int i = 0; i < 300; i++) n |= zeros[i]; return n; }"""
        self.run_program(source, status=7)
        image = (self.scratch / "test.nop").read_bytes()
        start, *words = struct.unpack(f"<{len(image) // 4 - 5}I", image[20:])
        prelude = f"""
            .word {", ".join(map(str, words))}
            .start prelude
            prelude: %end
            .fill: -1 1 LDX ST 1 ADD DUP (%end + 500) SUB ZERO @.fill FJP POP {4 * start} JUMP
            end: .word 0"""
        self.tool("nopsim", "-i", self.write("dirty.s", prelude), status=7)


class SecondThreadTest(CompilerTest):
    MAIN = """int main(void) {
        int local = 0;
        unsigned end = __nop_image_words();
        __nop_setport(__nop_start(0, end, __nop_thread_entry(), end, 0x3fc0, __nop_port(1)), 2);
        __nop_out((unsigned)&local, 2);
        __nop_in(1);
        return local;
    }"""

    def test_it_shares_the_memory_of_main(self) -> None:
        thread = """void __nop_thread(void) {
            volatile int a[40];
            for (int i = 0; i < 40; i++) a[i] = i;
            *(int *)__nop_in(0) = a[39];
        }"""
        self.run_program(thread + self.MAIN, status=39)

    def test_it_must_leave_the_translators_variables_alone(self) -> None:
        thread = "volatile double x; void __nop_thread(void) { x = x * x; }"
        self.assertIn("has a 64-bit result", self.refusal(self.write("a.c", HEADERS + thread + self.MAIN)))
