import type { Action } from "../src/explorer/messages";
import { button, type Child, element, send } from "./dom";
import { countText } from "./wording";

export interface Paging {
  key: string;
  what: string;
  start: number;
  size: number;
  total: number;
  goTo: (start: number) => Action;
}

export function turn({ start, size, total, goTo }: Paging, direction: -1 | 1): Action | false {
  if (direction < 0) return start > 0 && goTo(Math.max(start - size, 0));
  return start + size < total && goTo(start + size);
}

export function pager(paging: Paging): Child {
  const { key, what, start, size, total, goTo } = paging;
  if (start === 0 && total <= size) return false;
  const first = element("input", {
    type: "number",
    min: 1,
    max: total,
    value: start + 1,
    "aria-label": `First of the ${what} to show`,
    "data-key": `${key} first`,
  });
  first.addEventListener("change", () => {
    if (first.value && first.validity.valid) send(goTo(first.valueAsNumber - 1));
  });
  return element(
    "div",
    { class: "pager" },
    button(`${key} previous`, turn(paging, -1), { "aria-label": `Previous ${what}` }, "‹"),
    button(`${key} next`, turn(paging, 1), { "aria-label": `Next ${what}` }, "›"),
    what,
    first,
    `to ${countText(Math.min(start + size, total))} of ${countText(total)}`,
  );
}
