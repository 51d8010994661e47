import * as vscode from "vscode";
import type { Mark } from "../protocol";
import type { Connection } from "../server/connection";

/** Each state has a shape of its own, so that colour is not needed to tell them apart. */
const ICONS: Record<Mark["state"], { shape: string; light: string; dark: string }> = {
  true: { shape: '<path d="M4 8.5l3 3 5-7"/>', light: "#388a34", dark: "#89d185" },
  open: { shape: '<circle cx="8" cy="8" r="3"/>', light: "#767676", dark: "#9d9d9d" },
  conflict: { shape: '<path d="M4.5 4.5l7 7m0-7l-7 7"/>', light: "#e51400", dark: "#f14c4c" },
  leftOut: { shape: '<path d="M4 8h8"/>', light: "#bf8803", dark: "#cca700" },
};

export function showGutterMarks(server: Connection): vscode.Disposable {
  const kinds = Object.entries(ICONS).flatMap(([state, { shape, light, dark }]) =>
    [false, true].map((faded) => ({
      state,
      faded,
      type: vscode.window.createTextEditorDecorationType({
        light: icon(shape, light, faded),
        dark: icon(shape, dark, faded),
      }),
    })),
  );

  const draw = (editor: vscode.TextEditor) => {
    const status = server.statusOf(editor.document);
    const wanted = vscode.workspace.getConfiguration("foidls").get<boolean>("gutterMarks", true);
    // The marks of another version could land on the wrong lines.
    const marks = wanted && status?.version === editor.document.version ? status.marks : [];
    const provisional = status?.state !== "current";
    for (const { state, faded, type } of kinds) {
      const own = marks.filter((mark) => mark.state === state && faded === provisional);
      editor.setDecorations(type, own.map(decoration));
    }
  };
  const drawAll = () => vscode.window.visibleTextEditors.forEach(draw);

  return vscode.Disposable.from(
    ...kinds.map((kind) => kind.type),
    server.onDidChange(drawAll),
    vscode.window.onDidChangeVisibleTextEditors(drawAll),
    vscode.workspace.onDidChangeConfiguration(drawAll),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (server.statusOf(document)) drawAll();
    }),
  );
}

/** Only the first line of a sentence gets the mark. */
function decoration({ range: { start }, message }: Mark): vscode.DecorationOptions {
  return {
    range: new vscode.Range(start.line, start.character, start.line, start.character + 1),
    hoverMessage: new vscode.MarkdownString().appendText(message),
  };
}

function icon(shape: string, colour: string, faded: boolean): vscode.ThemableDecorationRenderOptions {
  const style = `fill="none" stroke="${colour}" stroke-width="1.6" stroke-linecap="round" opacity="${faded ? 0.35 : 1}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" ${style}>${shape}</svg>`;
  const gutterIconPath = vscode.Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`);
  return { gutterIconPath, gutterIconSize: "80%" };
}
