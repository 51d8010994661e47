/** What passes between the extension and the explorer's page: the page draws views and sends actions. */

import type { Location } from "vscode-languageclient";
import type { Cell, CellId, Choices, Explanation, Fact, Overview, Table, Value } from "../protocol";

export const ROWS_PER_PAGE = 25;
export const COLUMNS_PER_PAGE = 25;
export const CHOICES_PER_PAGE = 30;

export interface Assumption {
  fact: Fact;
  label: string;
}

export interface Selection {
  symbol: string;
  cell: Cell;
  firstChoice: number;
  choices?: Choices;
  explanation?: Explanation;
}

export interface View {
  busy: boolean;
  /** The text has changed since the rest was worked out. */
  stale: boolean;
  error?: string;
  overview?: Overview;
  /** Only the expanded symbols have one. */
  tables: { symbol: string; table: Table }[];
  selection?: Selection;
  conflict?: Explanation;
  assumptions: Assumption[];
  model: boolean;
  canUndo: boolean;
  canRedo: boolean;
}

export type Action =
  | { type: "refresh" | "undo" | "redo" | "reset" | "toggleModel" | "write" | "deselect" }
  | { type: "chooseProblem"; problem: string }
  | { type: "expand"; symbol: string; expanded: boolean }
  | { type: "page"; symbol: string; row: number; column: number }
  | { type: "pageChoices"; start: number }
  | { type: "select" | "retract"; cell: CellId }
  | { type: "assume" | "whyNot"; value: Value }
  | { type: "reveal"; location: Location };

export function cellKey(cell: CellId): string {
  return JSON.stringify([cell.symbol, ...cell.arguments]);
}
