/** The running server, and the latest status that it sent for each document. */

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { CodeLensRequest, LanguageClient, State, type StaticFeature, TransportKind } from "vscode-languageclient/node";
import {
  type Capabilities,
  type CommandTarget,
  PROTOCOL_VERSION,
  type Requests,
  type Status,
  STATUS_NOTIFICATION,
} from "../protocol";
import { type Located, locateServer } from "./locate";

export const LANGUAGE = "idp";
export type ServerState = "starting" | "running" | "stopped";

const announceProtocol: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { foidls: { version: PROTOCOL_VERSION, ownGrammar: true } satisfies Capabilities };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Connection implements vscode.Disposable {
  state: ServerState = "starting";
  private client: LanguageClient | undefined;
  private restarts = Promise.resolve();
  private readonly statuses = new Map<string, Status>();
  private readonly changed = new vscode.EventEmitter<string | undefined>();
  private readonly forgetClosed = vscode.workspace.onDidCloseTextDocument((document) =>
    this.statuses.delete(document.uri.toString()),
  );
  /** Fires with the URI of a document whose status changed, or with none when the server's state did. */
  readonly onDidChange = this.changed.event;

  constructor(private readonly log: vscode.LogOutputChannel) {}

  statusOf(document: vscode.TextDocument): Status | undefined {
    return this.statuses.get(document.uri.toString());
  }

  /** Restarts wait for each other, so that there are never two servers. */
  restart(): Promise<void> {
    this.restarts = this.restarts.then(() => this.stop()).then(() => this.start());
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(`Stopping the server: ${String(error)}`));
  }

  /** The server answers this by asking for its settings. */
  async announceSettings(): Promise<void> {
    if (this.client?.isRunning())
      await this.client.sendNotification("workspace/didChangeConfiguration", { settings: null });
  }

  refreshLenses(document: vscode.TextDocument): void {
    this.client?.getFeature(CodeLensRequest.method).getProvider(document)?.onDidChangeCodeLensEmitter.fire();
  }

  async request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
    signal?: AbortSignal,
  ): Promise<Requests[Method]["result"]> {
    const source = new vscode.CancellationTokenSource();
    const cancel = () => source.cancel();
    signal?.addEventListener("abort", cancel);
    try {
      return await this.running().sendRequest(method, params, source.token);
    } finally {
      signal?.removeEventListener("abort", cancel);
      source.dispose();
    }
  }

  get converter(): LanguageClient["protocol2CodeConverter"] {
    return this.running().protocol2CodeConverter;
  }

  dispose(): void {
    this.forgetClosed.dispose();
    this.changed.dispose();
  }

  private running(): LanguageClient {
    if (!this.client?.isRunning()) throw new Error("The foidls language server is not running.");
    return this.client;
  }

  private async start(): Promise<void> {
    const located = findServer();
    if ("failure" in located) {
      this.fail(located.failure);
      return;
    }
    this.log.info(`Starting ${located.executable}`);
    this.client = this.createClient(located.executable);
    try {
      await this.client.start();
    } catch (error) {
      this.fail(`${located.executable} did not start: ${String(error)}`);
    }
  }

  private createClient(command: string): LanguageClient {
    // Python can import from its working directory, so that must not be an untrusted workspace.
    const options = vscode.workspace.isTrusted ? {} : { cwd: dirname(command) };
    const client = new LanguageClient(
      "foidls",
      "FO(ID)",
      { command, args: ["serve"], transport: TransportKind.stdio, options },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
        outputChannel: this.log,
        middleware: {
          executeCommand: (name, given: unknown[], next): unknown => {
            const target = targetOf(given[0]);
            return target && next(name, [target]);
          },
        },
      },
    );
    client.registerFeature(announceProtocol);
    client.onNotification(STATUS_NOTIFICATION, (status: Status) => {
      const uri = vscode.Uri.parse(status.uri).toString();
      this.statuses.set(uri, status);
      this.changed.fire(uri);
    });
    client.onDidChangeState(({ newState }) =>
      this.enter(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped"),
    );
    return client;
  }

  private enter(state: ServerState): void {
    this.state = state;
    if (state !== "running") this.statuses.clear();
    void vscode.commands.executeCommand("setContext", "foidls.running", state === "running");
    this.changed.fire(undefined);
  }

  private fail(message: string): void {
    this.enter("stopped");
    this.log.error(message);
    void vscode.window.showErrorMessage(message, "Open Settings", "Try Again").then(async (answer) => {
      if (answer === "Try Again") await this.restart();
      else if (answer) await vscode.commands.executeCommand("workbench.action.openSettings", "foidls.server.path");
    });
  }
}

/** A lens brings its target along. A menu gives at most a URI, and the palette nothing: then the cursor decides. */
function targetOf(argument: unknown): CommandTarget | undefined {
  if (typeof argument === "object" && argument !== null && "uri" in argument) return argument as CommandTarget;
  const editor = vscode.window.activeTextEditor;
  const uri = argument instanceof vscode.Uri ? argument.toString() : editor?.document.uri.toString();
  if (uri === undefined) return undefined;
  if (editor?.document.uri.toString() !== uri) return { uri };
  const { line, character } = editor.selection.active;
  return { uri, position: { line, character } };
}

function findServer(): Located {
  return locateServer({
    // The manifest restricts this setting, so VS Code ignores the value of an untrusted workspace.
    setting: vscode.workspace.getConfiguration("foidls").get("server.path", ""),
    folders: (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
    trusted: vscode.workspace.isTrusted,
    home: homedir(),
    searchPath: process.env.PATH ?? "",
    windows: process.platform === "win32",
    isExecutable,
  });
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
