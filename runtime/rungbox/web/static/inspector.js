// One device: its value, why it has it, and where the program uses it.

import { ask, shared, toPlc } from "./api.js";
import { $, h, refill, toast } from "./dom.js";

const EVERY_MS = 300;

export class Inspector {
  constructor(actions) {
    Object.assign(this, { actions, device: null, due: 0 });
  }

  open(device) {
    Object.assign(this, { device, due: 0 });
    $("inspector").hidden = true;
  }

  async update() {
    if (!this.device || performance.now() < this.due) return;
    const name = this.device, asked = performance.now();
    this.due = Infinity;
    try {
      const found = await ask("inspect", { plc: shared.plc, name, frame: shared.frame });
      if (name !== this.device) return;
      if (found.why) found.why.scansAgo = found.why.scansAgo > 0;
      found.isApplied = this.actions.isApplied();
      refill($("inspector"), found, () => this.build(found));
      const wasHidden = $("inspector").hidden;
      $("inspector").hidden = false;
      if (wasHidden) $("inspector").scrollIntoView({ block: "nearest" });
      // A large program takes longer to search, and is asked less often.
      this.due = performance.now() + Math.max(EVERY_MS, 50 * (performance.now() - asked - 10));
    } catch (error) {
      toast(error.message);
      this.open(null);
    }
  }

  build({ device, name, note, value, isBit, forced, canForce, uses, why, link, isApplied }) {
    const button = (label, onclick, more = {}) => h("button", { onclick, "data-id": label, ...more }, label);
    const force = (on) => () => toPlc("force", { name: device, on }).then(() => (this.due = 0));
    const place = (use) => button(`line ${use.line}`, () => this.actions.goTo(use.at), { class: "link" });
    const state = isBit ? (value === "1" ? "on" : "off") : value;
    const contact = (each) => h("li", {},
      h("b", { class: each.on ? "yes" : "no" }, each.on ? "✓ passed" : "✗ blocked"), " ",
      each.device ? button(each.text, () => this.open(each.device), { class: "link mono" }) : h("code", {}, each.text));
    return [
      h("div", { class: "row" }, h("b", { class: "name" }, `${name} ${device}`), h("span", { class: "display" }, state),
        button("✕", () => this.open(null), { "aria-label": "Close" })),
      note && h("p", { class: "quiet" }, note),
      h("div", { class: "row" },
        button("Watch", () => this.actions.watch(name || device)), button("Chart", () => this.actions.chart(name || device)),
        canForce && [forced && button("Release", force(null), { class: "forced" }),
          !(forced && state === "on") && button("Force on", force(true)),
          !(forced && state === "off") && button("Force off", force(false))]),
      !isApplied && h("p", { class: "quiet" }, "This is the running program, with its line numbers. Your changes are not applied."),
      h("h2", {}, isBit ? `Why is this ${state}?` : "Why this value?"),
      forced && h("p", { class: "forced" }, "It is forced, whatever the program says."),
      why ? h("p", {}, h("code", {}, why.text), " on ", place(why),
        ` wrote it ${why.scansAgo ? "in an earlier scan" : "in this scan"}, ${why.hadPower ? "with" : "without"} power.`)
        : !link?.hasSender && h("p", {}, "No rung has written it.", !link && " It comes from a terminal, a client or the system."),
      why && h("ul", {}, why.contacts.map(contact)),
      link && (link.hasSender || !why) && h("p", {}, link.text),
      h("h2", {}, "Cross-reference"),
      h("ul", {}, uses.map((use) => h("li", {}, place(use), use.writes ? " writes " : " reads ", h("code", {}, use.text)))),
    ];
  }
}
