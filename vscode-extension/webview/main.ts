/** The explorer's page. It draws each view that the extension sends, and decides nothing itself. */

import type { View } from "../src/explorer/messages";
import { drawDetails } from "./details";
import { byKey, element, fill, keepingPlace, send } from "./dom";
import "./explorer.css";
import { drawAssumptions, drawHeader } from "./header";
import { drawSymbols } from "./symbols";

const header = element("header");
const main = element("main", { class: "scrolls", "data-key": "main", tabindex: -1 });
const details = element("aside", { "aria-label": "Details" });
const announcer = element("div", { class: "unseen", role: "status" });
document.body.append(header, main, details, announcer);

const selectedCell = () => main.querySelector<HTMLElement>('[aria-selected="true"]');

function draw(view: View): void {
  const inDetails = details.contains(document.activeElement);
  const previous = selectedCell()?.dataset.key;
  const opens = !details.hasChildNodes();
  keepingPlace(() => {
    fill(header, drawHeader(view));
    fill(main, [...drawSymbols(view), drawAssumptions(view)]);
    fill(details, drawDetails(view));
  });
  document.body.classList.toggle("stale", view.stale);
  main.setAttribute("aria-busy", String(view.busy));

  // When the focused control is gone, as a choice is once made, go back to its cell.
  if (inDetails && document.hasFocus() && !details.contains(document.activeElement)) byKey(previous)?.focus();
  if (opens || selectedCell()?.dataset.key !== previous) selectedCell()?.scrollIntoView({ block: "nearest" });
  const problem = view.overview?.problem;
  const news = problem ? `${problem.verdict}. ${problem.summary}` : "";
  if (announcer.textContent !== news) announcer.textContent = news;
}

function onKey(event: KeyboardEvent): void {
  if (event.key === "Escape") send({ type: "deselect" });
  if (event.target instanceof HTMLInputElement || event.altKey) return;
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey) {
    if (key === "z" || key === "y") send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  } else if (event.target === selectedCell()) {
    if (key === "tab" && !event.shiftKey) {
      // Straight to the cell's details, past the tables in between.
      event.preventDefault();
      const first = details.querySelector<HTMLElement>('.choice[aria-disabled="false"], input, .place');
      (first ?? byKey("close"))?.focus();
    } else if (key.length === 1) {
      const choices = [...details.querySelectorAll<HTMLElement>(".choice")];
      const starting = choices.filter((choice) => choice.textContent.toLowerCase().startsWith(key));
      if (starting.length === 1) starting[0]?.click();
    }
  }
}

window.addEventListener("message", (event: MessageEvent<View>) => draw(event.data));
document.addEventListener("keydown", onKey);
send({ type: "refresh" });
