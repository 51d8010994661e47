/** Gives each explored document a webview, and connects its session to VS Code. */

import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import * as vscode from "vscode";
import { type Connection, LANGUAGE } from "../server/connection";
import type { Action } from "./messages";
import { type Host, Session } from "./session";

export class Explorers implements vscode.Disposable {
  private readonly panels = new Map<vscode.TextDocument, vscode.WebviewPanel>();

  constructor(
    private readonly server: Connection,
    private readonly extensionUri: vscode.Uri,
  ) {}

  async open(uri?: vscode.Uri): Promise<void> {
    const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
    if (document?.languageId !== LANGUAGE) {
      void vscode.window.showInformationMessage("Open an .idp file to explore it.");
      return;
    }
    const existing = this.panels.get(document);
    if (existing) existing.reveal();
    else this.panels.set(document, this.create(document));
  }

  dispose(): void {
    for (const panel of this.panels.values()) panel.dispose();
  }

  private create(document: vscode.TextDocument): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "foidls.explorer",
      `Explore ${posix.basename(document.uri.path)}`,
      vscode.ViewColumn.Beside,
      { enableScripts: true, enableForms: false, localResourceRoots: [assets] },
    );
    const session = new Session(hostFor(document, panel, this.server));

    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((action: Action) => session.handle(action)),
      // A hidden page is discarded, and asks for a refresh when it is loaded again.
      this.server.onDidChange(async (uri) => {
        const current = uri === document.uri.toString() && this.server.statusOf(document)?.state === "current";
        if (current && panel.visible) await session.handle({ type: "refresh" });
      }),
      vscode.workspace.onDidChangeTextDocument((change) => {
        if (change.document === document) session.show();
      }),
      vscode.workspace.onDidCloseTextDocument((closed) => {
        if (closed === document) panel.dispose();
      }),
    );
    panel.onDidDispose(() => {
      session.cancel();
      listeners.dispose();
      this.panels.delete(document);
    });
    panel.webview.html = page(panel.webview, assets);
    return panel;
  }
}

function hostFor(document: vscode.TextDocument, panel: vscode.WebviewPanel, server: Connection): Host {
  const { webview } = panel;
  return {
    request: (method, params, signal) => server.request(method, params, signal),
    document: () => ({ uri: document.uri.toString(), version: document.version }),
    show: (view) => void webview.postMessage(view),
    async reveal(location) {
      const { uri, range } = server.converter.asLocation(location);
      // Never in the explorer's own column, where the text would cover it.
      const editors = vscode.window.visibleTextEditors;
      const editor = editors.find((each) => each.document.uri.toString() === uri.toString());
      const other = panel.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
      const viewColumn = editor?.viewColumn ?? other;
      const shown = await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus: true });
      shown.selection = new vscode.Selection(range.end, range.start);
      shown.revealRange(range.with({ end: range.start }), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    },
    async apply(edit) {
      const applied = await vscode.workspace.applyEdit(await server.converter.asWorkspaceEdit(edit));
      if (!applied) throw new Error("The structure could not be edited.");
    },
  };
}

/** Nothing of the user's is in this markup: the script adds names, as text. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomUUID();
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>FO(ID) Explorer</title>
    <link rel="stylesheet" href="${asset("explorer.css")}">
  </head>
  <body><script nonce="${nonce}" src="${asset("explorer.js")}"></script></body>
</html>`;
}
