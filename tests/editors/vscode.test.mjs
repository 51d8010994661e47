// One window serves all tests, since starting it takes longer than they do. Each leaves its file as it found it.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { createSandbox, REPOSITORY } from "./sandbox.mjs";
import { Workbench } from "./workbench.mjs";

const sandbox = createSandbox();
const code = new Workbench();
const press = (key) => code.page.keyboard.press(key);
const statusBar = (text) => code.find(".statusbar-item", text).waitFor();
const cell = (description) => code.explorer.getByRole("gridcell", { name: description });
const button = (name) => code.explorer.getByRole("button", { name, exact: true });
const LAST_SENTENCE = /=>\sSelected\(c\)/;

before(() => code.start(sandbox));
after(async () => {
  await code.stop();
  sandbox.remove();
});
afterEach(async (context) => {
  await code.screenshot(context.name);
  await press("Escape");
  await code.pick(">View: Focus First Editor Group");
  await code.pick(">File: Revert File");
  await code.pick(">View: Close All Editor Groups");
  await code.find(".editor-group-container.empty").waitFor();
});

async function open(name) {
  await code.pick(name);
  await statusBar(/T with S: satisfiable\s*$/);
}

async function explore(name) {
  await open(name);
  await code.find(".statusbar-item a", "T with S").click();
}

test("the package carries the licences", () => {
  const extensions = join(sandbox.home, "user/extensions");
  const installed = readdirSync(extensions).find((name) => name.startsWith("foidls."));
  const read = (name) => readFileSync(join(extensions, installed, name), "utf8");
  assert.equal(read("LICENSE.txt"), readFileSync(join(REPOSITORY, "LICENSE"), "utf8"));
  assert.match(read("dist/third-party-licenses.txt"), /^vscode-languageclient\n\nCopyright/m);
});

test("hover", async () => {
  await open("courses.idp");
  await code.find(".glyph-margin-widgets [class*=TextEditorDecorationType]").waitFor();
  await code.token(/Selected:\sItem/, "Selected").hover();
  await code.find(".monaco-hover", /c3/).waitFor();
});

test("lens", async () => {
  await open("courses.idp");
  await code.find(".codelens-decoration a", /show\sa\smodel/i).click();
  // The model opens as a document. Only there is Selected given in full.
  await code.find(".editor-instance .view-line", /Selected\s:=\s\{/).waitFor();
});

test("rename", async () => {
  await open("courses.idp");
  await code.token(/MutExcl:\sItem/, "MutExcl").click();
  await press("F2");
  await code.find(".rename-box input").fill("Clash");
  await press("Enter");
  await code.token(/Clash\(x/, "Clash").waitFor();
  await code.token(/Clash\s:=/, "Clash").waitFor();
  assert.equal(await code.page.locator(".editor-instance .view-line", { hasText: "MutExcl" }).count(), 0);
});

test("explorer steps", async () => {
  await explore("courses.idp");
  await cell("Selected(m2) = false, derived").click();
  await code.explorer.locator(".steps li", { hasText: "MutExcl(x, y)" }).waitFor();
  await code.find(".editor-instance .selected-text").waitFor();
});

test("explorer assumption", async () => {
  await explore("courses.idp");
  await cell("Selected(c4), unknown").click();
  await button("true").click();
  await cell("Selected(c4) = true, assumed").waitFor();
  await button("Undo").click();
  await cell("Selected(c4), unknown").focus();
  await button("false").waitFor();
  await press("f");
  await cell("Selected(c4) = false, assumed").waitFor();
  await button("Write into structure").click();
  await cell("Selected(c4) = false, given").waitFor();
});

test("explorer sudoku", async () => {
  await explore("sudoku.idp");
  await cell("value(1, 1) = 3, given").press("ArrowRight");
  await press("Enter");
  await code.explorer.locator("aside h2", { hasText: "value(1, 2) = 6" }).waitFor();
  await code.explorer.locator(".steps li", { hasText: "value(1, 2) = 6" }).waitFor();
  assert.equal(await code.explorer.getByRole("gridcell").count(), 81);
  assert.equal(await code.explorer.locator(".box-top.box-left").count(), 9);
});

test("lenses follow a save after which the focus leaves", async () => {
  const outOfDate = code.find(".codelens-decoration", /out\sof\sdate/);
  await open("courses.idp");
  await code.token(LAST_SENTENCE, "Selected").click();
  await press("End");
  await press("Space");
  await outOfDate.waitFor();
  // From inside the page, to be sure of a moment after the result has come and before VS Code fetches the lenses.
  await code.page.locator(".statusbar").evaluate((bar) => {
    const watch = setInterval(() => {
      if (!bar.querySelector(".codicon-pass")) return;
      clearInterval(watch);
      setTimeout(() => bar.focus(), 100);
    }, 5);
  });
  await press("Control+S");
  await code.find(".statusbar:focus").waitFor();
  await outOfDate.waitFor({ state: "detached", timeout: 10_000 });
  await code.find(".codelens-decoration", /satisfiable/).waitFor();

  await code.pick(">View: Focus First Editor Group");
  await press("Backspace");
  await press("Control+S");
  await statusBar(/T with S: satisfiable\s*$/);
});

test("conflict", async () => {
  await open("courses.idp");
  await code.token(LAST_SENTENCE, "Selected").click();
  await press("End");
  await code.page.keyboard.type("\nSelected(m2).");
  await statusBar("out of date");
  await press("Control+S");
  await code.find(".squiggly-error").waitFor();
  await statusBar("T with S: inconsistent");
  await code.find(".codelens-decoration", /^\s*conflict\s*$/).waitFor();

  await code.pick(">Problems: Focus on Problems View");
  await code.find(".markers-panel .monaco-list-row", "no model").waitFor();
  await code.find(".markers-panel .monaco-list-row:has(.related-info-resource)", "Selected(c2)").waitFor();
  await code.screenshot("conflict shown");

  await press("Control+J"); // the panel may hide the sentence
  await code.token(/^\s*Selected\(m2\)/, "Selected").click();
  await press("Control+Shift+K");
  await press("Control+S");
  await statusBar(/T with S: satisfiable\s*$/);
  await code.find(".squiggly-error").waitFor({ state: "detached" });
});
