/** One page of a symbol's table. It is a single tab stop; the arrow keys move within it. */

import { cellKey, COLUMNS_PER_PAGE, ROWS_PER_PAGE, type Selection } from "../src/explorer/messages";
import type { Axis, Cell, SymbolSummary, Table } from "../src/protocol";
import { type Child, element, send } from "./dom";
import { move, type Place } from "./movement";
import { pager, type Paging, turn } from "./pager";
import { cellFact, cellText } from "./wording";

const tabStops = new Map<string, Place>();

export function drawTable(symbol: SymbolSummary, table: Table, selection: Selection | undefined): Child[] {
  const { rows, columns } = table;
  const last = { row: rows.labels.length - 1, column: columns.labels.length - 1 };
  if (last.row < 0 || last.column < 0) return [element("p", { class: "quiet" }, "No cells to show.")];

  const isGrid = table.layout === "grid";
  const [rowPaging, columnPaging] = pagings(symbol.id, table);
  const selected = selection && cellKey({ symbol: selection.symbol, arguments: selection.cell.arguments });
  const stop = tabStops.get(symbol.id) ?? { row: 0, column: 0 };

  const drawCell = (cell: Cell, place: Place) => {
    const id = { symbol: symbol.id, arguments: cell.arguments };
    const description = `${cellFact(cell)}, ${cell.state}`;
    const isStop = place.row === Math.min(stop.row, last.row) && place.column === Math.min(stop.column, last.column);
    const made = element(
      "td",
      {
        role: "gridcell",
        class: classes(cell, symbol, startsGroup(rows, place.row), startsGroup(columns, place.column)),
        title: description,
        tabindex: isStop ? 0 : -1,
        "aria-label": description,
        "aria-selected": cellKey(id) === selected,
        // By place rather than by arguments, so that the focus survives turning the page.
        "data-key": `cell ${symbol.id} ${place.row} ${place.column}`,
      },
      element("span", { class: cell.state }, cellText(cell, symbol.kind)),
    );
    made.addEventListener("click", () => send({ type: "select", cell: id }));
    made.addEventListener("focus", () => {
      tabStops.set(symbol.id, place);
      for (const each of cells.flat()) each.tabIndex = each === made ? 0 : -1;
    });
    made.addEventListener("keydown", (event) => {
      const to = move(place, event.key, event.ctrlKey || event.metaKey, last);
      if (to) cells[to.row]?.[to.column]?.focus();
      else if (event.key === "Enter" || event.key === " ") made.click();
      else if (event.key === "Delete" || event.key === "Backspace") send({ type: "retract", cell: id });
      else if ((event.key === "PageUp" || event.key === "PageDown") && !event.ctrlKey) {
        const action = turn(event.shiftKey ? columnPaging : rowPaging, event.key === "PageUp" ? -1 : 1);
        if (action) send(action);
      } else return;
      event.preventDefault();
    });
    return made;
  };

  const cells = table.cells.map((line, row) => line.map((cell, column) => drawCell(cell, { row, column })));
  const body = cells.map((line, row) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, rows.labels[row]),
      ...line,
      !isGrid && element("td", { class: "state", "aria-hidden": true }, table.cells[row]?.[0]?.state),
    ),
  );
  const heads = columns.labels.map((label) => element("th", { scope: "col" }, label));
  const corner = element("th", { class: "corner" }, [rows.title, columns.title].filter(Boolean).join(" \\ "));
  const drawn = element(
    "table",
    { role: "grid", class: isGrid ? "grid" : "list", "aria-label": symbol.id },
    isGrid && element("thead", {}, element("tr", {}, corner, ...heads)),
    element("tbody", { class: rows.groupSize && columns.groupSize ? "boxed" : undefined }, ...body),
  );
  const scroller = element("div", { class: "scrolls", "data-key": `table ${symbol.id}`, tabindex: -1 }, drawn);
  return [pager(rowPaging), pager(columnPaging), scroller];
}

function pagings(symbol: string, { rows, columns }: Table): [Paging, Paging] {
  const here = { type: "page", symbol, row: rows.start, column: columns.start } as const;
  const along = (what: string, { start, total }: Axis) => ({ key: `${what} ${symbol}`, what, start, total });
  return [
    { ...along("rows", rows), size: ROWS_PER_PAGE, goTo: (row) => ({ ...here, row }) },
    { ...along("columns", columns), size: COLUMNS_PER_PAGE, goTo: (column) => ({ ...here, column }) },
  ];
}

function startsGroup(axis: Axis, offset: number): boolean {
  return axis.groupSize ? (axis.start + offset) % axis.groupSize === 0 : false;
}

function classes(cell: Cell, symbol: SymbolSummary, boxTop: boolean, boxLeft: boolean): string {
  const isFalse = symbol.kind === "predicate" && cell.value === "false";
  return ["cell", boxTop && "box-top", boxLeft && "box-left", isFalse && "false"].filter(Boolean).join(" ");
}
