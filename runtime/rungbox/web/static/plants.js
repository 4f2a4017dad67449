// The machines: their pictures, what has gone wrong with them, and their faults.

import { send } from "./api.js";
import { $, h, refill, s, setText } from "./dom.js";

const spoken = (item) => item.replaceAll("_", " ");

export class Plants {
  update(plants) {
    refill($("plants"), plants.map(({ name }) => name), () => {
      this.views = plants.map((plant) => this.build(plant));
      return this.views.map((view) => view.element);
    });
    plants.forEach(({ picture, harms, controls, faults }, n) => {
      const view = this.views[n];
      view.picture.replaceChildren(...picture.map(([tag, attributes, text]) => s(tag, attributes, text)));
      setText(view.harms, harms.map((each) => `⚠ ${spoken(each)}`).join("  "));
      for (const [item, on] of Object.entries({ ...controls, ...faults })) view.buttons[item].ariaPressed = String(on);
    });
  }

  build({ name, controls, faults }) {
    const buttons = {}, harms = h("b", { class: "no name", role: "status" });
    const picture = s("svg", { viewBox: "0 0 320 150", role: "img", "aria-label": `Picture of ${name}` });
    const button = (item) => (buttons[item] = h("button",
      { onclick: () => send("touch", { device: name, item, value: Number(buttons[item].ariaPressed !== "true") }) }, spoken(item)));
    const element = h("section", { class: "plant" }, h("h2", {}, `Plant ${name}`), picture,
      h("div", { class: "row" }, harms, Object.keys(controls).map(button),
        h("button", { onclick: () => send("repair", { plant: name }) }, "Reset")),
      h("details", {}, h("summary", {}, "Faults"), Object.keys(faults).map(button)));
    return { element, picture, harms, buttons };
  }
}
