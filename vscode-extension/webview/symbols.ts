/** The middle of the page: a section for each symbol. */

import type { View } from "../src/explorer/messages";
import type { SymbolSummary } from "../src/protocol";
import { button, type Child, element } from "./dom";
import { drawTable } from "./table";
import { countsText, STATE_MEANINGS } from "./wording";

export function drawSymbols(view: View): Child[] {
  if (!view.overview) return [];
  const { symbols } = view.overview;
  if (symbols.length === 0) return [element("p", { class: "quiet" }, "The vocabulary has no symbols yet.")];
  return [legend(view), ...symbols.map((symbol) => section(symbol, view))];
}

function section(symbol: SymbolSummary, view: View): HTMLElement {
  const table = view.tables.find((entry) => entry.symbol === symbol.id)?.table;
  const heading = button(
    `symbol ${symbol.id}`,
    { type: "expand", symbol: symbol.id, expanded: !table },
    { class: "heading", "aria-expanded": table !== undefined },
    element("code", {}, symbol.id),
    element("code", { class: "quiet" }, symbol.signature),
    element("span", { class: "quiet counts" }, countsText(symbol.counts)),
  );
  return element(
    "section",
    {},
    element("h2", {}, heading),
    table && symbol.description !== undefined && element("p", { class: "quiet" }, symbol.description),
    ...(table ? drawTable(symbol, table, view.selection) : []),
  );
}

function legend(view: View): HTMLElement {
  const entries = Object.entries(STATE_MEANINGS)
    .filter(([state]) => state !== "chosen" || view.model)
    .map(([state, meaning]) => {
      const sample = element("span", { class: state }, state === "unknown" ? "?" : "1");
      return element("li", { title: meaning }, element("span", { class: "cell", "aria-hidden": true }, sample), state);
    });
  return element("ul", { class: "legend", "aria-label": "Legend" }, ...entries);
}
