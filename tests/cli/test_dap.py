"""nopsim --dap, driven as an editor would."""

import base64
import json
import select
import signal
import subprocess
from typing import Any, Optional

from harness import ROOT, ToolTest, command
from test_debugger import CALLS, FAULT

Json = dict[str, Any]

SHAPES = """\
#include <stdio.h>
struct point { int x, y; };
struct point corners[2] = {{1, 2}, {3, 4}};
int total;
static int area(const struct point *p) {
    int product = p->x * p->y;
    return product;
}
int main(int argc, char **argv) {
    for (int i = 0; i < 2; i++) {

        total += area(&corners[i]);
    }
    printf("%s %d \\xc3\\xa4\\xff\\n", argv[argc - 1], total);
    fprintf(stderr, "%c\\n", getchar());
    return 3;
}
"""


class Client:
    def __init__(self, test: ToolTest) -> None:
        self.test = test
        self.process = subprocess.Popen(
            command("nopsim", "--dap"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=test.scratch,
            bufsize=0,
        )
        test.addCleanup(self.close)
        self.sent = self.received = 0
        self.events: list[Json] = []
        self.thread = 1

    def close(self) -> None:
        self.process.kill()
        with self.process:
            pass

    def write(self, data: bytes) -> None:
        assert self.process.stdin
        while data:
            data = data[self.process.stdin.write(data) :]

    def read_bytes(self, count: int) -> bytes:
        assert self.process.stdout
        data = b""
        while len(data) < count:
            self.test.assertTrue(select.select([self.process.stdout], [], [], 120)[0], self.events)
            more = self.process.stdout.read(count - len(data))
            self.test.assertTrue(more, self.events)
            data += more
        return data

    def read(self) -> Json:
        header = b""
        while not header.endswith(b"\r\n\r\n"):
            header += self.read_bytes(1)
        message: Json = json.loads(self.read_bytes(int(header.removeprefix(b"Content-Length: "))))
        self.received += 1
        self.test.assertEqual(message["seq"], self.received)
        return message

    def send(self, name: str, arguments: object) -> None:
        self.sent += 1
        self.send_body(
            json.dumps({"seq": self.sent, "type": "request", "command": name, "arguments": arguments})
        )

    def send_body(self, text: str) -> None:
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(text.encode()), text.encode()))

    def response(self) -> Json:
        while (message := self.read())["type"] == "event":
            self.events.append(message)
        return message

    def ask(self, name: str, /, **arguments: object) -> Json:
        self.send(name, arguments)
        response = self.response()
        self.test.assertEqual((response["request_seq"], response["command"]), (self.sent, name))
        self.test.assertTrue(response["success"], response)
        body: Json = response["body"]
        return body

    def refusal(self, name: Optional[str] = None, arguments: object = None) -> str:
        if name:
            self.send(name, arguments)
        response = self.response()
        self.test.assertFalse(response["success"], response)
        return str(response["message"])

    def event(self, name: str) -> Json:
        while name not in (names := [event["event"] for event in self.events]):
            self.events.append(self.read())
        body: Json = self.events.pop(names.index(name))["body"]
        return body

    def output(self, category: str) -> str:
        bodies = [event["body"] for event in self.events if event["event"] == "output"]
        return "".join(body["output"] for body in bodies if body["category"] == category)

    def frames(self) -> list[Json]:
        return list(self.ask("stackTrace", threadId=self.thread)["stackFrames"])

    def stop(self) -> tuple[str, str, int]:
        """The reason, function and line."""
        stopped = self.event("stopped")
        self.thread = stopped["threadId"]
        frame = self.frames()[0]
        return stopped["reason"], frame["name"], frame["line"]

    def move(self, name: str, **arguments: object) -> tuple[str, str, int]:
        self.ask(name, threadId=self.thread, **arguments)
        return self.stop()

    def value(self, expression: str, frame: int = 0) -> str:
        return str(self.ask("evaluate", expression=expression, frameId=self.frames()[frame]["id"])["result"])

    def variables(self, reference: int) -> dict[str, Json]:
        return {
            each["name"]: each for each in self.ask("variables", variablesReference=reference)["variables"]
        }

    def scope(self, name: str) -> int:
        scopes = self.ask("scopes", frameId=self.frames()[0]["id"])["scopes"]
        return next(int(scope["variablesReference"]) for scope in scopes if scope["name"] == name)

    def break_at(self, source: str, *breakpoints: Json) -> list[Json]:
        path = str(self.test.scratch / source)
        return list(self.ask("setBreakpoints", source={"path": path}, breakpoints=breakpoints)["breakpoints"])


class DapTest(ToolTest):
    def launch(self, name: str, text: str, **arguments: object) -> Client:
        self.write(name, text)
        client = Client(self)
        client.ask("initialize", adapterID="nopsim")
        client.event("initialized")
        client.ask("launch", program=name, **arguments)
        return client

    def test_a_c_program_from_launch_to_exit(self) -> None:
        self.write("input", "q")
        client = self.launch("a b.c", SHAPES, options=["-O0"], args=["-x y.c"], stdin="input")
        first, second = client.break_at("a b.c", {"line": 11, "condition": "i == 1"}, {"line": 99})
        self.assertEqual((first["verified"], first["line"], second["verified"]), (True, 12, False))
        self.assertEqual(client.move("configurationDone"), ("breakpoint", "main", 12))
        self.assertEqual(client.frames()[0]["source"]["path"], str(self.scratch / "a b.c"))
        self.assertEqual(client.move("stepIn"), ("step", "area", 6))
        self.assertEqual([frame["name"] for frame in client.frames()], ["area", "main"])
        self.assertEqual(client.move("next"), ("step", "area", 7))
        self.assertEqual((client.value("product"), client.value("i", frame=1)), ("12", "1"))
        self.assertEqual(client.move("stepBack"), ("step", "area", 6))

        corners = client.variables(client.scope("Globals"))["corners"]
        self.assertEqual((corners["type"], corners["indexedVariables"]), ("struct point [2]", 2))
        last = client.variables(corners["variablesReference"])["[1]"]
        self.assertEqual(last["value"], "{x = 3, y = 4}")
        changed = client.ask(
            "setVariable", variablesReference=last["variablesReference"], name="y", value="p->x + 7"
        )
        self.assertEqual((changed["value"], client.value("p->y")), ("10", "10"))
        pointer = client.variables(client.scope("Locals"))["p"]["memoryReference"]
        client.ask("writeMemory", memoryReference=pointer, data=base64.b64encode(b"\5").decode())
        data = client.ask("readMemory", memoryReference=pointer, offset=-4, count=10)["data"]
        self.assertEqual(base64.b64decode(data), b"\2\0\0\0\5\0\0\0\x0a\0")
        client.ask("setExpression", expression="total", value="100")
        self.assertEqual(client.move("stepOut"), ("step", "main", 12))

        client.ask("continue", threadId=client.thread)
        self.assertEqual(client.event("exited"), {"exitCode": 3})
        client.event("terminated")
        self.assertEqual((client.output("stdout"), client.output("stderr")), ("-x y.c 150 ä\ufffd\n", "q\n"))
        client.ask("disconnect")
        self.assertEqual(client.process.wait(120), 0)

    def test_function_and_data_breakpoints_in_both_directions(self) -> None:
        client = self.launch("s.c", SHAPES, options=["-O0"], stopOnEntry=True)
        self.assertEqual(client.move("configurationDone"), ("entry", "main", 10))
        client.ask("setFunctionBreakpoints", breakpoints=[{"name": "area", "hitCondition": "2"}])
        self.assertEqual(client.move("continue"), ("function breakpoint", "area", 6))
        self.assertEqual(client.value("*p"), "{x = 3, y = 4}")
        client.ask("setFunctionBreakpoints", breakpoints=[])
        watched = client.ask("dataBreakpointInfo", variablesReference=client.scope("Globals"), name="total")
        client.ask("setDataBreakpoints", breakpoints=[{"dataId": watched["dataId"]}])
        self.assertEqual((client.move("continue")[0], client.value("total")), ("data breakpoint", "14"))
        for before in ("2", "0"):
            self.assertEqual(client.move("reverseContinue"), ("data breakpoint", "main", 12))
            self.assertEqual(client.value("total"), before)
        self.assertEqual(client.move("reverseContinue")[0], "entry")
        self.assertIsNone(client.ask("dataBreakpointInfo", name="1 + 2")["dataId"])

    def test_assembly_by_instructions_and_commands(self) -> None:
        client = self.launch("p.s", CALLS)
        client.break_at("p.s", {"line": 2})
        self.assertEqual(client.move("configurationDone"), ("breakpoint", "main", 2))
        here = client.frames()[0]["instructionPointerReference"]
        code = client.ask("disassemble", memoryReference=here, instructionOffset=-9, instructionCount=12)
        self.assertEqual([each["instruction"] for each in code["instructions"][9:]], ["3", "-63", "ST"])
        self.assertEqual(code["instructions"][0]["presentationHint"], "invalid")
        self.assertEqual((code["instructions"][9]["address"], code["instructions"][9]["line"]), (here, 2))
        client.ask("setInstructionBreakpoints", breakpoints=[{"instructionReference": here, "offset": 2}])
        self.assertEqual(client.move("continue"), ("instruction breakpoint", "main", 2))
        self.assertEqual(client.move("next", granularity="instruction"), ("step", "main", 3))
        self.assertEqual(client.variables(client.scope("Globals"))["rounds"]["value"], "3 (0x3)")
        self.assertIn("at twice", client.value("-exec advance twice"))
        self.assertEqual(client.stop(), ("goto", "twice", 11))

    def test_ranks_are_threads_and_a_hang_is_an_exception(self) -> None:
        client = self.launch("ring.c", (ROOT / "examples/mpi/ring.c").read_text(), options=["-n", "3", "-O0"])
        self.assertEqual(client.move("configurationDone")[:2], ("exception", "MPI_Send"))
        threads = client.ask("threads")["threads"]
        self.assertEqual([thread["name"] for thread in threads], ["rank 0", "rank 1", "rank 2"])
        self.assertIn("MPI_Send", client.ask("exceptionInfo", threadId=client.thread)["description"])
        client.thread = threads[2]["id"]
        self.assertEqual(client.value("rank", frame=1), "2")
        client.ask("continue", threadId=client.thread)
        self.assertEqual(client.event("exited"), {"exitCode": 71})

    def test_a_fault_stops_it_unless_it_only_runs(self) -> None:
        client = self.launch("p.s", FAULT)
        self.assertEqual(client.move("configurationDone"), ("exception", "main", 3))
        self.assertIn("division by zero", client.output("console"))
        client = self.launch("p.s", FAULT, noDebug=True)
        client.ask("configurationDone")
        self.assertEqual(client.event("exited"), {"exitCode": 70})

    def test_a_running_program_can_be_paused_and_given_breakpoints(self) -> None:
        client = self.launch("p.s", "main: @spin CALL\nspin: NOP\n@spin UJP\n")
        client.ask("configurationDone")
        self.assertEqual(len(client.ask("threads")["threads"]), 1)
        self.assertIn("is running", client.refusal("next", {"threadId": 1}))
        self.assertEqual(client.move("pause")[:2], ("pause", "spin"))
        client.ask("continue", threadId=1)
        client.break_at("p.s", {"line": 3})
        self.assertEqual(client.stop(), ("breakpoint", "spin", 3))
        client.break_at("p.s")
        client.ask("continue", threadId=1)
        client.ask("disconnect")
        self.assertEqual(client.process.wait(120), 0)

    def test_it_ends_with_its_input_or_by_a_signal(self) -> None:
        for status in (0, -signal.SIGTERM):
            client = self.launch("p.s", "spin: @spin UJP\n")
            client.ask("configurationDone")
            assert client.process.stdin
            client.process.terminate() if status else client.process.stdin.close()
            self.assertEqual(client.process.wait(120), status)

    def test_breakpoints_may_come_before_the_launch_and_lines_may_count_from_0(self) -> None:
        self.write("p.s", CALLS)
        client = Client(self)
        client.ask("initialize", linesStartAt1=False)
        (early,) = client.break_at("p.s", {"line": 7})
        self.assertFalse(early["verified"])
        client.ask("configurationDone")
        client.ask("launch", program="p.s")
        changed = client.event("breakpoint")["breakpoint"]
        self.assertEqual((changed["id"], changed["verified"]), (early["id"], True))
        self.assertEqual(client.stop(), ("breakpoint", "add", 7))

    def test_a_launch_that_fails_says_why_and_another_may_follow(self) -> None:
        self.write("p.s", CALLS)
        self.write("bad.c", "int main(void) { return missing; }\n")
        client = Client(self)
        for arguments, reason in (
            ({}, "program"),
            ({"program": "absent.nop"}, "absent.nop"),
            ({"program": "bad.c"}, "bad.c:1"),
            ({"program": "p.s", "options": ["--frobnicate"]}, "frobnicate"),
            ({"program": "p.s", "options": "-n 4"}, "array of strings"),
            ({"program": "p.s", "options": ["--help"]}, "do not run"),
            ({"program": "p.s", "cwd": "nowhere"}, "nowhere"),
        ):
            self.assertIn(reason, client.refusal("launch", arguments))
        client.ask("launch", program="p.s", options=["--stats=stats.json"])
        self.assertIn("already", client.refusal("launch", {"program": "p.s"}))
        client.ask("disconnect")
        self.assertIn("ticks", (self.scratch / "stats.json").read_text())

    def test_malformed_messages_get_errors_and_the_session_goes_on(self) -> None:
        client = Client(self)
        self.assertIn("no program", client.refusal("stackTrace", {"threadId": 1}))
        client = self.launch("p.s", CALLS, stopOnEntry=True)
        client.move("configurationDone")
        for text in (
            "",
            "{",
            "[1]",
            "{}",
            '{"seq": "1"}',
            "[" * 9999,
            '{"seq":1,"type":"event","command":"x"}',
        ):
            client.send_body(text)
            self.assertTrue(client.refusal())
        for data in (b"Content-Type: x\r\n\r\n{}", b"Content-Length: -1\r\n\r\n", b"\xff" * 5000):
            client.write(data)
            self.assertIn("header", client.refusal())
            client.ask("threads")
        client.send_body(json.dumps("x" * (1 << 20)))
        self.assertIn("1 MiB", client.refusal())
        huge = 1 << 62
        for name, arguments in (
            ("frobnicate", {}),
            ("threads", [1]),
            ("stackTrace", {"threadId": "1"}),
            ("stackTrace", {"threadId": huge}),
            ("stackTrace", {"threadId": 2}),
            ("next", {"threadId": -1}),
            ("scopes", {"frameId": huge}),
            ("variables", {"variablesReference": 0}),
            ("evaluate", {"expression": "1 +"}),
            ("evaluate", {"expression": "total = 1", "context": "hover"}),
            ("setBreakpoints", {"breakpoints": []}),
            ("setBreakpoints", {"source": {"path": "p.s"}, "breakpoints": [1]}),
            ("setDataBreakpoints", {}),
            ("readMemory", {"memoryReference": "0xffffffffff", "count": 1}),
            ("readMemory", {"memoryReference": "0", "count": 1, "offset": -huge}),
            ("writeMemory", {"memoryReference": "0xffff", "data": "AAAA"}),
            ("writeMemory", {"memoryReference": "0", "data": "?"}),
            ("disassemble", {"memoryReference": "0", "instructionCount": huge}),
        ):
            with self.subTest(f"{name} {arguments}"):
                self.assertTrue(client.refusal(name, arguments))
        wrong = client.ask("setDataBreakpoints", breakpoints=[{"dataId": "x"}, {"dataId": "1 99 ("}])
        self.assertEqual([each["verified"] for each in wrong["breakpoints"]], [False, False])
        self.assertEqual(client.ask("readMemory", memoryReference="0xfffe", count=huge)["data"], "AAA=")
        self.assertEqual(client.move("next"), ("step", "main", 3))
