/** Tokenises with the engine that VS Code uses. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const GRAMMAR = "syntaxes/idp.tmLanguage.json";
const grammar = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
}).loadGrammar("source.idp");

async function tokenise(text: string): Promise<{ text: string; scope: string }[]> {
  const loaded = await grammar;
  assert.ok(loaded);
  let state = INITIAL;
  return text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => ({
      text: line.slice(token.startIndex, token.endIndex).trim(),
      scope: token.scopes.at(-1) ?? "",
    }));
  });
}

async function assertCloses(source: string): Promise<void> {
  assert.equal((await tokenise(`${source}\n;`)).at(-1)?.scope, "source.idp", "something was left open");
}

/** A source, and for some of its tokens how the innermost scope of every occurrence starts. */
const CASES: [name: string, source: string, scopes: Record<string, string>][] = [
  [
    "an FO(·) vocabulary",
    "vocabulary V {\n  import W\n  type A := {a, 1..3} <: Int\n  [short:a note] p, q: A ⨯ A → 𝔹\n  f: partial A -> A (domain: d)\n  var x in A\n}",
    {
      ...{ vocabulary: "storage.type", V: "entity.name.namespace", import: "keyword", type: "storage.type" },
      ...{ A: "entity.name.type", a: "variable.other.enummember", 1: "constant.numeric", "..": "keyword.operator" },
      ...{ p: "entity.name.function", q: "entity.name.function", f: "entity.name.function", x: "variable" },
      ...{ "𝔹": "support.type", "short:a note": "comment", partial: "storage.modifier", domain: "storage.modifier" },
    },
  ],
  [
    "an IDP3 vocabulary",
    "Vocabulary V {\n  type A isa int\n  Raining\n  partial F(A) : B\n  k : B\n  type C constructed from {Nil}\n}",
    {
      ...{ isa: "storage.modifier", int: "support.type", Raining: "entity.name.function", F: "entity.name.function" },
      ...{ k: "entity.name.function", B: "entity.name.type", "constructed from": "storage.modifier" },
    },
  ],
  [
    "FO(·) formulas",
    "theory {\n  ∀x ∈ A: ?=2 y in B: note(x) <=> #{z in A} ≤ 1.5e1 & d() < #2024-02-29.\n  { (stable) p() <- 'a b' is not `q. }\n}",
    {
      ...{ "∀": "keyword.control.quantifier", "?=": "keyword.control.quantifier", B: "entity.name.type" },
      ...{ note: "entity.name.function", "<=>": "keyword.operator.logical", "#": "support.function.aggregate" },
      ...{ "1.5e1": "constant.numeric", "#2024-02-29": "constant.numeric.date", stable: "storage.modifier" },
      ...{ "<-": "keyword.control.rule", "'a b'": "string", "is not": "keyword.operator", "`q": "constant" },
    },
  ],
  [
    "IDP3 formulas",
    "theory T : V\n{\n  !n' m'[Node] : term(n') <= sum{x : P(x) : x} =< 3. -- why }\n  define { Q <- true. }\n}",
    {
      ...{ "n'": "variable", "m'": "variable", Node: "entity.name.type", term: "entity.name.function" },
      ...{ "<=": "keyword.operator.logical", "=<": "keyword.operator.comparison", sum: "support.function" },
      ...{ 3: "constant.numeric", "-- why }": "comment", define: "keyword", true: "constant.language" },
    },
  ],
  ["two minus signs that are no comment", "theory { k()--1 = j(). }", { j: "entity.name.function" }],
  ["a URI", "@prefix p: <http://example.org/x#>.", { "<http://example.org/x#>": "string", "@prefix": "keyword" }],
  [
    "structures",
    'structure S : V {\n  P<ct> = {a, "}"; b}\n  f :> {1 -> c} else 0.\n}',
    { P: "entity.name.function", "<ct>": "storage.modifier", a: "variable", ":>": "keyword.operator", else: "keyword" },
  ],
  [
    "a procedure",
    "procedure main() {\n  local t = { '}', \"{\" } // }\n  print(structure)\n}",
    { main: "entity.name.function", local: "keyword", print: "entity.name.function", structure: "variable" },
  ],
  [
    "namespaces and includes",
    "include <mx>\nnamespace N {\n  using vocabulary W\n  query Q : V { {x : P(x)} }\n}",
    { "<mx>": "string", N: "entity.name.namespace", "using vocabulary": "keyword", query: "storage.type" },
  ],
  ["code between block comments", "/* a */ theory {} /* b */", { theory: "storage.type", a: "comment", b: "comment" }],
];

for (const [name, source, scopes] of CASES) {
  test(`the grammar reads ${name}`, async () => {
    const tokens = await tokenise(source);
    for (const [text, scope] of Object.entries(scopes)) {
      const found = tokens.filter((token) => token.text === text).map((token) => token.scope.slice(0, scope.length));
      assert.deepEqual([...new Set(found)], [scope], text);
    }
    await assertCloses(source);
  });
}

test("the grammar leaves nothing open in a sample", async () => {
  const samples = readdirSync("../samples").filter((name) => name.endsWith(".idp"));
  assert.ok(samples.length > 0);
  for (const name of samples) await assertCloses(readFileSync(`../samples/${name}`, "utf8"));
});
