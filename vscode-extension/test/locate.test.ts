import assert from "node:assert/strict";
import { test } from "node:test";
import { locateServer, type Surroundings } from "../src/server/locate";

const INSTALLED = ["/project/.venv/bin/foidls", "/project/tools/ls", "/usr/bin/foidls", "/home/bin/foidls", "foidls"];

function locate(changes: Partial<Surroundings>): string {
  const located = locateServer({
    setting: "",
    folders: ["/project"],
    trusted: true,
    home: "/home",
    searchPath: ".::/bin:/usr/bin",
    windows: false,
    isExecutable: (file) => INSTALLED.includes(file),
    ...changes,
  });
  return "executable" in located ? located.executable : located.failure;
}

test("the setting comes first, then the workspace, then PATH", () => {
  assert.equal(locate({ setting: "/home/bin/foidls" }), "/home/bin/foidls");
  assert.equal(locate({}), "/project/.venv/bin/foidls");
  assert.equal(locate({ folders: [] }), "/usr/bin/foidls");
});

test("the setting may be relative to home, the workspace or PATH", () => {
  assert.equal(locate({ setting: "~/bin/foidls" }), "/home/bin/foidls");
  assert.equal(locate({ setting: "tools/ls" }), "/project/tools/ls");
  assert.equal(locate({ setting: "${workspaceFolder}/tools/ls" }), "/project/tools/ls");
  assert.equal(locate({ setting: "foidls" }), "/usr/bin/foidls");
});

test("a wrong setting is reported, not passed over", () => {
  assert.match(locate({ setting: "/nowhere" }), /"\/nowhere", but no executable/);
});

test("nothing is taken from an untrusted workspace", () => {
  assert.equal(locate({ trusted: false }), "/usr/bin/foidls");
  assert.match(locate({ trusted: false, setting: "tools/ls" }), /until you trust it/);
});

test("without a server, the message says how to install one", () => {
  assert.match(locate({ folders: [], searchPath: "." }), /pip install \./);
});

test("Windows has its own layout, with drive letters, spaces, quotes and shares", () => {
  const found = (wanted: string, changes: Partial<Surroundings>) =>
    assert.equal(locate({ windows: true, isExecutable: (file) => file === wanted, ...changes }), wanted);
  const installed = "C:\\Program Files\\Python\\Scripts\\foidls.exe";
  found("c:\\My Specs\\venv\\Scripts\\foidls.exe", { folders: ["c:\\My Specs"] });
  found("\\\\host\\share\\tools\\ls.exe", { folders: ["\\\\host\\share"], setting: "${workspaceFolder}/tools/ls" });
  found("C:\\Users\\me\\bin\\foidls.EXE", { home: "C:\\Users\\me", setting: "~\\bin\\foidls.EXE" });
  found(installed, { searchPath: "C:\\Windows;C:\\Program Files\\Python\\Scripts\\" });
  found(installed, { searchPath: 'C:\\Windows;"C:\\Program Files\\Python\\Scripts"' });
  found(installed, { setting: `"${installed}"` });
});
