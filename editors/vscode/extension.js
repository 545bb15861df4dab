// Tells VS Code how to start `nopsim --dap`, which does all the rest.
"use strict";

const vscode = require("vscode");

// Without a launch.json, F5 debugs the file in the editor.
function resolveDebugConfiguration(folder, configuration) {
  const usual = { type: "nopsim", request: "launch", name: "nopsim", program: "${file}", options: ["-O0"] };
  return Object.assign(folder ? { cwd: folder.uri.fsPath } : {}, configuration.request ? configuration : usual);
}

function createDebugAdapterDescriptor(session) {
  const path = vscode.workspace.getConfiguration("nopsim", session.workspaceFolder).get("path");
  return new vscode.DebugAdapterExecutable(path, ["--dap"]);
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider("nopsim", { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory("nopsim", { createDebugAdapterDescriptor }),
  );
};
