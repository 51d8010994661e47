/** The bottom of the page: the selected cell's choices or reasons, or else the conflict. */

import { CHOICES_PER_PAGE, type Selection, type View } from "../src/explorer/messages";
import type { Choices, Explanation, Step } from "../src/protocol";
import { button, type Child, element, send } from "./dom";
import { pager } from "./pager";
import { cellFact, STATE_MEANINGS, valueText } from "./wording";

export function drawDetails({ selection, conflict }: View): Child[] {
  const reasons = conflict ? [element("h2", {}, "Why there is no model"), ...steps("conflict", conflict)] : [];
  if (!selection) return reasons;
  const { cell, choices, explanation } = selection;
  const retract = { type: "retract", cell: { symbol: selection.symbol, arguments: cell.arguments } } as const;
  return [
    element(
      "div",
      { class: "row" },
      element("h2", {}, element("code", {}, cellFact(cell))),
      element("span", { class: "quiet" }, STATE_MEANINGS[cell.state]),
      cell.state === "assumed" && button("retract", retract, { class: "link" }, "Retract"),
      button("close", { type: "deselect" }, { class: "link close", "aria-label": "Close", title: "Close (Esc)" }, "×"),
    ),
    ...(choices ? drawChoices(selection, choices) : []),
    ...(explanation ? steps("cell", explanation) : []),
    ...reasons,
  ];
}

function drawChoices({ cell, firstChoice }: Selection, { choices, total }: Choices): Child[] {
  const buttons = choices.map(({ value, verdict }) => {
    const impossible = verdict === "inconsistent";
    const proved =
      verdict === "satisfiable" ? "Some model has this value." : "No conflict was found, but no model either.";
    return button(
      `choice ${valueText(value)}`,
      // A disabled choice cannot be assumed, but it still tells why.
      { type: impossible ? "whyNot" : "assume", value },
      {
        class: `choice ${verdict}`,
        title: impossible ? "This leads to no model. Click to see why." : proved,
        "aria-disabled": impossible,
        "aria-current": cell.state !== "unknown" && cell.value === value,
      },
      valueText(value),
    );
  });
  const unlisted = total === null || total > CHOICES_PER_PAGE;
  const paging = { key: "choices", what: "values", start: firstChoice, size: CHOICES_PER_PAGE };
  return [
    element("div", { class: "row", role: "group", "aria-label": "Assume" }, "Assume", ...buttons, unlisted && entry()),
    total !== null && pager({ ...paging, total, goTo: (start) => ({ type: "pageChoices", start }) }),
  ];
}

function entry(): HTMLElement {
  const input = element("input", { placeholder: "value", "aria-label": "Value to assume", "data-key": "entry" });
  input.addEventListener("keydown", (event) => {
    const value = input.value.trim();
    if (event.key === "Enter" && value) send({ type: "assume", value });
  });
  return input;
}

function steps(key: string, explanation: Explanation): Child[] {
  return [
    element("p", { role: "status" }, explanation.summary),
    element("ol", { class: "steps" }, ...explanation.steps.map((each, index) => step(`${key} step ${index}`, each))),
    !explanation.complete && element("p", { class: "quiet" }, "Some steps may be missing, or not needed."),
  ];
}

function step(key: string, { kind, conclusion, detail, source, location }: Step): HTMLElement {
  const place =
    location && `${decodeURIComponent(location.uri.split("/").at(-1) ?? "")}:${location.range.start.line + 1}`;
  return element(
    "li",
    { class: `step-${kind}` },
    element(
      "div",
      { class: "row" },
      element("code", { class: "conclusion" }, conclusion),
      element("span", { class: "quiet" }, detail ?? (kind === "given" || kind === "assumed" ? kind : "")),
      location && button(key, { type: "reveal", location }, { class: "link place" }, place),
    ),
    source !== undefined && element("code", { class: "quiet source" }, source),
  );
}
