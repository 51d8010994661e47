import type { Cell, CellState, SymbolSummary, Value } from "../src/protocol";

export const STATE_MEANINGS: Record<CellState, string> = {
  given: "The structure says so.",
  assumed: "You chose this.",
  derived: "It follows from what is given and assumed.",
  chosen: "It is so in this model; others may differ.",
  unknown: "No value has been derived.",
};

export function valueText(value: Value): string {
  return value ?? "undefined";
}

/** What fits in a cell. */
export function cellText(cell: Cell, kind: SymbolSummary["kind"]): string {
  if (cell.state === "unknown") return "?";
  if (kind === "predicate") return cell.value === "true" ? "✓" : "✗";
  return cell.value ?? "–";
}

export function cellFact(cell: Cell): string {
  return cell.state === "unknown" ? cell.label : `${cell.label} = ${valueText(cell.value)}`;
}

export function countText(count: number | null): string {
  return count === null ? "∞" : count.toLocaleString("en");
}

export function countsText(counts: SymbolSummary["counts"]): string {
  return (Object.keys(STATE_MEANINGS) as CellState[])
    .filter((state) => counts[state] !== 0)
    .map((state) => `${countText(counts[state])} ${state}`)
    .join(" · ");
}
