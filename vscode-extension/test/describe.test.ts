import assert from "node:assert/strict";
import { test } from "node:test";
import type { Problem, Status } from "../src/protocol";
import { describe } from "../src/status/describe";

const FINE: Problem = {
  id: "1",
  label: "T with S",
  verdict: "satisfiable",
  complete: true,
  summary: "4 facts derived",
};

function status(changes: Partial<Status> = {}): Status {
  return { uri: "file:///a.idp", version: 1, state: "current", problems: [FINE], marks: [], ...changes };
}

test("a current verdict is shown with its problem", () => {
  assert.equal(describe("running", status(), 1).text, "$(pass) T with S: satisfiable");
});

test("a verdict on another version is out of date", () => {
  const { text, command } = describe("running", status(), 2);
  assert.deepEqual([text, command], ["$(history) T with S: satisfiable · out of date", "foidls.reason"]);
});

test("the worst of several problems is shown, and alarms only while current", () => {
  const several = status({ problems: [FINE, { ...FINE, label: "T with U", verdict: "inconsistent" }] });
  assert.equal(describe("running", several, 1).text, "$(error) T with U: inconsistent (+1)");
  assert.ok(describe("running", several, 1).alarming);
  assert.ok(!describe("running", several, 2).alarming);
});

test("an incomplete result says so", () => {
  const problems: Problem[] = [{ ...FINE, verdict: "open", complete: false }];
  assert.equal(describe("running", status({ problems }), 1).text, "$(question) T with S: open, incomplete");
});

test("a name is never read as an icon", () => {
  const problems = [{ ...FINE, label: "T with S ($(bug).idp)" }];
  assert.equal(describe("running", status({ problems }), 1).text, "$(pass) T with S (\\$(bug).idp): satisfiable");
});

test("no verdict is shown where there is none", () => {
  assert.match(describe("stopped", status(), 1).text, /no server$/);
  assert.match(describe("running", undefined, 1).text, /not checked$/);
  assert.match(describe("running", status({ state: "blocked" }), 1).text, /errors$/);
  assert.match(describe("running", status({ problems: [] }), 1).text, /no theory$/);
});
