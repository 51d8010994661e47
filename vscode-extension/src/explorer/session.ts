/** The state of one explorer. An action changes what is wanted; `load` then asks the server for all of it. */

import { isDeepStrictEqual } from "node:util";
import type { Location, WorkspaceEdit } from "vscode-languageclient";
import type { CellId, Exploration, Requests, SymbolSummary, Value } from "../protocol";
import { History } from "./history";
import {
  type Action,
  type Assumption,
  cellKey,
  CHOICES_PER_PAGE,
  COLUMNS_PER_PAGE,
  ROWS_PER_PAGE,
  type Selection,
  type View,
} from "./messages";

type Ask = <Method extends keyof Requests>(
  method: Method,
  params: Requests[Method]["params"],
  signal?: AbortSignal,
) => Promise<Requests[Method]["result"]>;

export interface Host {
  request: Ask;
  document(): Exploration["textDocument"];
  show(view: View): void;
  reveal(location: Location): Promise<void>;
  apply(edit: WorkspaceEdit): Promise<void>;
}

interface Decisions {
  assumptions: Assumption[];
  model: boolean;
}

type Answers = Pick<View, "error" | "overview" | "tables" | "selection" | "conflict">;

const NO_DECISIONS: Decisions = { assumptions: [], model: false };
const EXPANDED_AT_FIRST = 20;
const CONTENT_MODIFIED = -32801;

export class Session {
  private history = new History(NO_DECISIONS);
  private problem: string | undefined;
  private selected: { cell: CellId; firstChoice: number; whyNot?: { value: Value } } | undefined;
  private readonly expanded = new Map<string, boolean>();
  private readonly pages = new Map<string, { row: number; column: number }>();

  private answers: Answers = { tables: [] };
  private answered: Exploration | undefined;
  /** The answers of the last load by their request, so that turning one page asks for one page. */
  private cache = new Map<string, unknown>();
  private loading: AbortController | undefined;

  constructor(private readonly host: Host) {}

  async handle(action: Action): Promise<void> {
    try {
      if (action.type === "reveal") {
        await this.host.reveal(action.location);
        return;
      }
      if (action.type === "write") await this.write();
      this.change(action);
      const loaded = await this.load();
      if (loaded && action.type === "select") await this.revealReason();
    } catch (error) {
      this.answers = { ...this.answers, error: error instanceof Error ? error.message : String(error) };
      this.show();
    }
  }

  show(): void {
    this.host.show({
      ...this.answers,
      ...this.history.present,
      busy: this.loading !== undefined,
      stale:
        this.answers.overview !== undefined && this.answered?.textDocument.version !== this.host.document().version,
      canUndo: this.history.canUndo,
      canRedo: this.history.canRedo,
    });
  }

  cancel(): void {
    this.loading?.abort();
    this.loading = undefined;
  }

  private change(action: Action): void {
    if (this.selected) delete this.selected.whyNot;
    switch (action.type) {
      case "refresh":
        this.cache.clear();
        break;
      case "undo":
        this.history.undo();
        break;
      case "redo":
        this.history.redo();
        break;
      case "reset":
        this.history.push(NO_DECISIONS);
        break;
      case "toggleModel":
        this.history.push({ ...this.history.present, model: !this.history.present.model });
        break;
      case "assume":
        this.assume(action.value);
        break;
      case "retract":
        this.history.push({ ...this.history.present, assumptions: this.assumptionsBesides(action.cell) });
        break;
      case "chooseProblem":
        this.problem = action.problem;
        this.history = new History(NO_DECISIONS);
        break;
      case "expand":
        this.expanded.set(action.symbol, action.expanded);
        break;
      case "page":
        this.pages.set(action.symbol, { row: action.row, column: action.column });
        break;
      case "select":
        this.selected = { cell: action.cell, firstChoice: 0 };
        break;
      case "deselect":
        this.selected = undefined;
        break;
      case "pageChoices":
        if (this.selected) this.selected.firstChoice = action.start;
        break;
      case "whyNot":
        if (this.selected) this.selected.whyNot = { value: action.value };
        break;
    }
  }

  private assume(value: Value): void {
    const selection = this.answers.selection;
    if (!selection) return;
    const fact = { symbol: selection.symbol, arguments: selection.cell.arguments, value };
    const assumptions = [...this.assumptionsBesides(fact), { fact, label: selection.cell.label }];
    this.history.push({ assumptions, model: false });
  }

  private assumptionsBesides(cell: CellId): Assumption[] {
    return this.history.present.assumptions.filter(({ fact }) => cellKey(fact) !== cellKey(cell));
  }

  private exploration(): Exploration {
    const { assumptions, model } = this.history.present;
    const facts = assumptions.map(({ fact }) => fact);
    return { textDocument: this.host.document(), problem: this.problem, assumptions: facts, model };
  }

  private async write(): Promise<void> {
    const exploration = this.exploration();
    const edit = await this.host.request("foidls/structureEdit", exploration);
    if (exploration.textDocument.version !== this.host.document().version) {
      throw new Error("The text changed meanwhile, so nothing was written.");
    }
    await this.host.apply(edit);
    this.history.push(NO_DECISIONS);
    this.cache.clear();
  }

  /** Returns whether it got to the end: a later load takes over from this one. */
  private async load(): Promise<boolean> {
    this.cancel();
    const loading = (this.loading = new AbortController());
    this.show();
    try {
      await this.fetch(this.exploration(), this.askOnce(loading.signal));
      return true;
    } catch (error) {
      if (loading.signal.aborted) return false;
      // What is on show does not answer the present question, so it must not look current.
      this.answered = undefined;
      if (error instanceof Error && "code" in error && error.code === CONTENT_MODIFIED) return false;
      throw error;
    } finally {
      if (this.loading === loading) {
        this.cancel();
        this.show();
      }
    }
  }

  private askOnce(signal: AbortSignal): Ask {
    const earlier = this.cache;
    const kept = (this.cache = new Map<string, unknown>());
    return async (method, params) => {
      const key = JSON.stringify([method, params]);
      const known = earlier.get(key) as Requests[typeof method]["result"] | undefined;
      const result = await (known ?? this.host.request(method, params, signal));
      signal.throwIfAborted();
      kept.set(key, result);
      return result;
    };
  }

  private async fetch(exploration: Exploration, ask: Ask): Promise<void> {
    const overview = await ask("foidls/explore", exploration);
    const tables = await Promise.all(
      this.expandedAmong(overview.symbols).map(async (symbol) => {
        const { row, column } = this.pages.get(symbol) ?? { row: 0, column: 0 };
        const rows = { start: row, count: ROWS_PER_PAGE };
        const columns = { start: column, count: COLUMNS_PER_PAGE };
        return { symbol, table: await ask("foidls/table", { ...exploration, symbol, rows, columns }) };
      }),
    );
    const selection = this.selectionIn(tables);
    // Details that still hold stay on show, so that they neither flicker nor lose the focus.
    const kept = isDeepStrictEqual(exploration, this.answered) ? this.answers : undefined;
    const sameCell =
      kept?.selection?.symbol === selection?.symbol && isDeepStrictEqual(kept?.selection?.cell, selection?.cell);
    this.answers = { overview, tables, selection: sameCell ? kept?.selection : selection, conflict: kept?.conflict };
    this.answered = exploration;

    // The tables need not wait for the details, which can take a search.
    this.show();
    if (overview.problem.verdict === "inconsistent") {
      const conflict = await ask("foidls/explain", exploration);
      this.answers = { ...this.answers, conflict };
    }
    if (selection) {
      const details = await this.fetchDetails(selection, exploration, ask);
      this.answers = { ...this.answers, selection: { ...selection, ...details } };
    }
  }

  private async fetchDetails(selection: Selection, exploration: Exploration, ask: Ask): Promise<Partial<Selection>> {
    const cell = { symbol: selection.symbol, arguments: selection.cell.arguments };
    if (selection.cell.state === "given" || selection.cell.state === "derived") {
      return { explanation: await ask("foidls/explain", { ...exploration, cell }) };
    }
    const whyNot = this.selected?.whyNot;
    const others = this.assumptionsBesides(cell).map(({ fact }) => fact);
    const page = { start: selection.firstChoice, count: CHOICES_PER_PAGE };
    const [choices, explanation] = await Promise.all([
      ask("foidls/choices", { ...exploration, cell, page }),
      whyNot && ask("foidls/explain", { ...exploration, assumptions: [...others, { ...cell, ...whyNot }] }),
    ]);
    return { choices, explanation };
  }

  /** Plain data starts folded away. The first decision stands, so that tables do not come and go. */
  private expandedAmong(symbols: SymbolSummary[]): string[] {
    const open = symbols.filter(({ counts }) =>
      Object.entries(counts).some(([state, count]) => state !== "given" && count !== 0),
    );
    const first = new Set((open.length > 0 ? open : symbols).slice(0, EXPANDED_AT_FIRST));
    for (const symbol of symbols) {
      if (!this.expanded.has(symbol.id)) this.expanded.set(symbol.id, first.has(symbol));
    }
    return symbols.map(({ id }) => id).filter((id) => this.expanded.get(id));
  }

  private selectionIn(tables: View["tables"]): Selection | undefined {
    if (!this.selected) return undefined;
    const { cell: wanted, firstChoice } = this.selected;
    const { symbol } = wanted;
    const cells = tables.find((entry) => entry.symbol === symbol)?.table.cells.flat();
    const cell = cells?.find((each) => cellKey({ symbol, arguments: each.arguments }) === cellKey(wanted));
    return cell && { symbol, cell, firstChoice };
  }

  private async revealReason(): Promise<void> {
    const location = this.answers.selection?.explanation?.steps.at(-1)?.location;
    if (location) await this.host.reveal(location);
  }
}
