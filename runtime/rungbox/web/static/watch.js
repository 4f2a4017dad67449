// The watch table. Its rows are kept in the browser, for each project and PLC.

import { ask, remember, remembered, shared, toPlc } from "./api.js";
import { valueControl } from "./controls.js";
import { $, h, onEntry, refill, toast } from "./dom.js";

const STYLES = ["decimal", "hex", "binary", "32-bit", "float", "text"];

export class Watch {
  constructor(inspect) {
    Object.assign(this, { inspect, rows: [], controls: [] });
    onEntry($("add-watch"), (name) => this.add(name));
  }

  load() {
    this.key = `watch ${shared.title} ${shared.plc}`;
    this.rows = remembered(this.key, []);
  }

  change(rows) {
    remember(this.key, (this.rows = rows));
  }

  async add(name) {
    const [{ error }] = (await ask("look", { plc: shared.plc, watch: [[name, "decimal"]] })).watch;
    if (error) toast(error);
    else if (!this.rows.some(([each, style]) => each === name && style === "decimal")) this.change([...this.rows, [name, "decimal"]]);
    return !error;
  }

  update(rows, { watch, forces = {} }) {
    const layout = rows.map((row, n) => {
      const { value, ...facts } = watch[n];
      return [row, { ...facts, isKnown: value !== undefined, forced: forces[facts.device] }];
    });
    refill($("watch"), layout, () => {
      this.controls = [];
      return layout.map((row, n) => this.build(n, ...row));
    });
    watch.forEach(({ value }, n) => this.controls[n].set(value));
  }

  build(n, [name, style], facts) {
    const { device, isKnown, canForce, hasStyles, unit, error, forced } = facts;
    const write = (value) => toPlc("write", { name, style, text: String(value) });
    const control = valueControl(`watched ${name}`, isKnown ? facts : {}, write);
    if (style === "binary") control.element.classList.add("wide");
    this.controls.push(control);
    const choice = (label, options, chosen, act) => h("select",
      { "aria-label": `${label} ${name}`, "data-id": `choice ${n}`, onchange: (event) => act(event.target.selectedIndex) },
      options.map((text, k) => h("option", { selected: k === chosen ? "" : null }, text)));
    const states = [undefined, true, false];
    return h("div", { class: forced === undefined ? "row" : "row forced", title: error },
      device ? h("button", { class: "link name mono", title: name, onclick: () => this.inspect(device) }, name)
        : h("span", { class: "name mono", title: error ?? name }, name),
      h("span", { class: "controls" },
        canForce && choice("Force", ["free", "force on", "force off"], states.indexOf(forced), (k) => toPlc("force", { name: device, on: states[k] ?? null })),
        (hasStyles || style !== "decimal") && choice("View of", STYLES, STYLES.indexOf(style), (k) => this.change(this.rows.with(n, [name, STYLES[k]]))),
        control.element, unit && h("span", { class: "unit quiet", title: unit }, unit),
        h("button", { "aria-label": `Remove ${name}`, onclick: () => this.change(this.rows.toSpliced(n, 1)) }, "✕")));
  }
}
