import { isDeepStrictEqual } from "node:util";

/** A value with undo and redo. */
export class History<T> {
  private readonly past: T[] = [];
  private future: T[] = [];

  constructor(public present: T) {}

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** A step that changes nothing is not recorded. */
  push(next: T): void {
    if (isDeepStrictEqual(next, this.present)) return;
    this.past.push(this.present);
    this.present = next;
    this.future = [];
  }

  undo(): void {
    this.move(this.past, this.future);
  }

  redo(): void {
    this.move(this.future, this.past);
  }

  private move(from: T[], to: T[]): void {
    const next = from.pop();
    if (next === undefined) return;
    to.push(this.present);
    this.present = next;
  }
}
