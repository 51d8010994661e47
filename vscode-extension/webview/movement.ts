export interface Place {
  row: number;
  column: number;
}

/** Where a key leads in a table whose bottom right cell is `last`; nowhere if it is not a key that moves. */
export function move({ row, column }: Place, key: string, control: boolean, last: Place): Place | undefined {
  switch (key) {
    case "ArrowUp":
      return { row: Math.max(row - 1, 0), column };
    case "ArrowDown":
      return { row: Math.min(row + 1, last.row), column };
    case "ArrowLeft":
      return { row, column: Math.max(column - 1, 0) };
    case "ArrowRight":
      return { row, column: Math.min(column + 1, last.column) };
    case "Home":
      return { row: control || last.column === 0 ? 0 : row, column: 0 };
    case "End":
      return { row: control || last.column === 0 ? last.row : row, column: last.column };
    default:
      return undefined;
  }
}
