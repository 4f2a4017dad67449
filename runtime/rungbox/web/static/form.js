// The small form beside the cursor: an element's kind and operands, or a rung's comment.

import { Choices } from "./choices.js";
import { $, h, setText } from "./dom.js";

const EDGE = 8;

export class Form {
  constructor(drawing) {
    Object.assign(this, { drawing, element: $("entry"), inputs: [], field: 0 });
    this.choices = new Choices("operands", "Choices", (choice) => this.take(choice));
    this.wrong = h("p", { class: "no", role: "alert" });
    this.element.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    this.element.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !this.element.contains(relatedTarget) && this.close(false));
    addEventListener("pointerdown", (event) => {
      this.isTouched = event.pointerType === "touch";
      if (!this.element.hidden && !this.element.contains(event.target)) this.close(false);
    });
  }

  /** `form` is the bench's description of the fields; `wrong` is what an earlier try was told; `keys` came early. */
  open(form, how, wrong = null, keys = [], takesFocus = true) {
    const { key, title, meaning, variants, fields, operands } = form;
    this.key = key;
    this.inputs = fields.map((_, n) => h("input", {
      value: operands[n] ?? "", role: "combobox", "aria-expanded": "false", "aria-controls": "operands", "aria-describedby": `takes-${n}`,
      autocomplete: "off", autocapitalize: "off", spellcheck: "false",
      onfocus: () => this.suggest(n), oninput: () => this.suggest(n, true), onkeydown: (event) => this.pressed(event),
    }));
    const vary = async (variant) => {
      const other = await this.drawing.ask("form", { key: variant, operands: this.inputs.map((each) => each.value) });
      if (!this.element.hidden) this.open(other, how);
    };
    this.show(how === "parallel" || how === "or" ? "Branch" : title, how === "instead" ? "Change" : "Place", [
      variants.length > 0 && h("div", { class: "variants", role: "group", "aria-label": "Kind" }, variants.map(([variant, label]) =>
        h("button", { type: "button", "aria-pressed": String(variant === key), onclick: () => vary(variant) }, label))),
      h("p", { class: "quiet" }, meaning),
      h("div", { class: "fields" }, fields.flatMap(({ label, takes }, n) => [
        h("label", {}, h("span", {}, label), this.inputs[n]), h("small", { id: `takes-${n}`, class: "quiet" }, takes)])),
      this.choices.element,
    ], () => ({ do: "place", entry: [key, this.inputs.map((each) => each.value)], how }));
    this.choices.show([]);
    const empty = this.inputs.findIndex((each) => !each.value);
    setText(this.wrong, wrong?.message ?? "");
    if (takesFocus) this.turnTo(wrong?.field ?? (empty < 0 ? this.inputs.length - 1 : empty));
    for (const key of this.inputs.length ? keys : []) this.type(key);
  }

  type(key) {
    const input = this.inputs[this.field];
    if (key === "Enter") return this.goOn();
    input.setRangeText(key, input.selectionStart, input.selectionEnd, "end");
    this.suggest(this.field, true);
  }

  comment(text) {
    const field = h("textarea", { rows: 3, "aria-label": "Comment of the rung", onkeydown: (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.element.requestSubmit();
    } }, text);
    this.inputs = [];
    this.show("Comment", "Change", [field, h("p", { class: "quiet" }, "Shift+Enter begins another line.")],
      () => ({ do: "comment", words: field.value }));
    field.focus();
    field.select();
  }

  show(title, verb, parts, editOf) {
    setText(this.wrong, "");
    this.element.replaceChildren(h("h2", { id: "entry-title" }, title), ...parts.filter(Boolean), this.wrong,
      h("div", { class: "ends" }, h("button", { type: "button", onclick: () => this.close() }, "Cancel"),
        h("button", { class: "primary" }, verb)));
    this.element.onsubmit = (event) => {
      event.preventDefault();
      this.submit(editOf());
    };
    this.element.hidden = false;
    this.position();
  }

  /** Under the selected rung, or else over it, so that the rung stays in sight. */
  position() {
    const { ladder, cursor } = this.drawing, { offsetWidth, offsetHeight, style } = this.element;
    const view = $("ladder").getBoundingClientRect(), rung = ladder.shown.get(cursor?.rung)?.element.getBoundingClientRect();
    const { top, bottom } = rung ?? { top: view.top, bottom: view.top + EDGE };
    const x = ladder.partAt(cursor?.rung, cursor?.stop)?.group.querySelector(".target").getBoundingClientRect().left ?? view.left;
    const y = bottom + offsetHeight < innerHeight ? bottom : top - offsetHeight;
    style.left = `${Math.max(EDGE, Math.min(x, view.right - offsetWidth - EDGE))}px`;
    style.top = `${Math.max(EDGE, Math.min(y, innerHeight - offsetHeight - EDGE))}px`;
  }

  /** After a touch the field does not take the focus, since a keyboard would cover the choices. */
  turnTo(field) {
    const input = this.inputs[field];
    if (input && !this.isTouched) {
      input.focus();
      input.select();
    } else (input ? this.element : this.element.querySelector(".primary")).focus();
    if (input) this.suggest(field);
  }

  async suggest(field, isTyped = false) {
    const input = this.inputs[field], turn = (this.turn = {});
    if (isTyped || field !== this.field) this.choices.show([], input);
    this.field = field;
    this.inputs.forEach((each) => each.classList.toggle("active", each === input));
    // A device that is there already is to be replaced, so it does not narrow the choices.
    const typed = isTyped || input.value !== input.defaultValue || this.wrong.textContent || /^K\d/.test(input.value) ? input.value : "";
    if (isTyped) setText(this.wrong, "");
    const choices = await this.drawing.ask("suggest", { key: this.key, field, typed }).catch(() => []);
    if (turn !== this.turn) return;
    this.choices.show(choices, input);
    if (this.element.getBoundingClientRect().bottom > innerHeight) this.position();
  }

  pressed(event) {
    if (this.choices.key(event) || event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    this.goOn();
  }

  take(choice) {
    this.inputs[this.field].value = choice;
    this.goOn();
  }

  goOn() {
    const next = this.inputs.findIndex((each, n) => n > this.field && !each.value);
    if (next < 0) this.element.requestSubmit();
    else this.turnTo(next);
  }

  async submit(edit) {
    if (this.isSending) return;
    this.isSending = true;
    const wrong = await this.drawing.edit(edit);
    this.isSending = false;
    if (!wrong) return this.close(true, true);
    setText(this.wrong, wrong.message);
    if (wrong.field !== undefined) this.turnTo(wrong.field);
    this.position();
  }

  close(returnsFocus = true, isPlaced = false) {
    this.onClose?.(isPlaced);
    Object.assign(this, { turn: null, onClose: null });
    this.element.hidden = true;
    if (returnsFocus) $("ladder").focus({ preventScroll: true });
  }
}
