// One rung as SVG, and the power through it.

import { pressable, s, setText } from "./dom.js";

const CHARACTER = 7.9, ROW = 56, WIRE_Y = 28, LINE = 20, RAIL = 50, GAP = 14;
const ON = 1, HAS_RUN = 2, ENABLED = 4, FORCED = 8;

const textWidth = (text) => CHARACTER * (text.length + (text.match(/[\u2e80-\uffff]/g)?.length ?? 0));
const cellWidth = (cell) => cell.shape === "bracket" ? 2 * GAP
  : Math.max(textWidth(cell.inside) + 3 * GAP, textWidth(cell.label) + GAP, 64);

export const heightOf = (rung) => rung.heading.length * LINE + rung.rows * ROW + 10;

export class Rung {
  constructor(rung, room, zoom, pick) {
    this.rung = rung;
    this.top = rung.heading.length * LINE + 6;
    const widths = Array(rung.columns).fill(2 * GAP);
    for (const cell of rung.cells) widths[cell.column] = Math.max(widths[cell.column], cellWidth(cell));
    this.edges = widths.reduce((edges, width) => [...edges, edges.at(-1) + width], [RAIL]);
    const endWidth = Math.max(0, ...rung.ends.map(cellWidth));
    const right = Math.max(room - GAP, this.edges.at(-1) + endWidth), height = heightOf(rung);
    const viewBox = `0 0 ${right + GAP} ${height}`;
    this.rail = s("path", { class: "rail", d: `M${RAIL} 0V${height}` });
    this.wires = rung.wires.map(([row, column, toRow, toColumn]) =>
      s("path", { d: `M${this.edges[column]} ${this.y(row)}L${this.edges[toColumn]} ${this.y(toRow)}` }));
    this.parts = [
      ...rung.cells.map((cell) => this.draw(cell, this.edges[cell.column], this.edges[cell.column + 1], pick)),
      ...rung.ends.map((cell) => this.draw(cell, right - endWidth, right, pick)),
    ];
    this.problem = s("text", { class: "start bad", x: RAIL + 8, y: height - 6 });
    this.element = s("svg", { viewBox, width: (right + GAP) * zoom, height: height * zoom },
      s("path", { class: "rail", d: `M${right} 0V${height}` }), this.rail,
      rung.heading.map((line, n) => s("text", { class: "start note", x: RAIL + 8, y: (n + 1) * LINE }, line)),
      rung.rows ? s("text", { class: "end quiet", x: RAIL - 8, y: this.y(0) + 4 }, String(rung.step)) : null,
      this.wires, this.parts.map((part) => part.group), this.problem);
  }

  y(row) {
    return this.top + row * ROW + WIRE_Y;
  }

  draw(cell, left, right, pick) {
    const y = this.y(cell.row), x = (left + right) / 2, isBox = ["box", "pin"].includes(cell.shape);
    const half = isBox ? (right - left) / 2 - GAP : { contact: 9, coil: 12, bracket: 6 }[cell.shape]
      ?? textWidth(cell.inside) / 2 + 9;
    const into = s("path", { d: `M${this.edges[cell.column]} ${y}H${x - half}` });
    const out = s("path", { d: cell.shape === "pin" ? "" : `M${x + half} ${y}H${right}` });
    const value = s("text", { class: "value", x, y: y + (isBox ? 26 : 25) });
    const target = s("rect", { class: "target", x: left + 2, y: y - 28, width: right - left - 4, height: ROW, rx: 6 });
    const label = `${cell.shape} ${cell.label} ${cell.inside}`.replace(/ +/g, " ").trim();
    const group = s("g", pick && cell.devices?.length ? pressable(label, () => pick(cell.devices[0])) : {},
      s("title", {}, [cell.note, cell.line && `line ${cell.line}`].filter(Boolean).join(", ")),
      target, into, out, this.symbol(cell, x, y, half),
      cell.label && s("text", isBox ? { class: "start quiet", x: x - half, y: y - 16 } : { x, y: y - 15 }, cell.label),
      value);
    return { cell, group, into, out, value };
  }

  symbol({ shape, inside }, x, y, half) {
    const text = s("text", { x, y: y + 4.5 }, inside);
    if (shape === "bracket") return [text];
    if (shape === "box" || shape === "pin") {
      return [s("rect", { class: "box", x: x - half, y: y - 12, width: 2 * half, height: 24, rx: 4 }), text];
    }
    const core = s("rect", { class: "core", x: x - half + 2, y: y - 10, width: 2 * half - 4, height: 20, rx: shape === "contact" ? 0 : 9 });
    const d = shape === "contact"
      ? `M${x - 9} ${y - 11}v22M${x + 9} ${y - 11}v22${inside === "/" ? `M${x - 6} ${y + 9}l12 -18` : ""}`
      : `M${x - half + 5} ${y - 11}q-11 11 0 22M${x + half - 5} ${y - 11}q11 11 0 22`;
    return [core, s("path", { class: "sign", d }), inside !== "/" && text];
  }

  /** Power runs left to right and along the uprights. What each element did is the scan's own record. */
  show(flow, { running, fault, isPicked }) {
    const stateOf = (cell) => flow[cell.at]?.[0] ?? 0;
    const ran = this.parts.some(({ cell }) => cell.at !== undefined && stateOf(cell) & HAS_RUN);
    const failed = this.parts.some(({ cell }) => fault && cell.at === fault.at);
    const live = ran && (running || Boolean(fault));
    const powered = new Set(), outer = new Map();
    const at = (row, column) => live && (column === 0 || powered.has(`${row} ${column}`));
    const feed = (row, column, on) => on && powered.add(`${row} ${column}`);
    for (let column = 0; column <= this.rung.columns; column++) {
      this.rung.wires.forEach(([row, from, toRow, to], n) => {
        if (from !== column || to !== column) return;
        const rows = Array.from({ length: toRow - row + 1 }, (_, k) => row + k);
        const on = rows.some((each) => at(each, column));
        rows.forEach((each) => feed(each, column, on));
        this.wires[n].classList.toggle("on", on);
      });
      this.rung.wires.forEach(([row, from, , to], n) => {
        if (from !== column || to === column) return;
        feed(row, to, at(row, column));
        this.wires[n].classList.toggle("on", at(row, column));
      });
      for (const part of this.parts.filter(({ cell }) => cell.column === column)) {
        const { cell } = part, state = stateOf(cell), into = at(cell.row, column), on = live && Boolean(state & ON);
        let out = cell.passes ? into : cell.decides ? on : into && on;
        if (cell.inside === "{") outer.set(cell.row, [...(outer.get(cell.row) ?? []), into]);
        if (cell.shape === "bracket") out = cell.inside === "{" ? live : outer.get(cell.row).pop() && into;
        const isOff = live && cell.at !== undefined && !(state & ENABLED);
        if (cell.shape !== "pin") feed(cell.row, column + 1, out && !isOff);
        const lit = (cell.shape === "pin" || cell.passes ? into : on) && !isOff;
        part.into.classList.toggle("on", into);
        part.out.classList.toggle("on", out && !isOff);
        const classes = { lit, held: state & FORCED, picked: isPicked(cell), skipped: isOff || (running && !ran) };
        for (const [name, has] of Object.entries(classes)) part.group.classList.toggle(name, Boolean(has));
        const values = flow[cell.at]?.[1] ?? "";
        setText(part.value, state & FORCED ? `FORCED ${values}` : cell.shape === "box" ? values : "");
      }
    }
    this.rail.classList.toggle("on", live);
    this.element.classList.toggle("failed", failed);
    setText(this.problem, failed ? `⚠ ${fault.cause}` : "");
  }
}
