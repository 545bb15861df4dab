"""The deadlock report, and the list of threads at --max-ticks."""

import re

from harness import ROOT, Argument, ToolTest

# Every processor aims port 1 at the next one's, and the last at the first's.
AIM_AT_NEXT = """
main:   TO_CONFIG 2 SETPORT CONFIG_QUERY 2 OUT 2 PORT 2 OUT 2 OUTEND
        2 IN 7 SUB 2 IN POP 2 IN 2 INMORE POP
        UDIV 8 ADD PER_PROCESSOR MUL 1 ADD 1 SETPORT
"""

# Thread 0 and its child, each with port 1 aimed at the other's.
PAIR = """
        .include "thread.s"
main:   %second 0 TO_NOWHERE @start_thread CALL 1 ADD 1 SETPORT
        @parent UJP
second: 1 1 SETPORT
        @child UJP
"""


class DeadlockTest(ToolTest):
    def report(self, source: str, *options: Argument, status: int = 71, stdin: bytes = b"") -> str:
        self.write("x.s", '.include "nop.s"\n' + source)
        return self.tool("nopsim", "--init", "x.s", *options, status=status, stdin=stdin).err

    def assert_in_order(self, text: str, *parts: str) -> None:
        self.assertRegex(text, "(?s)" + ".*".join(map(re.escape, parts)))

    def test_two_threads_that_only_send_are_a_certain_cycle(self) -> None:
        report = self.report(PAIR + "parent: 7 1 OUT @parent UJP\nchild: 8 1 OUT @child UJP")
        self.assert_in_order(
            report,
            "2 threads are blocked, and 2 senders have a token",
            "A cycle of 2 threads",
            "unit 0 thread 0 at parent+2 (x.s:8,",
            "waits in OUT to send on port 1",
            "has a token for unit 0 thread 1 port 1, which is full",
            "unit 0 thread 1 at child+2",
            "and so back to unit 0 thread 0",
        )
        self.assertNotIn("hint", report)

    def test_a_request_without_a_reply_is_a_likely_cycle(self) -> None:
        report = self.report(PAIR + "parent: 7 1 OUT 1 OUTEND 1 IN\nchild: 1 IN 1 INMORE 1 IN")
        self.assert_in_order(
            report,
            "A likely cycle of 2 threads",
            "hint: it last sent to unit 0 thread 1, which is aimed at port 1 in turn",
            "hint: port 1 is the destination of unit 0 thread 0",
        )

    def test_an_unfinished_message_names_its_holder(self) -> None:
        self.assert_in_order(
            self.report(PAIR + "parent: 7 1 OUT WAIT\nchild: 1 IN 1 INMORE"),
            "A likely cause, with 1 thread waiting behind it",
            "waits in WAIT with no event set",
            "waits in INMORE for input on port 1; port 1 is held by unit 0 thread 0 port 1",
            "has not finished its message",
            "In short, the likely cause is unit 0 thread 0.",
        )

    def test_a_sender_that_has_faulted_or_stopped_is_the_likely_cause(self) -> None:
        faulted = self.report(PAIR + "parent: 1 IN\nchild: 1 0 UDIV", status=70)
        self.assert_in_order(faulted, "A likely cause", "thread 1 has faulted: division by zero at child")
        stopped = self.report(PAIR + "parent: 1 IN\nchild: STOP")
        self.assertIn("port 1 was the destination of unit 0 thread 1, which has stopped", stopped)

    def test_hints_for_a_thread_that_listens_in_the_wrong_place(self) -> None:
        self.assertIn("standard input (line 0) is not attached", self.report("4 IN"))
        self.assertIn("input lies unread on port 3", self.report("3 1 SETPORT 1 OUTEND 4 IN"))
        reader = "TO_CONFIG 1 SETPORT CONFIG_ATTACH 1 OUT 0 1 OUT 4 1 OUT 1 OUTEND 4 IN 4 INMORE 4 IN"
        self.assertIn("its last input came from line 0, which has ended", self.report(reader, stdin=b"x"))

    def test_a_stuck_token_needs_no_blocked_thread(self) -> None:
        self.assert_in_order(
            self.report("(PER_UNIT + 5) 1 SETPORT " + "7 1 OUT " * 5 + "STOP"),
            "0 threads are blocked",
            "unit 0 thread 0 port 1 has a token for unit 1 thread 0 port 5, which is full",
            "idle in the boot ROM",
        )

    def test_callers_are_found_on_the_stack(self) -> None:
        report = self.report("main: 9 @outer CALL\n" + "NOP " * 300 + "\ninner: 4 IN\nouter: 1 2 @inner CALL")
        self.assertIn("called from outer (x.s:5), from main (x.s:2)", report)

    def test_full_links_are_followed_hop_by_hop(self) -> None:
        flood = "main: ({} * PER_PROCESSOR + 1) 1 SETPORT\nflood: 7 1 OUT @flood UJP"
        self.assert_in_order(
            self.report(flood.format(8 + 3), "--mesh", "2x2"),
            "processor 3 link 3 has a token for unit 0 thread 0 port 1, which is full",
            "processor 0 unit 0 thread 0 at flood",
            "link 2 to processor 2 is full",
            "processor 2 link 0 has a token",
            "link 1 to processor 3 is full",
        )
        self.assertIn("... 30 more steps ...", self.report(flood.format(8 + 39), "--mesh", "40x1"))

    def test_held_links_are_followed_back_to_their_holder(self) -> None:
        source = """
main:   0 PORT PER_PROCESSOR UDIV POP 8 SUB @first FJP
        1 IN 1 INMORE
first:  (10 * PER_PROCESSOR + 1) 1 SETPORT 7 1 OUT 5 IN
"""
        self.assert_in_order(
            self.report(source, "--mesh", "3x1", "--boot", "processors"),
            "port 1 is held by a message from link 3",
            "processor 2 link 3 carries an unfinished message from processor 1 link 3",
            "processor 1 link 3 carries an unfinished message from processor 0 unit 0 thread 0 port 1",
        )

    def test_a_request_that_is_stuck_beyond_a_link_leads_to_the_holder(self) -> None:
        source = """
main:   (9 * PER_PROCESSOR + 1) 1 SETPORT
        0 PORT PER_PROCESSOR UDIV POP 9 SUB DUP @server FJP 1 SUB @holder FJP
client: (10 * PER_PROCESSOR + 2) 2 SETPORT NOW 200 ADD WAITTMO 7 1 OUT 1 OUTEND 2 IN
server: 1 IN 1 INMORE
holder: 7 1 OUT 2 IN
"""
        self.assert_in_order(
            self.report(source, "--mesh", "3x1", "--boot", "processors"),
            "A likely cycle of 2 threads",
            "hint: a message for the thread that it last sent to is stuck",
            "processor 1 link 3 has a token for unit 0 thread 0 port 1, which is held by a message from",
            "processor 2 unit 0 thread 0 at holder",
            "hint: port 2 is the destination of processor 0 unit 0 thread 0",
        )

    def test_a_route_in_a_circle_is_a_cycle_without_threads(self) -> None:
        source = """
main:   TO_CONFIG 2 SETPORT CONFIG_ROUTE 2 OUT 99 2 OUT 99 2 OUT 1 2 OUT 2 OUTEND
        (99 * PER_PROCESSOR) 1 SETPORT
flood:  7 1 OUT @flood UJP
"""
        self.assert_in_order(
            self.report(source, "--torus", "3x1", "--boot", "processors"),
            "A cycle of 6 paths, with 3 threads waiting behind it",
            "link 1 to processor 1 is full",
            "link 1 is held by unit 0 thread 0 port 1",
        )

    def test_a_long_cycle_is_shown_briefly_and_alike_by_every_engine(self) -> None:
        network = ["--mesh", "40x25", "--boot", "processors"]
        report = self.report(AIM_AT_NEXT + "1 IN", *network, "--engine", "step")
        self.assert_in_order(report, "A likely cycle of 1000 threads", "... 992 more ...", "and so back to")
        self.assertLess(report.count("\n"), 40)
        self.assertEqual(report, self.report(AIM_AT_NEXT + "1 IN", *network, "--jobs", 3))

    def test_one_cause_is_found_among_many_alike(self) -> None:
        source = AIM_AT_NEXT + "0 PORT (708 * PER_PROCESSOR) SUB @odd FJP\nusual: 1 IN\nodd: STOP"
        report = self.report(source, "--mesh", "40x25", "--boot", "processors")
        self.assert_in_order(
            report,
            "A likely cause, with 999 threads waiting behind it:",
            "processor 700 unit 0 thread 0 has stopped",
            "and 997 more like it",
        )
        self.assertLess(report.count("\n"), 20)

    def test_the_philosophers_cycle_comes_first(self) -> None:
        self.tool("nopcc", "-g", ROOT / "examples/c/philosophers_deadlock.c", "-o", "p.nop")
        report = self.tool("nopsim", "--init", "p.nop", status=71).err
        cycle, others = report.split("Also waiting:")
        self.assertIn("A likely cycle of 5 threads", cycle)
        self.assertEqual(cycle.count("called from philosopher ("), 5)
        self.assertEqual(others.count(" at fork+"), 5)

    def test_the_tick_limit_lists_ready_and_blocked_threads(self) -> None:
        source = PAIR + "parent: NOW 99999 ADD WAITTMO\nchild: 1 POP @child UJP"
        report = self.report(source, "--max-ticks", 5000, "--engine", "step", status=124)
        self.assert_in_order(
            report, "1 thread is ready and 1 blocked", "in WAITTMO for its time", "thread 1 runs at child"
        )
        self.assertEqual(report, self.report(source, "--max-ticks", 5000, status=124))
        crowd = self.report(source, "--max-ticks", 5000, "--mesh", "3x3", "--boot", "units", status=124)
        self.assertEqual(crowd.count("and 35 more like it"), 2)

    def test_a_message_that_is_queued_in_a_link_is_seen(self) -> None:
        report = self.tool("noprun", "-n", 2, "--mesh", "2x1", ROOT / "tests/faults/queued.c", status=71).err
        self.assertIn("a message for port 2 is in the link, behind one for 0x2401", report)
        self.assertNotIn("nothing was ever sent", report)

    def test_a_library_without_memory_is_the_cause(self) -> None:
        source = (ROOT / "tests/faults/spawnall.c").read_text()
        self.write("x.c", source.replace("int main(void) {", "int main(void) { while (HEAP_IS_LARGE) {}"))
        fill = "-DHEAP_IS_LARGE=__nop_heap_room() > 8000 && __nop_heap_grow(256)"
        report = self.tool("noprun", "--mesh", "12x12", fill, "x.c", status=71).err
        self.assert_in_order(report, "A likely cause", "nop_spawn has no memory for unread messages")
        self.assertNotIn("serve_spawn_requests", report)
