// The I/O in use, and the fronts of the devices.

import { send, toPlc } from "./api.js";
import { display, lamp, number, pushButton, scanner, toggle } from "./controls.js";
import { $, h, refill } from "./dom.js";

const button = (label, write) => ({ element: h("button", { "aria-label": `Press ${label}`, onclick: () => write(1) }, "Press"), set() {} });

export class Panel {
  constructor(inspect) {
    Object.assign(this, { inspect, rows: [], faces: [] });
  }

  load(terminals, sensors) {
    this.rows = terminals.map(({ device, name, note }) => {
      const write = (value) => toPlc("write", { name: device, text: String(value) }), label = name || device;
      const isInput = device.includes("X") && !sensors.includes(device), isWord = device.startsWith("W");
      const control = isWord ? (isInput ? number : display)(label, write) : (isInput ? toggle : lamp)(label, write);
      const mark = h("span", { hidden: "" }, "FORCED");
      const element = h("div", { class: "row", title: note },
        h("code", { class: "address" }, device),
        h("button", { class: "link name", onclick: () => this.inspect(device) }, name || note || device),
        mark, isInput && !isWord && pushButton(label, write), control.element);
      return { device, element, control, mark };
    });
    const empty = h("span", { class: "quiet" }, "The program uses no X or Y.");
    $("panel").replaceChildren(...(this.rows.length ? this.rows.map((row) => row.element) : [empty]));
  }

  update({ panel, forces }) {
    this.rows.forEach((row, n) => {
      row.control.set(panel[n]);
      row.mark.hidden = !row.element.classList.toggle("forced", row.device in forces);
    });
  }

  updateFaces(faces) {
    const layout = faces.map(({ name, controls }) => [name, controls.map(([kind, item]) => [kind, item])]);
    refill($("faces"), layout, () => {
      this.faces = [];
      return layout.map(([device, controls]) => h("section", {}, h("h2", {}, `Device ${device}`), controls.map(([kind, item]) => {
        const write = (value) => (["scan", "number"].includes(kind) ? toPlc("write", { name: `${device}.${item}`, text: value }) : send("touch", { device, item, value }));
        const control = { lamp, switch: toggle, number, display, button, scan: scanner }[kind](`${device} ${item}`, write);
        this.faces.push(control);
        return h("div", { class: "row" }, h("span", { class: "name" }, /^[ps]v$/.test(item) ? item.toUpperCase() : item), control.element);
      })));
    });
    faces.flatMap((face) => face.controls).forEach(([, , value], n) => this.faces[n].set(value));
  }
}
