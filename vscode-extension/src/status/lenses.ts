import * as vscode from "vscode";
import type { Connection } from "../server/connection";

const SECOND_TRY_AFTER = 1000; // milliseconds

/**
 * When the server announces new lenses, VS Code waits a quarter of a second before it fetches them, and forgets to if
 * the focus leaves the editor meanwhile. No event tells an extension of that, so each announcement is made once more.
 */
export function keepLensesCurrent(server: Connection): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  const announce = () => vscode.window.visibleTextEditors.forEach(({ document }) => server.refreshLenses(document));
  return vscode.Disposable.from(
    server.onDidChange(() => {
      clearTimeout(timer);
      timer = setTimeout(announce, SECOND_TRY_AFTER);
    }),
    { dispose: () => clearTimeout(timer) },
  );
}
