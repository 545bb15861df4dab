"""Socket instances and their launcher, on loopback. The tests play some peers, by docs/sockets.md."""

import os
import shlex
import signal
import socket
import struct
import subprocess
import time
from pathlib import Path

from harness import BUILD, ROOT, Argument, ToolTest, command

LOOPBACK = "127.0.0.1"
PATIENCE = 60
WORM = ROOT / "examples/worm.s"
HELLO = BUILD / "tests/conformance/hello.nop"
CALL, WELCOME, OTHER_VERSION, LINK_TAKEN, LINK_CALLS = range(5)
END, LEAVE = b"\3", b"\x08"

LIBRARY = '.include "exit.s"\n.include "print.s"\n.include "router.s"\n'
# Prints the bytes of each message that comes to port 1.
PRINTER = """
main:   10 @set_id CALL
        print "ready\\n"
.next:  1 INMORE @.next FJP
        1 IN @print_char CALL @.next UJP
"""
FORWARDER = """
main:   10 10 1 @set_route CALL
        print "ready\\n"
        STOP
"""
# After its input, sends 1000 letters to the printer, and gives command 4 with the last ones under way.
SENDER = """
        .include "read.s"
main:   10 10 0 @set_route CALL
        @read_char CALL POP
        (10 * PER_PROCESSOR + 1) 2 SETPORT
        1000
.next:  'a' 2 OUT 1 SUB DUP ZERO @.next FJP
        '\\n' 2 OUT
        TO_CONFIG 3 SETPORT CONFIG_EXIT 3 OUT 7 3 OUT 3 OUTEND
        print "too late\\n"
"""
FLOOD = """
main:   (TO_LINK + 1) 2 SETPORT
.next:  'a' 2 OUT @.next UJP
"""


def greeting(kind: int, window: int = 32, version: int = 1) -> bytes:
    return struct.pack("<7sBIIQ", b"NOPLINK", version, kind, window, 1234)


def path(destination: int, text: bytes) -> bytes:
    return struct.pack("<BI", 1, destination) + b"".join(struct.pack("<BI", 2, byte) for byte in text)


def receive(peer: socket.socket, size: int) -> bytes:
    """Less than `size` only if the connection ends."""
    data = b""
    try:
        while len(data) < size and (piece := peer.recv(size - len(data))):
            data += piece
    except ConnectionResetError:
        pass
    return data


class Process:
    def __init__(self, line: list[str], directory: Path) -> None:
        pipe = subprocess.PIPE
        self.popen = subprocess.Popen(line, stdin=pipe, stdout=pipe, stderr=pipe, cwd=directory, bufsize=0)

    def output_line(self) -> str:
        assert self.popen.stdout
        return self.popen.stdout.readline().decode()

    def await_message(self, text: str) -> str:
        assert self.popen.stderr
        return next(line for line in map(bytes.decode, self.popen.stderr) if text in line)

    def end(self) -> tuple[int, str, str]:
        """Closes the input, and gives the status and the rest of both outputs."""
        out, err = self.popen.communicate(timeout=PATIENCE)
        return self.popen.returncode, out.decode(), err.decode()

    def dispose(self) -> None:
        with self.popen:
            self.popen.kill()


class LinkTest(ToolTest):
    def ports(self) -> int:
        """Holds four ports in a row, so that only a program that is told to use them can."""
        while True:
            first = 0
            try:
                for link in range(4):
                    holder = socket.socket()
                    self.addCleanup(holder.close)
                    holder.bind((LOOPBACK, first + link))
                    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                    first = first or holder.getsockname()[1]
                return first
            except (OSError, OverflowError):
                continue

    def start(self, *arguments: Argument, source: str = "", program: str = "nopsim") -> Process:
        if source:
            arguments += ("--init", self.write(f"{abs(hash(source))}.s", LIBRARY + source))
        process = Process(command(program, *arguments), self.scratch)
        self.addCleanup(process.dispose)
        return process

    def assert_ends(self, process: Process, status: int, out: str = "", message: str = "") -> None:
        result = process.end()
        self.assertEqual(result[:2], (status, out), result[2])
        self.assertIn(message, result[2])


class SocketTest(LinkTest):
    def visit(self, port: int, data: bytes = b"") -> socket.socket:
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                peer = socket.create_connection((LOOPBACK, port), timeout=PATIENCE)
            except ConnectionRefusedError:
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.005)
                continue
            self.addCleanup(peer.close)
            peer.sendall(data)
            return peer

    def answer(self, peer: socket.socket) -> int:
        magic, version, kind = struct.unpack("<7sBI12x", receive(peer, 24))
        self.assertEqual((magic, version), (b"NOPLINK", 1))
        return int(kind)

    def become_peer(self, source: str, *options: Argument) -> tuple[Process, socket.socket]:
        port = self.ports()
        instance = self.start("--links", 1, port, *options, source=source)
        peer = self.visit(port, greeting(CALL))
        self.assertEqual(self.answer(peer), WELCOME)
        return instance, peer

    def test_an_instance_connects_to_itself_and_restarts_at_once(self) -> None:
        port = self.ports()
        for image, output in ((WORM, "processors found: 1\n"), (HELLO, "Hello, NOP\n")):
            result = self.tool("nopsim", "-i", image, port, port + 2, f"localhost:{port + 3}")
            self.assertEqual(result.text, output)

    def test_instances_start_in_any_order_and_say_what_they_wait_for(self) -> None:
        first, second = self.ports(), self.ports()
        caller = self.start("--init", WORM, "--links", 3, "--link-latency", 1, first, second + 1, "none")
        waiting = caller.await_message("waiting for")
        self.assertIn(f"link 0 (connecting to 127.0.0.1:{second + 1}: ", waiting)
        self.assertIn(f"link 2 (listening on port {first + 2})", waiting)
        other = self.start("--link-latency", 1000, second, "none", "accept", "none", first + 2)
        self.assert_ends(caller, 0, "processor 9 answers; it was booted by 8\nprocessors found: 2\n")
        self.assert_ends(other, 0)

    def test_tokens_sent_before_command_4_arrive_through_other_instances(self) -> None:
        for engine in ("step", "jit"):
            near, middle, far = self.ports(), self.ports(), self.ports()
            options: list[Argument] = ["--engine", engine, "--link-latency"]
            printer = self.start(*options, 1, "--links", 1, far, source=PRINTER)
            forwarder = self.start(*options, 1, "--links", 2, middle, "accept", far, source=FORWARDER)
            sender = self.start(*options, 100, "--links", 1, near, middle, source=SENDER)
            self.assertEqual((printer.output_line(), forwarder.output_line()), ("ready\n", "ready\n"))
            self.assert_ends(sender, 7)
            self.assert_ends(forwarder, 7)
            self.assert_ends(printer, 7, "a" * 1000 + "\n")

    def test_command_4_ends_instances_that_never_fall_silent(self) -> None:
        near, middle, far = self.ports(), self.ports(), self.ports()
        reader = self.start("--links", 2, middle, source="main: 1 IN POP @main UJP")
        flood = self.start("--links", 1, far, middle + 1, source=FLOOD)
        ender = self.start("--links", 1, near, middle, source="main: 3 @exit CALL")
        for instance in (ender, reader, flood):
            status, _, messages = instance.end()
            self.assertEqual(status, 3)
            self.assertNotIn("warning", messages)

    def test_a_peer_that_dies_fails_the_link(self) -> None:
        first, second = self.ports(), self.ports()
        survivor = self.start("--links", 2, first, "none", second, source=PRINTER)
        victim = self.start("--links", 1, second)
        self.assertEqual(survivor.output_line(), "ready\n")
        victim.popen.kill()
        self.assert_ends(survivor, 74, "", f"link 1 (127.0.0.1:{second}) failed: the peer is gone")

    def test_what_came_before_a_failure_is_still_output(self) -> None:
        instance, peer = self.become_peer(PRINTER)
        peer.sendall(path(1, b"last words"))
        peer.shutdown(socket.SHUT_WR)
        self.assert_ends(instance, 74, "ready\nlast words", "link 0")

    def test_with_no_link_left_a_run_ends_as_usual(self) -> None:
        first, second = self.ports(), self.ports()
        stayer = self.start("--links", 1, first, source=PRINTER)
        leaver = self.start("--links", 1, "--max-ticks", 1000, second, first)
        self.assert_ends(leaver, 124)
        self.assert_ends(stayer, 71, "ready\n", "deadlock")

    def test_a_sender_keeps_to_its_window(self) -> None:
        instance, peer = self.become_peer(FLOOD, "--link-latency", 3)
        self.assertEqual(receive(peer, 35), path(1, b"a" * 6))
        peer.sendall(struct.pack("<BI", 5, 2))
        self.assertEqual(receive(peer, 10), path(1, b"aa")[5:])
        peer.shutdown(socket.SHUT_WR)
        self.assertEqual(receive(peer, 1), b"")
        self.assert_ends(instance, 74)

    def test_tokens_for_a_peer_that_has_left_are_discarded(self) -> None:
        short_flood = FLOOD.replace("@.next UJP", "THRCYC 9999 ULESS ZERO @.next FJP STOP")
        instance, peer = self.become_peer(short_flood)
        peer.sendall(LEAVE)
        self.assert_ends(instance, 0, "", "the peer has ended")

    def test_a_peer_that_breaks_the_protocol_fails_the_link(self) -> None:
        for data, reason in ((path(2, b"x" * 99), "without a credit"), (path(0x401, b"x"), "no link can")):
            instance, peer = self.become_peer(PRINTER)
            peer.sendall(data)
            self.assert_ends(instance, 74, "ready\n", reason)

    def test_strangers_do_not_take_the_link(self) -> None:
        port = self.ports()
        instance = self.start("--links", 1, port, source=PRINTER)
        self.assertEqual(receive(self.visit(port, b"GET / HTTP/1.0\r\n\r\n"), 1), b"")
        self.assertEqual(self.answer(self.visit(port, greeting(CALL, version=2))), OTHER_VERSION)
        silent = [self.visit(port) for _ in range(17)]
        self.assertEqual(receive(silent[0], 1), b"")
        peer = self.visit(port, greeting(CALL))
        self.assertEqual(self.answer(peer), WELCOME)
        self.assertEqual(self.answer(self.visit(port, greeting(CALL))), LINK_TAKEN)
        peer.sendall(path(1, b"hi\n") + END + LEAVE)
        self.assert_ends(instance, 71, "ready\nhi\n", "it speaks another version")

    def test_a_caller_reports_another_version(self) -> None:
        with socket.create_server((LOOPBACK, 0)) as server:
            instance = self.start("--links", 1, self.ports(), server.getsockname()[1])
            with server.accept()[0] as peer:
                self.assertEqual(self.answer(peer), CALL)
                peer.sendall(greeting(OTHER_VERSION, version=9))
                self.assert_ends(instance, 74, "", "speaks version 9")

    def test_a_port_in_use_is_an_error(self) -> None:
        port = self.ports()
        with socket.create_server((LOOPBACK, port + 2)):
            result = self.tool("nopsim", port, status=74)
        self.assertIn(f"link 2: cannot listen on port {port + 2}", result.err)

    def test_waiting_ends_on_a_timeout_or_an_interrupt(self) -> None:
        port = self.ports()
        result = self.tool("nopsim", "--links", 1, "--connect-timeout", "0.05", port, status=74)
        self.assertIn(f"gave up on link 0 (listening on port {port})", result.err)
        instance = self.start("--links", 1, port, port)
        instance.await_message("that link connects out")
        instance.popen.send_signal(signal.SIGINT)
        self.assert_ends(instance, -signal.SIGINT)

    def test_bad_arguments_are_refused(self) -> None:
        for line, reason in (
            ("70000", "not a TCP port"),
            ("65534", "past the last port"),
            ("5000 host", "no socket to connect to"),
            ("5000 1 2 3 4 5", "only 4 links"),
            ("--links 1 5000 1 2", "too many for --links 1"),
            ("--links 2", "need a FIRST-OWN-SOCKET"),
            ("--mesh 2x2 5000", "nopnet starts a network"),
            ("--connect-timeout soon 5000", "number of seconds"),
        ):
            self.assertIn(reason, self.tool("nopsim", *line.split(), status=2).err)


class LauncherTest(LinkTest):
    def start_ring(self) -> tuple[Process, list[int]]:
        """Three running instances, and their process ids by processor."""
        launcher = self.start("--ring", 3, "--boot", "processors", source=PRINTER, program="nopnet")
        self.assertEqual([launcher.output_line() for _ in range(3)], ["ready\n"] * 3)
        children = Path(f"/proc/{launcher.popen.pid}/task/{launcher.popen.pid}/children").read_text()
        return launcher, [int(child) for child in reversed(children.split())]

    def test_the_worm_finds_the_same_as_in_one_process(self) -> None:
        odd = self.write("odd.txt", "0:3 1:3\n0:1 2:1\n1:0 2:0\n1:2 2:2\n0:0 0:2\n2:3 3:1\n")
        for topology in (odd, ROOT / "examples/topologies/cube.txt"):
            expected = self.tool("nopsim", "--topology", topology, "--bare", "--init", WORM).text
            self.assertEqual(self.tool("nopnet", "--init", WORM, topology).text, expected)

    def test_the_first_instance_gets_the_input_and_gives_the_status(self) -> None:
        self.write("a b.s", LIBRARY + '.include "read.s"\nmain: @read_char CALL @exit CALL')
        result = self.tool("nopnet", "--mesh", "2x2", "-i", "a b.s", "--stats", stdin=b"*", status=42)
        self.assertIn("processor 3: ", result.err)

    def test_a_dry_run_shows_who_gets_what(self) -> None:
        line = "--mesh 2x1 --first-port 7000 -f data -x3 --only-processors 1 --engine step --dry-run"
        lines = self.tool("nopnet", *line.split(), "-i", "it's.s").text.splitlines()
        self.assertEqual(
            [shlex.split(text, comments=True)[1:] for text in lines],
            [
                "--extern=3 --engine=step 7004 none none none accept &".split(),
                "--file=data --engine=step --init=it's.s 7000 none 7007 none none".split(),
            ],
        )

    def test_an_instance_that_cannot_start_ends_the_others(self) -> None:
        result = self.tool("nopnet", "--ring", 3, "-i", "absent.nop", status=2)
        self.assertIn("absent.nop: cannot open", result.err)

    def test_an_instance_that_dies_ends_the_run(self) -> None:
        launcher, instances = self.start_ring()
        os.kill(instances[1], signal.SIGKILL)
        self.assert_ends(launcher, 74, "", "processor 1: Killed")

    def test_no_instance_outlives_the_launcher(self) -> None:
        for number, status in ((signal.SIGINT, -signal.SIGINT), (signal.SIGKILL, -signal.SIGKILL)):
            launcher, _ = self.start_ring()
            launcher.popen.send_signal(number)
            self.assert_ends(launcher, status)  # this waits until no process has the output open

    def test_bad_networks_are_refused(self) -> None:
        self.write("apart.txt", "0 1\n2 3\n")
        for line, reason in (
            ("", "give a topology file"),
            ("apart.txt", "joins processor 2"),
            ("--mesh 20x20", "more than the 256"),
            ("--ring 2 --links 2", "sets up the links itself"),
            ("--ring 2 --first-port 65530", "need 8 ports"),
            ("--ring 2 --engine steam", "--engine steam"),
        ):
            self.assertIn(reason, self.tool("nopnet", *line.split(), status=2).err)
