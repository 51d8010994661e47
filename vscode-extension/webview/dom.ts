/** Building the page. Strings only ever become text nodes or attribute values. */

import type { Action } from "../src/explorer/messages";

export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

const vscode = acquireVsCodeApi();

export function send(action: Action): void {
  vscode.postMessage(action);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  fill(made, children);
  return made;
}

export function fill(parent: HTMLElement, children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/**
 * `key` names a control from one drawing to the next, so that it keeps the focus.
 * Without an action it is disabled, but stays focusable for the same reason.
 */
export function button(key: string, action: Action | false, attributes: Attributes, ...children: Child[]): HTMLElement {
  const made = element("button", { "data-key": key, "aria-disabled": !action, ...attributes }, ...children);
  if (action) made.addEventListener("click", () => send(action));
  return made;
}

export function byKey(key: string | undefined): HTMLElement | null {
  return key === undefined ? null : document.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

/** Runs `draw`, which replaces elements, and puts the focus and the scroll positions back. */
export function keepingPlace(draw: () => void): void {
  const focused = document.activeElement instanceof HTMLElement ? document.activeElement.dataset.key : undefined;
  const scrolled = [...document.querySelectorAll<HTMLElement>(".scrolls")].map((each) => ({
    key: each.dataset.key,
    left: each.scrollLeft,
    top: each.scrollTop,
  }));
  draw();
  for (const { key, left, top } of scrolled) byKey(key)?.scrollTo({ left, top });
  if (document.hasFocus()) byKey(focused)?.focus({ preventScroll: true });
}
