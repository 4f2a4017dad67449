// The Bench view: members between the LAN and the serial lines, their faults, and the frames.

import { send } from "./api.js";
import { $, h, pressable, refill, s, scale } from "./dom.js";

const CARD = 256, PITCH = 272, LAN_Y = 26, TOP = 68, LINE = 18, KEPT = 1000, SHOWN = 150;

export class Bench {
  constructor() {
    Object.assign(this, { cursor: 0, frames: [], faults: {} });
    $("faults").onchange = ({ target }) => {
      if (target.type !== "checkbox") return;
      const value = target.hasAttribute("value") ? target.checked * target.value : target.checked;
      this.change($("faults").elements.on.value, { [target.name]: value });
    };
  }

  async change(on, changes) {
    this.isChanging = true;
    await send("fault", { on, fault: (this.faults[on] = { ...this.faults[on], ...changes }) });
    setTimeout(() => (this.isChanging = false), 200);
  }

  update({ bench, frames }) {
    const everything = [...bench.members, ...bench.lines], { elements } = $("faults");
    refill($("diagram"), [bench, scale()], () => this.draw(bench));
    refill(elements.on, everything.map(({ name }) => name), () => everything.map(({ name }) => h("option", {}, name)));
    if (!this.isChanging) {
      this.faults = Object.fromEntries(everything.map(({ name, fault }) => [name, fault]));
      for (const [key, value] of Object.entries(this.faults[elements.on.value])) elements[key].checked = Boolean(value);
    }
    this.cursor = frames.cursor;
    if (!$("freeze").checked) this.frames = [...this.frames, ...frames.rows].slice(-KEPT);
    const wanted = $("filter").value.toLowerCase(), bytes = $("bytes").checked;
    refill($("frames"), [this.frames.length, this.frames.at(-1), wanted, bytes], () => {
      const rows = this.frames.filter((row) => row.join(" ").toLowerCase().includes(wanted)).slice(-SHOWN).reverse();
      return rows.length ? rows.map(([time, link, text, data]) => h("div", {},
        h("span", { class: "quiet" }, (time / 1e6).toFixed(4)), h("span", {}, link), h("span", {}, text),
        bytes && data && h("span", { class: "bytes" }, data))) : h("p", { class: "tools quiet" }, "No frames yet.");
    });
  }

  plug(name, isOut, x, y) {
    const label = `${isOut ? "Plug in" : "Pull"} the cable of ${name}`;
    return s("g", { ...pressable(label, () => this.change(name, { cable_out: !isOut })), "data-id": name },
      s("title", {}, label),
      s("rect", { class: `plug${isOut ? " cut" : ""}`, x: x - 30, y: y - 11, width: 60, height: 22, rx: 11 }),
      s("rect", { class: "target", x: x - 30, y: y - 11, width: 60, height: 22, rx: 11 }),
      s("text", { class: isOut ? "bad" : "quiet", x, y: y + 4 }, isOut ? "✕ out" : "pull"));
  }

  draw({ members, lines }) {
    const bottom = TOP + 50 + LINE * Math.max(...members.map(({ states }) => states.length));
    const busY = (name) => bottom + 44 + 32 * lines.findIndex((line) => line.name === name);
    const width = Math.max(20 + members.length * PITCH + 190 * Boolean(lines.length), 600);
    const height = lines.length ? busY(lines.at(-1).name) + 22 : bottom + 14, end = members.length * PITCH;
    const cards = members.map(({ name, model, address, fault, states, lines: own }, n) => {
      const left = 20 + n * PITCH, middle = left + CARD / 2, cable = fault.cable_out || fault.power_off ? "cut" : "on";
      return s("g", {},
        address && s("path", { class: cable, d: `M${middle} ${LAN_Y}V${TOP}` }),
        own.map((line, k) => [s("path", { class: cable, d: `M${middle + 50 * k} ${bottom}V${busY(line)}` }),
          s("circle", { class: "up", cx: middle + 50 * k, cy: busY(line), r: 6 })]).flat(),
        s("rect", { class: "box", x: left, y: TOP, width: CARD, height: bottom - TOP, rx: 8 }),
        s("text", { class: "start title", x: left + 12, y: TOP + 21 }, name),
        fault.power_off && s("text", { class: "end bad", x: left + CARD - 10, y: TOP + 21 }, "power off"),
        s("text", { class: "start quiet", x: left + 12, y: TOP + 39 }, `${model}  ${address ?? ""}`),
        states.map(([isUp, text], k) => s("text", { class: `start quiet${isUp ? " up" : ""}`, x: left + 12, y: TOP + 57 + k * LINE },
          `${isUp ? "●" : "○"} ${text}`)),
        this.plug(name, fault.cable_out, middle, address ? (LAN_Y + TOP) / 2 + 1 : bottom + 19));
    });
    const buses = lines.map(({ name, settings, fault }) => [
      s("path", { class: `bus${fault.cable_out ? " cut" : ""}`, d: `M20 ${busY(name)}H${end}` }),
      s("text", { class: "start", x: end + 10, y: busY(name) + 4 }, `${name} ${settings}`),
      this.plug(name, fault.cable_out, 50, busY(name))]);
    return s("svg", { viewBox: `0 0 ${width} ${height}`, width: width * Math.min(scale(), members.length > 4 ? 9 : ($("diagram").clientWidth - 2) / width) },
      members.some(({ address }) => address) && [s("path", { class: "bus", d: `M20 ${LAN_Y}H${end}` }), s("text", { class: "start", x: 20, y: LAN_Y - 9 }, "Ethernet")],
      buses.flat(), cards);
  }
}
