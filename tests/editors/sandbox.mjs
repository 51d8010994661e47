// A throwaway home and workspace, so that no editor reads or changes the user's own.

import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const EDITORS = process.env.EDITORS;

export function createSandbox() {
  const home = mkdtempSync(join(tmpdir(), "foidls-editors-"));
  const workspace = join(home, "samples");
  // VS Code finds the server in the workspace's environment, and the others find it on PATH.
  const bin = join(workspace, ".venv/bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(resolve(process.env.FOIDLS || join(REPOSITORY, ".venv/bin/foidls")), join(bin, "foidls"));
  for (const name of ["courses.idp", "sudoku.idp"]) cpSync(join(REPOSITORY, "samples", name), join(workspace, name));
  const env = { HOME: home, PATH: `${bin}:${process.env.PATH}`, LANG: "C.UTF-8" };
  return { home, workspace, env, remove: () => rmSync(home, { recursive: true, force: true, maxRetries: 5 }) };
}

/** The code block in that language on the page that users copy from. */
export function documentedConfiguration(language) {
  const page = readFileSync(join(REPOSITORY, "docs/editors.md"), "utf8");
  return page.split("```" + language + "\n")[1].split("```")[0];
}
