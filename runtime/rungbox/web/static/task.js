// The task, from the tree that the server makes of task.md.

import { $, h } from "./dom.js";

function built(node) {
  if (typeof node === "string") return node;
  const [tag, attributes, children] = node;
  const element = h(tag, attributes, children.map(built));
  // A wide table scrolls by itself, which the keyboard must be able to do too.
  return tag === "table" ? h("div", { class: "scrolls", tabindex: 0 }, element) : element;
}

export function showTask(nodes) {
  $("task-view").hidden = !nodes.length;
  $("task").replaceChildren(...nodes.map(built));
}
