// A list of completions that belongs to a text field, for the arrow keys and the pointer.

import { h } from "./dom.js";

export class Choices {
  /** `pick` gets the text of the choice that is taken. */
  constructor(id, label, pick) {
    Object.assign(this, { pick, choices: [], at: -1, field: null });
    // A press must not take the focus from the field.
    this.element = h("div", { id, class: "choices", role: "listbox", "aria-label": label, hidden: "",
      onmousedown: (event) => event.preventDefault() });
  }

  get isOpen() {
    return this.choices.length > 0;
  }

  /** Each choice is its text, a note and a group. */
  show(choices, field = this.field) {
    this.mark(-1);
    this.expand(false);
    Object.assign(this, { choices, field });
    this.element.hidden = !choices.length;
    this.element.replaceChildren(...choices.map(([text, note, group], n) =>
      h("div", { id: `${this.element.id}-${n}`, role: "option", "aria-selected": "false", onclick: () => this.pick(text) },
        h("b", { class: "mono" }, text), " ", note && h("span", { class: "quiet" }, note), " ",
        group && h("small", {}, group))));
    this.element.scrollTop = 0;
    this.expand(this.isOpen);
  }

  expand(isOpen) {
    if (this.field?.getAttribute("role") === "combobox") this.field.ariaExpanded = String(isOpen);
  }

  mark(at) {
    const options = this.element.children;
    options[this.at]?.setAttribute("aria-selected", "false");
    this.at = at;
    options[at]?.setAttribute("aria-selected", "true");
    options[at]?.scrollIntoView({ block: "nearest" });
    if (options[at]) this.field.setAttribute("aria-activedescendant", options[at].id);
    else this.field?.removeAttribute("aria-activedescendant");
  }

  /** Gives whether the key was the list's. Enter takes only a choice that the arrows have marked. */
  key(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key], count = this.choices.length;
    if (!count || event.isComposing || !(step || (event.key === "Enter" && this.at >= 0))) return false;
    event.preventDefault();
    if (step) this.mark(((this.at + 1 + step + count + 1) % (count + 1)) - 1);
    else this.pick(this.choices[this.at][0]);
    return true;
  }
}
