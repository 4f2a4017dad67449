// Lamps, switches, buttons and numbers. Each has an element, and `set` for its live value.

import { h, setText } from "./dom.js";

export function lamp(label) {
  const element = h("span", { class: "lamp", role: "img" });
  return { element, set(on) {
    setText(element, on ? "● ON" : "○ off");
    element.classList.toggle("on", Boolean(on));
    element.setAttribute("aria-label", `${label} is ${on ? "on" : "off"}`);
  } };
}

export function toggle(label, write) {
  const onclick = () => write(element.ariaChecked === "true" ? 0 : 1);
  const element = h("button", { role: "switch", "aria-label": `Switch ${label}`, onclick });
  return { element, set(on) {
    setText(element, on ? "ON" : "off");
    element.ariaChecked = String(Boolean(on));
  } };
}

/** It is held for a moment at least, so that a scan sees even a quick click. */
export function pushButton(label, write) {
  let pressed = null;
  const press = () => (pressed ??= write(1).then(() => new Promise((done) => setTimeout(done, 80))));
  const release = () => {
    pressed?.then(() => write(0));
    pressed = null;
  };
  const isKey = (event) => event.key === " " || event.key === "Enter";
  return h("button", {
    "aria-label": `Press ${label}`, onpointerdown: press, onpointerup: release, onpointerleave: release, onblur: release,
    onkeydown: (event) => isKey(event) && press(), onkeyup: release,
  }, "Press");
}

export function number(label, write) {
  const onkeydown = (event) => {
    if (event.key === "Enter") write(element.value);
    if (event.key === "Enter" || event.key === "Escape") element.blur();
  };
  const element = h("input", { "aria-label": `Value of ${label}`, onkeydown, onfocus: () => element.select() });
  return { element, set(value) {
    if (document.activeElement !== element) element.value = value;
  } };
}

/** A barcode reader's trigger. The last code that it sent is the placeholder. */
export function scanner(label, write) {
  const input = h("input", { name: "code", class: "wide", "aria-label": label, autocomplete: "off", spellcheck: "false" });
  const onsubmit = async (event) => {
    event.preventDefault();
    if (input.value && (await write(input.value)) !== false) input.select();
  };
  return { element: h("form", { class: "row", onsubmit }, input, h("button", {}, "Scan")), set(last) {
    if (input.placeholder !== last) input.placeholder = last;
  } };
}

/** For a value as the server describes it. It is set with the value's text, if there is one. */
export function valueControl(label, { isBit, isText, canWrite }, write) {
  const { element, set } = (canWrite ? (isBit ? toggle : number) : (isBit ? lamp : display))(label, write);
  element.classList.toggle("wide", Boolean(isText));
  element.classList.replace("display", "mono");
  return { element, set: (value) => set(isBit ? value === "1" : value ?? "?") };
}

export function display() {
  const element = h("span", { class: "display" });
  return { element, set: (value) => setText(element, value) };
}
