// Real VS Code with the packaged extension: code-server on the loopback address, shown in headless Chromium.

import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { EDITORS, REPOSITORY } from "./sandbox.mjs";

const THEME = process.env.THEME || "dark";
const THEMES = { dark: "Dark Modern", light: "Light Modern", contrast: "Default High Contrast" };
const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "json.schemaDownload.enable": false,
  "chat.disableAIFeatures": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.colorTheme": THEMES[THEME],
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
};
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
];

export class Workbench {
  async start({ home, workspace, env }) {
    this.server = startCodeServer(home, env);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => this.stop().finally(() => process.exit(1)));
    const url = await addressOf(this.server);
    const { chromium } = createRequire(join(EDITORS, "package.json"))("playwright-core");
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({ executablePath, args: OFFLINE });
    this.page = await this.browser.newPage({ viewport: { width: 1600, height: 920 } });
    this.page.setDefaultTimeout(45_000);
    await this.page.goto(`${url}/?folder=${workspace}`);
    await this.find(".explorer-folders-view .monaco-list-row", "courses.idp").waitFor();
    await this.page.keyboard.press("Control+B");
  }

  async stop() {
    // The whole group, with the extension host and the language server.
    if (this.server?.exitCode === null) process.kill(-this.server.pid);
    await this.browser?.close();
  }

  find(selector, hasText) {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  /** Opens a file, or with ">" before the name, runs a command. */
  async pick(name) {
    await this.page.keyboard.press("F1");
    await this.find(".quick-input-box input").fill(name);
    await this.find(".quick-input-list .monaco-list-row", name.replace(">", "")).click();
  }

  /** The token `word` on the first line that matches `line`. VS Code draws spaces as no-break spaces. */
  token(line, word) {
    return this.find(".editor-instance .view-line", line).locator("span > span", { hasText: word }).first();
  }

  get explorer() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  async screenshot(name) {
    if (!process.env.SCREENSHOTS || !this.page) return;
    await this.page.waitForTimeout(600); // for fades to end
    await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${THEME}-${name.replace(/\W+/g, "-")}.png`) });
  }
}

function startCodeServer(home, sandboxed) {
  const user = join(home, "user");
  mkdirSync(join(user, "User"), { recursive: true });
  writeFileSync(join(user, "User/settings.json"), JSON.stringify(SETTINGS));
  const node = join(EDITORS, "bin/node");
  const env = { ...sandboxed, EXTENSIONS_GALLERY: "{}" };
  const entry = join(EDITORS, "node_modules/code-server/out/node/entry.js");
  const common = [entry, "--user-data-dir", user, "--disable-telemetry", "--disable-update-check"];
  execFileSync(node, [...common, "--install-extension", join(REPOSITORY, "vscode-extension/foidls.vsix")], { env });
  const serve = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy", "--disable-workspace-trust"];
  return spawn(node, [...common, ...serve], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    server.on("exit", (code) => reject(new Error(`code-server ended with status ${code}`)));
    createInterface(server.stdout).on("line", (line) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (address) resolve(address[0]);
    });
  });
}
