// Each driver opens courses.idp, adds a sentence that conflicts, saves, and prints the errors that the editor then has.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createSandbox, documentedConfiguration, EDITORS, REPOSITORY } from "./sandbox.mjs";

const driver = (name) => join(REPOSITORY, "tests/editors", name);

function assertSeesConflict(context, language, configuration, command, args) {
  const { workspace, env, remove } = createSandbox();
  context.after(remove);
  writeFileSync(join(workspace, configuration), documentedConfiguration(language));
  const run = spawnSync(command, args, { cwd: workspace, env, encoding: "utf8", timeout: 120_000 });
  assert.equal(run.status, 0, run.error ?? run.stderr);
  assert.match(run.stdout, /^\[Selected\(m2\)\.?\] .*no model/, run.stdout + run.stderr);
}

test("Neovim shows the conflict after a save", (context) => {
  const args = ["--headless", "-n", "-u", "init.lua", "courses.idp", "-S", driver("neovim.lua")];
  assertSeesConflict(context, "lua", "init.lua", join(EDITORS, "venv/bin/nvim"), args);
});

test("Emacs shows the conflict after a save", (context) => {
  const args = ["--batch", "-f", "package-initialize", "-l", "./init.el", "-l", driver("emacs.el")];
  assertSeesConflict(context, "elisp", "init.el", "emacs", args);
});
