// The one-page syntax sheet, in a modal dialog.

import { h } from "./dom.js";
import { SECTIONS } from "./sheet_content.js";

const section = ({ title, note, rows, operands }) => h("section", { class: operands ? "operands" : null },
  h("h3", {}, title),
  note && h("p", {}, note),
  h("dl", {}, rows.flatMap(([example, meaning]) => [h("dt", {}, h("code", {}, example)), h("dd", {}, meaning)])));

function build() {
  const dialog = h("dialog", { id: "sheet", "aria-labelledby": "sheet-title" },
    h("div", { class: "bar" },
      h("h2", { id: "sheet-title" }, "Ladder as text"),
      h("button", { onclick: () => print() }, "Print"),
      h("button", { onclick: () => dialog.close(), autofocus: "" }, "Close")),
    h("div", { class: "scroller", role: "region", "aria-label": "Examples", tabindex: 0 },
      h("div", { class: "sections" }, SECTIONS.map(section))));
  // Its children fill it, so a click on the dialog itself is one on the backdrop.
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  // The page's shortcuts must not act behind it.
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  return document.body.appendChild(dialog);
}

let sheet;

export function openSheet() {
  sheet ??= build();
  if (!sheet.open) sheet.showModal();
}
