import assert from "node:assert/strict";
import { test } from "node:test";
import { move } from "../webview/movement";

const LAST = { row: 8, column: 8 };

test("arrows move one cell and stop at the edge", () => {
  assert.deepEqual(move({ row: 0, column: 0 }, "ArrowRight", false, LAST), { row: 0, column: 1 });
  assert.deepEqual(move({ row: 0, column: 3 }, "ArrowUp", false, LAST), { row: 0, column: 3 });
  assert.deepEqual(move(LAST, "ArrowDown", false, LAST), LAST);
  assert.equal(move(LAST, "a", false, LAST), undefined);
});

test("End goes along the row, but down a list", () => {
  assert.deepEqual(move({ row: 2, column: 2 }, "End", false, LAST), { row: 2, column: 8 });
  assert.deepEqual(move({ row: 2, column: 2 }, "End", true, LAST), LAST);
  assert.deepEqual(move({ row: 2, column: 0 }, "End", false, { row: 5, column: 0 }), { row: 5, column: 0 });
});
