// The Items view: the values inside one piece of equipment or one plant, a page at a time.

import { ask, shared, toPlc } from "./api.js";
import { valueControl } from "./controls.js";
import { $, h, refill, setText, toast } from "./dom.js";

const EVERY_MS = 250;

export class Items {
  /** `actions` has `watch` and `chart`, which take a name. */
  constructor(actions) {
    Object.assign(this, { actions, query: {}, controls: [], due: 0 });
    const field = $("find-item").elements.find;
    const find = (text) => {
      field.value = text;
      this.show({ find: text, page: 0 });
    };
    $("item-member").onchange = () => {
      this.show({ member: $("item-member").value });
      find("");
    };
    $("item-series").onchange = () => find($("item-series").value);
    $("find-item").onsubmit = (event) => {
      event.preventDefault();
      find(field.value);
    };
    field.oninput = () => field.value || find("");
    for (const [id, step] of [["earlier-items", -1], ["later-items", 1]]) {
      $(id).onclick = () => {
        if ($(id).ariaDisabled === "true") return;
        $(id).ariaDisabled = "true"; // until the next page says that there is another
        this.show({ page: this.query.page + step });
      };
    }
  }

  async load() {
    const { members } = await ask("items");
    $("items-tab").hidden = !members.length;
    refill($("item-member"), members, () => members.map((name) => h("option", {}, name)));
    this.show({ member: $("item-member").value, find: $("find-item").elements.find.value, page: 0 });
  }

  show(changes) {
    Object.assign(this, { query: { ...this.query, ...changes }, due: 0 });
  }

  async update() {
    if (shared.view !== "items" || performance.now() < this.due) return;
    const { query } = this;
    this.due = Infinity;
    try {
      const found = await ask("items", query);
      if (query !== this.query) return;
      this.draw(query, found);
      this.due = performance.now() + EVERY_MS;
    } catch (error) {
      toast(error.message);
    }
  }

  draw({ member, find }, { rows, series, hasEarlier, hasLater }) {
    const chooser = $("item-series");
    refill(chooser, series, () => [["Named and in use", ""], ...series].map(([title, value]) => h("option", { value }, title))
      .concat(h("option", { value: "?", hidden: "", disabled: "" }, "Found")));
    chooser.hidden = !series.length;
    chooser.value = find && !series.some(([, start]) => start === find) ? "?" : find;
    $("earlier-items").ariaDisabled = String(!hasEarlier);
    $("later-items").ariaDisabled = String(!hasLater);
    const layout = rows.map((row) => ({ ...row, value: row.value !== undefined, other: null }));
    refill($("item-rows"), [member, layout], () => {
      this.controls = [];
      return rows.map((row) => this.build(member, row));
    });
    rows.forEach(({ value, other }, n) => {
      this.controls[n].set(value);
      setText(this.controls[n].other, other ?? "");
    });
    const advice = series.length ? ` Choose a table above, or type an address such as ${series[0][1]}.` : "";
    setText($("no-items"), rows.length ? "" : `${find ? `Nothing in ${member} matches that.` : `Nothing in ${member} has a name or a value yet.`}${advice}`);
  }

  build(member, row) {
    const name = `${member}.${row.item}`, label = `${member}.${row.label}`;
    const write = (value) => toPlc("write", { name, text: String(value) }).then(() => this.show({}));
    const control = { ...valueControl(label, row, write), other: h("td", { class: "mono quiet" }) };
    control.element.dataset.id = name;
    this.controls.push(control);
    const button = (text, act) => row.value !== undefined
      && h("button", { "aria-label": `${text} ${label}`, "data-id": `${text} ${name}`, onclick: () => act(name) }, text);
    return h("tr", {}, h("th", { scope: "row", class: "mono" }, row.label),
      h("td", {}, h("div", { class: "row" }, control.element, row.unit && h("span", { class: "quiet" }, row.unit))),
      control.other, h("td", { class: "quiet note" }, row.note),
      h("td", {}, h("div", { class: "row" }, button("Watch", this.actions.watch), button("Chart", this.actions.chart))));
  }
}
