// The Bench view: the members on their wires, the links that fail, the faults, and the frames.

import { send } from "./api.js";
import { $, h, refill, setText } from "./dom.js";
import { counted, drawWire, wiresOf } from "./wiring.js";

const KEPT = 1000, INCIDENTS_KEPT = 200, SHOWN = 150;

export class Bench {
  constructor() {
    Object.assign(this, { cursor: 0, frames: [], incidents: [], faults: {} });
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
    this.showWires(wiresOf(bench));
    showTroubles(bench);
    this.showFaults([...bench.members, ...bench.lines]);
    if (!this.cursor) Object.assign(this, { frames: [], incidents: [] }); // the bench sends all that it has
    this.cursor = frames.cursor;
    if (!$("freeze").checked) {
      this.frames = [...this.frames, ...frames.rows].slice(-KEPT);
      this.incidents = [...this.incidents, ...frames.incidents].slice(-INCIDENTS_KEPT);
    }
    this.showFrames();
  }

  /** The counts change all the time, so they are written into a drawing that stays. */
  showWires(wires) {
    const shape = JSON.stringify(wires, (key, value) => (key === "calls" || key === "collisions" ? undefined : value));
    const pull = (name, isOut) => this.change(name, { cable_out: isOut });
    refill($("diagram"), shape, () => wires.map((wire) => drawWire(wire, pull)));
    const texts = wires.flatMap(({ collisions, drops }) => [
      collisions ? `collisions: ${collisions}` : "", ...drops.map(({ calls }) => counted(calls))]);
    $("diagram").querySelectorAll(".counts").forEach((element, n) => setText(element, texts[n]));
  }

  showFaults(targets) {
    const { elements } = $("faults"), names = targets.map(({ name }) => name);
    refill(elements.on, names, () => names.map((name) => h("option", {}, name)));
    const hasCard = targets.find(({ name }) => name === elements.on.value).has_card;
    for (const box of $("faults").querySelectorAll("[name^=card_]")) box.parentElement.hidden = !hasCard;
    if (this.isChanging) return;
    this.faults = Object.fromEntries(targets.map(({ name, fault }) => [name, fault]));
    for (const [key, value] of Object.entries(this.faults[elements.on.value])) elements[key].checked = Boolean(value);
  }

  showFrames() {
    const wanted = $("filter").value.toLowerCase(), bytes = $("bytes").checked, only = $("only-failures").checked;
    const frames = only ? [] : this.frames;
    refill($("frames"), [frames.length, frames.at(-1), this.incidents.at(-1), wanted, bytes], () => {
      const incidents = this.incidents.map(([time, place, kind, text]) => [time, `✕ ${kind}: ${place}`, text, "", true]);
      const rows = [...incidents, ...frames].sort(([one], [other]) => one - other)
        .filter((row) => row.slice(0, 4).join(" ").toLowerCase().includes(wanted)).slice(-SHOWN).reverse();
      if (!rows.length) return h("p", { class: "tools quiet" }, only ? "No time-outs or collisions." : "No frames yet.");
      return rows.map(([time, link, text, data, isIncident]) => h("div", { class: isIncident && "incident" },
        h("span", { class: "quiet" }, (time / 1e6).toFixed(4)), h(isIncident ? "b" : "span", {}, link), h("span", {}, text),
        bytes && data && h("span", { class: "bytes" }, data)));
    });
  }
}

function showTroubles({ calls, lines, cables }) {
  const rows = [
    ...calls.filter((call) => call.is_failing)
      .map(({ master, station, problem }) => [`✕ ${master}${station === null ? "" : `, station ${station}`}: `, problem]),
    ...[...lines, ...cables].flatMap(({ ports }) => ports).filter(({ problem }) => problem).map(({ name, problem }) => [`✕ ${name}: `, problem]),
  ];
  refill($("troubles"), rows, () => rows.map(([who, problem]) => h("li", {}, h("b", {}, who), problem)));
}
