import * as vscode from "vscode";
import { type Connection, LANGUAGE } from "../server/connection";
import { describe } from "./describe";

export function showStatusBar(server: Connection): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "FO(ID) Verdict";

  const update = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== LANGUAGE) {
      item.hide();
      return;
    }
    const { text, tooltip, command, alarming } = describe(server.state, server.statusOf(document), document.version);
    item.text = text;
    item.tooltip = tooltip;
    item.command = command;
    item.backgroundColor = alarming ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    item.show();
  };

  update();
  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeTextDocument(update),
  );
}
