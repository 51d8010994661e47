/** The top of the page: the problem, its verdict, and what can be done with it. */

import { cellKey, type View } from "../src/explorer/messages";
import type { Overview } from "../src/protocol";
import { button, type Child, element, send } from "./dom";
import { valueText } from "./wording";

export function drawHeader(view: View): Child[] {
  const { overview } = view;
  const retry = button("refresh", { type: "refresh" }, { class: "link" }, "Refresh");
  const message = view.error ?? (view.stale && !view.busy && "The text has changed, so this is out of date.");
  const notice = message && element("p", { class: "notice", role: "alert" }, message, " ", retry);
  if (!overview) return [notice || element("p", { class: "quiet" }, "Reasoning…")];

  const { verdict, complete, summary } = overview.problem;
  return [
    element(
      "div",
      { class: "row" },
      problemChooser(overview),
      element("span", { class: `verdict ${verdict}` }, complete ? verdict : `${verdict}, incomplete`),
      element("span", { class: "quiet" }, summary),
    ),
    toolbar(view, overview),
    notice,
  ];
}

function problemChooser({ problem, problems }: Overview): HTMLElement {
  if (problems.length < 2) return element("h1", {}, problem.label);
  const options = problems.map(({ id, label }) => element("option", { value: id }, label));
  const chooser = element("select", { "aria-label": "Problem", "data-key": "problem" }, ...options);
  chooser.value = problem.id;
  chooser.addEventListener("change", () => send({ type: "chooseProblem", problem: chooser.value }));
  return chooser;
}

function toolbar(view: View, overview: Overview): HTMLElement {
  const decided = view.model || view.assumptions.length > 0;
  const consistent = overview.problem.verdict !== "inconsistent";
  return element(
    "div",
    { class: "row", role: "group", "aria-label": "Actions" },
    button("undo", view.canUndo && { type: "undo" }, {}, "Undo"),
    button("redo", view.canRedo && { type: "redo" }, {}, "Redo"),
    button("reset", decided && { type: "reset" }, { title: "Drop all assumptions" }, "Reset"),
    button(
      "model",
      (consistent || view.model) && { type: "toggleModel" },
      { title: "Fill the unknown cells from one model" },
      view.model ? "Hide the model" : "Complete to a model",
    ),
    button(
      "write",
      decided && consistent && !view.stale && !view.busy && { type: "write" },
      { class: "primary", title: "Make what is assumed and chosen part of the structure" },
      "Write into structure",
    ),
  );
}

export function drawAssumptions({ assumptions, overview, busy }: View): Child {
  const items = assumptions.map(({ fact, label }, index) => {
    const text = `${label} = ${valueText(fact.value)}`;
    // While busy, the indices are those of an earlier list.
    const rejected = busy ? undefined : overview?.rejected.find((each) => each.index === index);
    const action = { type: "retract", cell: fact } as const;
    return element(
      "li",
      {},
      element(rejected ? "del" : "code", {}, text),
      rejected && element("span", { class: "quiet" }, rejected.message),
      button(`retract ${cellKey(fact)}`, action, { class: "link", "aria-label": `Retract ${text}` }, "×"),
    );
  });
  const list = element("ul", { class: "assumptions" }, ...items);
  return items.length > 0 && element("section", {}, element("h2", { class: "quiet" }, "Assumptions"), list);
}
