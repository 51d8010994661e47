import * as vscode from "vscode";
import { type Connection, LANGUAGE } from "../server/connection";
import { describe } from "./describe";

export function showStatusBar(server: Connection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "FO(ID) Verdict";

  const update = () => {
    // No editor is active while the explorer has the focus.
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const editor = activeTextEditor ?? visibleTextEditors.find((each) => each.document.languageId === LANGUAGE);
    const document = editor?.document;
    if (document?.languageId !== LANGUAGE) {
      item.hide();
      return;
    }
    const { text, tooltip, command, alarming } = describe(server.state, server.statusOf(document), document.version);
    item.text = text;
    item.tooltip = tooltip;
    item.command = command && { title: text, command, arguments: command.startsWith("foidls.") ? [document.uri] : [] };
    item.backgroundColor = alarming ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item.show();
  };

  update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeTextDocument(update),
  );
}
