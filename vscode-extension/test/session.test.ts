import assert from "node:assert/strict";
import { test } from "node:test";
import type { Action, View } from "../src/explorer/messages";
import { type Host, Session } from "../src/explorer/session";
import type { Exploration, Requests } from "../src/protocol";

const P = { symbol: "p", arguments: [] };
const ASSUME_P: Action[] = [
  { type: "select", cell: P },
  { type: "assume", value: "true" },
];

/** A server for two propositions: `data` is given, and `p` is whatever is assumed. */
function answer(method: keyof Requests, { assumptions: [assumed] }: Exploration): unknown {
  const counts = { given: 0, assumed: 0, derived: 0, chosen: 0, unknown: 0 };
  const symbols = [
    { id: "data", counts: { ...counts, given: 1 } },
    { id: "p", counts: { ...counts, unknown: 1 } },
  ];
  const cell = { arguments: [], label: "p()", state: assumed ? "assumed" : "unknown", value: assumed?.value ?? null };
  return {
    "foidls/explore": { problem: { verdict: assumed?.value === "false" ? "inconsistent" : "open" }, symbols },
    "foidls/table": { cells: [[cell]] },
    "foidls/choices": { choices: [], total: 0 },
    "foidls/explain": { summary: `given ${String(assumed?.value)}`, steps: [] },
    "foidls/structureEdit": { changes: {} },
  }[method];
}

class FakeHost implements Host {
  readonly session = new Session(this);
  version = 1;
  view: View | undefined;
  asked: string[] = [];
  applied = 0;
  beforeAnswer: () => unknown = () => undefined;

  request: Host["request"] = async (method, params) => {
    this.asked.push(method);
    await this.beforeAnswer();
    return answer(method, params) as Requests[typeof method]["result"];
  };
  document = () => ({ uri: "file:///a.idp", version: this.version });
  show = (view: View) => {
    this.view = view;
  };
  reveal = () => Promise.resolve();
  apply = () => {
    this.applied++;
    return Promise.resolve();
  };

  async do(...actions: Action[]): Promise<View> {
    for (const action of actions) await this.session.handle(action);
    assert.ok(this.view);
    return this.view;
  }
}

const valueOfP = (view: View) => view.tables[0]?.table.cells[0]?.[0]?.value;

test("plain data starts folded, and unfolding it asks for one table", async () => {
  const host = new FakeHost();
  assert.deepEqual(
    (await host.do({ type: "refresh" })).tables.map(({ symbol }) => symbol),
    ["p"],
  );
  host.asked = [];
  await host.do({ type: "expand", symbol: "data", expanded: true });
  assert.deepEqual(host.asked, ["foidls/table"]);
});

test("assuming and resetting can be undone and redone", async () => {
  const host = new FakeHost();
  assert.equal(valueOfP(await host.do(...ASSUME_P)), "true");
  assert.equal(valueOfP(await host.do({ type: "reset" }, { type: "reset" })), null);
  assert.equal(valueOfP(await host.do({ type: "undo" })), "true");
  assert.equal((await host.do({ type: "undo" })).canUndo, false);
  assert.equal(valueOfP(await host.do({ type: "redo" })), "true");
  assert.equal((await host.do({ type: "toggleModel" })).canRedo, false);
});

test("a second value replaces the first, and a conflict is explained", async () => {
  const view = await new FakeHost().do(...ASSUME_P, { type: "assume", value: "false" });
  assert.deepEqual(view.assumptions, [{ fact: { ...P, value: "false" }, label: "p()" }]);
  assert.equal(view.conflict?.summary, "given false");
});

test("asking why not assumes nothing", async () => {
  const view = await new FakeHost().do({ type: "select", cell: P }, { type: "whyNot", value: "false" });
  assert.equal(view.selection?.explanation?.summary, "given false");
  assert.deepEqual(view.assumptions, []);
});

test("the choices stay on show while an explanation is fetched", async () => {
  const host = new FakeHost();
  await host.do({ type: "select", cell: P });
  let shown: unknown;
  host.beforeAnswer = () => (shown = host.view?.selection?.choices);
  await host.do({ type: "whyNot", value: "false" });
  assert.ok(shown);
});

test("a late answer does not replace a newer one", async () => {
  const host = new FakeHost();
  await host.do({ type: "select", cell: P });
  let release: (value?: unknown) => void = () => undefined;
  host.beforeAnswer = () => new Promise((resolve) => (release = resolve));
  const slow = host.do({ type: "assume", value: "true" });
  host.beforeAnswer = () => undefined;
  await host.do({ type: "undo" });
  release();
  const view = await slow;
  assert.deepEqual([valueOfP(view), view.busy, view.stale], [null, false, false]);
});

test("an edit makes the view stale until it is refreshed", async () => {
  const host = new FakeHost();
  await host.do({ type: "refresh" });
  host.version++;
  host.session.show();
  assert.equal(host.view?.stale, true);
  assert.equal((await host.do({ type: "refresh" })).stale, false);
});

test("a failure is shown, and the assumptions outlive it", async () => {
  const host = new FakeHost();
  await host.do(...ASSUME_P);
  host.beforeAnswer = () => Promise.reject(new Error("a.idp has errors"));
  const failed = await host.do({ type: "refresh" });
  assert.deepEqual([failed.error, failed.stale, failed.busy], ["a.idp has errors", true, false]);
  host.beforeAnswer = () => undefined;
  const mended = await host.do({ type: "refresh" });
  assert.deepEqual([mended.error, valueOfP(mended)], [undefined, "true"]);
});

test("writing clears the assumptions, unless the text changed meanwhile", async () => {
  const host = new FakeHost();
  await host.do(...ASSUME_P);
  host.beforeAnswer = () => host.version++;
  assert.deepEqual([(await host.do({ type: "write" })).assumptions.length, host.applied], [1, 0]);
  host.beforeAnswer = () => undefined;
  assert.deepEqual([(await host.do({ type: "write" })).assumptions.length, host.applied], [0, 1]);
});
