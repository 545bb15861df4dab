// Drives `nopsim --dap` with the protocol's official test client, started the way the extension starts it.
"use strict";

const assert = require("node:assert/strict");
const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const test = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const root = process.env.NOPSIM_ROOT;
const program = path.join(root, "examples/debug/overrun.c");
const launch = { program, options: ["-n", "4", "-O0"] };

function lineOf(text) {
  return fs.readFileSync(program, "utf8").split("\n").findIndex((line) => line.includes(text)) + 1;
}

// Activates the extension with as much of VS Code as it uses.
function activateExtension() {
  const registered = {};
  const vscode = {
    DebugAdapterExecutable: function (command, args) {
      Object.assign(this, { command, args });
    },
    workspace: { getConfiguration: () => ({ get: () => path.join(process.env.NOPSIM_BUILD, "nopsim") }) },
    debug: {
      registerDebugConfigurationProvider: (type, provider) => Object.assign(registered, provider),
      registerDebugAdapterDescriptorFactory: (type, factory) => Object.assign(registered, factory),
    },
  };
  const load = Module._load;
  Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
  require(path.join(__dirname, "../vscode/extension.js")).activate({ subscriptions: [] });
  Module._load = load;
  return registered;
}

const extension = activateExtension();

async function start(context) {
  const { command, args } = extension.createDebugAdapterDescriptor({});
  const client = new DebugClient(command, args[0], "nopsim");
  client.defaultTimeout = 120000;
  await client.start();
  context.after(() => client.stop());
  return client;
}

async function evaluate(client, expression, stack) {
  return (await client.evaluateRequest({ expression, frameId: stack.body.stackFrames[0].id })).body.result;
}

async function stopsAt(client, request, reason, line) {
  return (await Promise.all([client.assertStoppedLocation(reason, { path: program, line }), request()]))[0];
}

test("the extension's configuration runs a program to its end", async (context) => {
  const client = await start(context);
  const usual = extension.resolveDebugConfiguration({ uri: { fsPath: root } }, {});
  await Promise.all([
    client.configurationSequence(),
    client.launch({ ...usual, program: "examples/c/hello.c" }),
    client.assertOutput("stdout", "Hello"),
    client.waitForEvent("terminated"),
  ]);
});

test("an unknown request gets an error, and the session goes on", async (context) => {
  const client = await start(context);
  await assert.rejects(client.send("illegal_request"), /no request/);
  assert.equal((await client.initializeRequest()).body.supportsStepBack, true);
});

test("it stops on entry", async (context) => {
  const client = await start(context);
  await Promise.all([
    client.configurationSequence(),
    client.launch({ ...launch, stopOnEntry: true }),
    client.assertStoppedLocation("entry", { path: program, line: lineOf("MPI_Init") }),
  ]);
});

test("it steps back and forth, and finds an overrun backwards", async (context) => {
  const client = await start(context);
  const line = lineOf("MPI_Reduce");
  await client.hitBreakpoint(launch, { path: program, line });
  const threadId = 3 * 32 + 1;
  const names = (await client.threadsRequest()).body.threads.map((thread) => thread.name);
  assert.deepEqual(names, ["rank 0", "rank 1", "rank 2", "rank 3"]);
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line, condition: "rank == 3" }] });
  await stopsAt(client, () => client.continueRequest({ threadId }), "breakpoint", line);
  await stopsAt(client, () => client.stepBackRequest({ threadId }), "step", line - 1);
  const stack = await stopsAt(client, () => client.nextRequest({ threadId }), "breakpoint", line);

  const frameId = stack.body.stackFrames[0].id;
  const { dataId } = (await client.dataBreakpointInfoRequest({ name: "part.weight", frameId })).body;
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [] });
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  const back = () => client.reverseContinueRequest({ threadId });
  assert.equal(await evaluate(client, "i", await stopsAt(client, back, "data breakpoint", lineOf("cells[i] ="))), "8");
});
