// The task, from the tree that the server makes of task.md.

import { $, h } from "./dom.js";
import { picture } from "./rung.js";

// A drawing wider than FITS has to be scrolled in the task's column, so its text is shown from the start.
const SMALLEST = 0.7, FITS = 385;

/** All its rungs have one scale, which stays large enough to read. */
function example(rungs, text) {
  const drawn = rungs.map((each) => picture(each)), widths = drawn.map((each) => each.viewBox.baseVal.width);
  const widest = Math.max(...widths), sheet = h("div", {}, drawn);
  drawn.forEach((each, n) => (each.style.width = `${100 * widths[n] / widest}%`));
  Object.assign(sheet.style, { minWidth: `${widest * SMALLEST / 15}rem`, maxWidth: `${widest / 15}rem` });
  return h("div", { class: "example" }, h("div", { class: "scrolls", tabindex: 0 }, sheet),
    h("details", { open: widest > FITS ? "" : null }, h("summary", {}, "As text"), text));
}

function built(node) {
  if (typeof node === "string") return node;
  const [tag, attributes, children] = node;
  if (tag === "ladder") return example(attributes.rungs, children.map(built));
  const element = h(tag, attributes, children.map(built));
  // A wide table scrolls by itself, which the keyboard must be able to do too.
  return tag === "table" ? h("div", { class: "scrolls", tabindex: 0 }, element) : element;
}

export function showTask(nodes) {
  $("task-view").hidden = !nodes.length;
  $("task").replaceChildren(...nodes.map(built));
}
