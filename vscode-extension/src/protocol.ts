/** What the server adds to LSP. docs/protocol.md says what each part means. */

import type { Location, Position, Range, WorkspaceEdit } from "vscode-languageclient";

export const PROTOCOL_VERSION = 1;
export const STATUS_NOTIFICATION = "foidls/status";

export interface Capabilities {
  version: number;
  ownGrammar?: boolean;
}

export interface CommandTarget {
  uri: string;
  position?: Position;
  problem?: string;
}

export type Verdict = "satisfiable" | "inconsistent" | "open";

export interface Problem {
  id: string;
  label: string;
  verdict: Verdict;
  complete: boolean;
  summary: string;
}

export interface Mark {
  range: Range;
  state: "true" | "open" | "conflict" | "leftOut";
  message: string;
}

export interface Status {
  uri: string;
  version: number;
  state: "current" | "reasoning" | "stale" | "blocked";
  problems: Problem[];
  marks: Mark[];
}

/** Spelt as in a structure; null where a partial function is undefined. */
export type Value = string | null;

export interface CellId {
  symbol: string;
  arguments: string[];
}

export interface Fact extends CellId {
  value: Value;
}

export interface Exploration {
  textDocument: { uri: string; version: number };
  problem?: string;
  assumptions: Fact[];
  model?: boolean;
}

export type CellState = "given" | "assumed" | "derived" | "chosen" | "unknown";

export interface SymbolSummary {
  id: string;
  signature: string;
  kind: "predicate" | "function";
  description?: string;
  location?: Location;
  counts: Record<CellState, number | null>;
}

export interface Overview {
  problem: Problem;
  problems: { id: string; label: string }[];
  symbols: SymbolSummary[];
  rejected: { index: number; message: string }[];
}

export interface Page {
  start: number;
  count: number;
}

export interface Axis {
  title: string;
  start: number;
  total: number;
  labels: string[];
  groupSize?: number;
}

export interface Cell {
  arguments: string[];
  label: string;
  state: CellState;
  value: Value;
}

export interface Table {
  layout: "list" | "grid";
  rows: Axis;
  columns: Axis;
  cells: Cell[][];
}

export interface Choices {
  choices: { value: Value; verdict: Verdict }[];
  total: number | null;
}

export interface Step {
  kind: "given" | "assumed" | "derived" | "conflict";
  conclusion: string;
  detail?: string;
  source?: string;
  location?: Location;
}

export interface Explanation {
  summary: string;
  steps: Step[];
  complete: boolean;
}

export interface Requests {
  "foidls/explore": { params: Exploration; result: Overview };
  "foidls/table": { params: Exploration & { symbol: string; rows: Page; columns: Page }; result: Table };
  "foidls/choices": { params: Exploration & { cell: CellId; page: Page }; result: Choices };
  "foidls/explain": { params: Exploration & { cell?: CellId }; result: Explanation };
  "foidls/structureEdit": { params: Exploration; result: WorkspaceEdit };
}
