// Mirrors the canvas as elements. A screen reader reads and presses them, and text is typed in them.

import { element } from "./page.js";

/** @typedef {[number, number, number, number]} Rect Left, top, width and height. */

/**
 * @typedef {object} Item One thing on the canvas, as `viewer/src/device/outline.rs` describes it.
 * @property {string} id
 * @property {string} role
 * @property {string} name
 * @property {boolean | null} is_on
 * @property {boolean} is_enabled
 * @property {Rect} rect
 * @property {Rect | null} within
 * @property {Field | null} field
 */

/**
 * @typedef {object} Field
 * @property {string} text
 * @property {AutoFill} purpose
 * @property {number} most_chars
 * @property {boolean} is_long
 * @property {boolean} has_focus
 */

/** @typedef {(kind: string, id: string, text: string) => void} Report */

/** @type {{ destroy(): void } | undefined} */
let backWatcher;

/**
 * @param {string} json
 * @param {Report} report
 */
export function showOutline(json, report) {
  const outline = element("outline", HTMLFormElement);
  /** @type {Item[]} */
  const items = JSON.parse(json);
  const kept = new Set(items.map(({ id }) => id));
  for (const old of [...outline.children].filter(({ id }) => !kept.has(id))) {
    if (old === document.activeElement) {
      element("sea", HTMLElement).focus();
    }
    old.remove();
  }
  /** @type {Element | null} */
  let before = null;
  for (const item of items) {
    let node = document.getElementById(item.id);
    // An element that is there is never moved, which would take the keyboard from it.
    if (!node) {
      node = item.field ? newInput(item.id, item.field, report) : newMirror(item.id, report);
      outline.insertBefore(node, before ? before.nextSibling : outline.firstChild);
    }
    place(node, item);
    update(node, item);
    before = node;
  }
  watchBack(items.some(({ role }) => role === "heading"), report);
  element("splash", HTMLElement).hidden = element("again", HTMLElement).hidden;
}

/**
 * @param {string} id
 * @param {Report} report
 * @returns {HTMLElement}
 */
function newMirror(id, report) {
  return Object.assign(document.createElement("div"), { id, onclick: () => report("press", id, "") });
}

/**
 * @param {string} id
 * @param {Field} field
 * @param {Report} report
 * @returns {HTMLElement}
 */
function newInput(id, { is_long, most_chars }, report) {
  const input = Object.assign(document.createElement(is_long ? "textarea" : "input"), { id });
  input.maxLength = most_chars;
  input.oninput = () => report("type", id, input.value);
  input.onfocus = () => report("focus", id, "");
  input.onblur = () => report("blur", id, "");
  input.onkeydown = ({ key, isComposing }) => {
    const isEntered = key === "Enter" && !is_long && !isComposing;
    if (isEntered) {
      report("enter", id, input.value);
    }
    const next = isEntered ? input.nextElementSibling : null;
    if (isEntered || key === "Escape") {
      (next instanceof HTMLInputElement && !next.value ? next : element("sea", HTMLElement)).focus();
    }
    return !isEntered && key !== "Escape";
  };
  return input;
}

/**
 * @param {HTMLElement} node
 * @param {Item} item
 */
function place(node, { rect: [left, top, width, height], within }) {
  const [above, below] = within ? [within[1] - top, top + height - within[1] - within[3]] : [0, 0];
  node.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  node.style.clipPath = `inset(${above}px 0 ${below}px)`;
  node.dataset.within = JSON.stringify(within);
}

/**
 * @param {HTMLElement} node
 * @param {Item} item
 */
function update(node, { role, name, is_on, is_enabled, field }) {
  node.ariaDisabled = is_enabled ? null : "true";
  if (!field || !(node instanceof HTMLInputElement || node instanceof HTMLTextAreaElement)) {
    node.role = role;
    node.ariaChecked = is_on?.toString() ?? null;
    if (node.textContent !== name) {
      node.textContent = name;
    }
    return;
  }
  node.ariaLabel = node.placeholder = name;
  node.autocomplete = field.purpose;
  node.spellcheck = field.is_long;
  node.autocapitalize = field.purpose === "off" ? "sentences" : "none";
  node.setAttribute("type", field.purpose.endsWith("password") ? "password" : "text");
  if (node.value !== field.text) {
    node.value = field.text;
  }
  if (field.has_focus && !node.dataset.wasFocused) {
    node.focus({ preventScroll: true });
  }
  node.dataset.wasFocused = field.has_focus ? "true" : "";
}

/**
 * While a page is open, a phone's Back closes that, and does not leave Abeam.
 * @param {boolean} hasPage
 * @param {Report} report
 */
function watchBack(hasPage, report) {
  const Watcher = Reflect.get(window, "CloseWatcher");
  if (hasPage && !backWatcher && Watcher) {
    const onclose = () => {
      backWatcher = undefined;
      report("back", "0", "");
    };
    backWatcher = Object.assign(new Watcher(), { onclose });
  } else if (!hasPage) {
    backWatcher?.destroy();
    backWatcher = undefined;
  }
}
