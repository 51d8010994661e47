import * as vscode from "vscode";
import { Explorers } from "./explorer/panel";
import { Connection } from "./server/connection";
import { showGutterMarks } from "./status/gutter";
import { keepLensesCurrent } from "./status/lenses";
import { showStatusBar } from "./status/statusBar";

let connection: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("FO(ID)", { log: true });
  const server = (connection = new Connection(log));
  const explorers = new Explorers(server, context.extensionUri);

  context.subscriptions.push(
    log,
    server,
    explorers,
    showStatusBar(server),
    showGutterMarks(server),
    keepLensesCurrent(server),
    // The other commands are the server's: the language client registers them.
    vscode.commands.registerCommand("foidls.openExplorer", (uri?: vscode.Uri) => explorers.open(uri)),
    vscode.commands.registerCommand("foidls.restartServer", () => server.restart()),
    vscode.commands.registerCommand("foidls.showLog", () => log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("foidls.server.path")) await server.restart();
      else if (change.affectsConfiguration("foidls")) await server.announceSettings();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
