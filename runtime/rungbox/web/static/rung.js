// One rung as SVG. power.js lights it.

import { s } from "./dom.js";

const CHARACTER = 7.9, SMALL = 6.6, ROW = 58, WIRE_Y = 28, LINE = 19, RAIL = 44, PAD = 8, GAP = 18;
const COUNTS = 130; // room for a timer's or a counter's two values
const LONGEST = 22; // characters above or below a contact
const SIGNS = { "/": "closed", "↑": "rising", "↓": "falling", S: "set", R: "reset", A: "toggle" };

export const cellsOf = (rung) => [...rung.cells, ...rung.ends];

const lengthOf = (text) => text.length + (text.match(/[\u2e80-\uffff]/g)?.length ?? 0);
const clipped = (text = "") => (text.length > LONGEST ? `${text.slice(0, LONGEST / 2 - 1)}…${text.slice(-LONGEST / 2)}` : text);

function cellWidth({ shape, inside, above, below, counts }) {
  if (shape === "gap" || shape === "bracket") return GAP;
  const widths = [CHARACTER * lengthOf(inside) + 2 * PAD, CHARACTER * lengthOf(clipped(above)), SMALL * lengthOf(clipped(below))];
  return Math.max(counts ? COUNTS : 44, ...widths) + PAD;
}

/** As a screen reader says it: "closed contact Stop X1". */
export function spoken({ shape, inside, above, below, devices, isBlank }) {
  if (shape === "gap") return "free place";
  if (shape !== "contact" && shape !== "coil") return `${shape} ${inside}`;
  return [SIGNS[inside], isBlank && "empty", shape, !isBlank && above, below === devices[0] && below].filter(Boolean).join(" ");
}

function wrapped(text, room) {
  const most = Math.max(20, Math.floor((room - RAIL - 4 * PAD) / 7.4 / (lengthOf(text) / text.length || 1)));
  return text.match(new RegExp(`.{1,${most}}(?=\\s|$)|.{1,${most}}`, "gu"))?.map((each) => each.trim()) ?? [];
}

/** The lines of text above and below the wires, each with its class. `room` is the width in sight. */
function captions({ heading, listing, messages = [] }, room) {
  const lines = (text, kind) => wrapped(text, room).map((each) => [each, kind]);
  return {
    above: [...heading.flatMap((each) => lines(each, "note")), ...listing.map((each) => [each, "listed"])],
    below: messages.flatMap(({ text, kind }) => lines(text, `message ${kind}`)),
  };
}

export function heightOf(rung, room) {
  const { above, below } = captions(rung, room);
  return (above.length + below.length) * LINE + rung.rows * ROW + 12;
}

/** For a task's example: as narrow as it can be, and scaled to fit. */
export function picture(rung) {
  const { element } = new Rung(rung, 0, 1, { rail: 4 });
  for (const name of ["width", "height"]) element.removeAttribute(name);
  element.classList.add("picture");
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", cellsOf(rung).filter((cell) => cell.entry).map(spoken).join(", "));
  return element;
}

export class Rung {
  constructor(rung, room, zoom, { rail = RAIL } = {}) {
    this.rung = rung;
    const widths = Array(rung.columns).fill(0), endWidth = Math.max(0, ...rung.ends.map(cellWidth));
    for (const cell of rung.cells) widths[cell.column] = Math.max(widths[cell.column], cellWidth(cell));
    this.edges = widths.reduce((edges, width) => [...edges, edges.at(-1) + (width || GAP)], [rail]);
    const right = Math.max(room - PAD, this.edges.at(-1) + endWidth, 300), textRoom = room || right + RAIL;
    const { above, below } = captions(rung, textRoom), height = heightOf(rung, textRoom);
    this.top = above.length * LINE + 6;
    this.rail = s("path", { class: "rail", d: `M${rail} 0V${height}` });
    this.wires = rung.wires.map(([row, column, toRow, toColumn]) =>
      s("path", { d: `M${this.edges[column]} ${this.y(row)}L${this.edges[toColumn]} ${this.y(toRow)}` }));
    this.parts = [
      ...rung.cells.map((cell) => this.draw(cell, this.edges[cell.column], this.edges[cell.column + 1])),
      ...rung.ends.map((cell) => this.draw(cell, right - endWidth, right)),
    ];
    // An instruction with several inputs is one tall box.
    const frames = this.parts.filter(({ cell }) => cell.shape === "pin").map(({ left, right: end, y }) => {
      const top = this.parts.find((part) => part.left === left && part.y < y).y;
      return s("rect", { class: "box", x: left + PAD / 2, y: top, width: end - left - PAD, height: y - top });
    });
    const lines = (texts, top) => texts.map(([text, kind], n) =>
      s("text", { class: `start ${kind}`, x: rail + PAD, y: top + (n + 1) * LINE }, text));
    const margin = (text, y, kind) => s("text", { class: `end ${kind}`, x: rail - 6, y }, text);
    this.element = s("svg", { class: "rung", viewBox: `0 0 ${right + PAD} ${height}`, width: (right + PAD) * zoom, height: height * zoom },
      rung.margin && s("rect", { class: "waiting", width: rail, height }),
      s("path", { class: "rail", d: `M${right} 0V${height}` }), this.rail, lines(above, 0),
      rung.margin ? rung.margin.map((word, n) => margin(word, Math.min(this.y(0) - 2, height - 18) + 12 * n, "waiting"))
        : Number.isInteger(rung.step) && margin(String(rung.step), this.y(0) + 4, "quiet"),
      this.wires, frames, this.parts.flatMap((part) => [part.lead, part.group]), lines(below, this.top + rung.rows * ROW - 2));
  }

  y(row) {
    return this.top + row * ROW + WIRE_Y;
  }

  draw(cell, left, right) {
    const y = this.y(cell.row), x = (left + right) / 2, isBox = cell.shape === "box" || cell.shape === "pin";
    const half = isBox ? (right - left - PAD) / 2
      : { contact: 9, coil: 12, bracket: 6, gap: 0 }[cell.shape] ?? (CHARACTER * cell.inside.length) / 2 + 9;
    const lead = s("path", { d: `M${this.edges[cell.column]} ${y}H${left}` }), into = s("path", { d: `M${left} ${y}H${x - half}` });
    const out = s("path", { d: cell.shape === "pin" ? "" : `M${x + half} ${y}H${right}` });
    const value = s("text", { class: cell.below ? "small" : "value", x, y: y + 25 }, clipped(cell.below));
    const isStop = cell.stop !== undefined, kinds = [cell.shape, cell.isBlank && "blank", this.rung.marks?.[cell.stop]];
    const group = s("g", { class: kinds.filter(Boolean).join(" "), role: isStop ? "img" : null, "aria-label": isStop ? spoken(cell) : null },
      cell.entry && s("title", {}, [cell.above, cell.note].filter(Boolean).join(": ")),
      s("rect", { class: "target", x: left, y: y - WIRE_Y, width: right - left, height: ROW, rx: 6 }),
      into, out, this.symbol(cell, x, y, half),
      cell.above && s("text", isBox ? { class: "start quiet", x: x - half, y: y - 16 } : { x, y: y - 15 }, clipped(cell.above)),
      value);
    return { cell, group, lead, into, out, value, x, y, left, right };
  }

  symbol({ shape, inside }, x, y, half) {
    const text = s("text", { x, y: y + 4.5 }, inside);
    if (shape === "gap") return [s("circle", { cx: x, cy: y, r: 7 }), s("path", { class: "plus", d: `M${x - 4} ${y}h8m-4 -4v8` })];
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

  /** The element or the gap that is nearest to a point of the drawing. */
  stopAt(x, y) {
    const distance = (part) => 4 * Math.max(0, Math.abs(part.y - y) - ROW / 2) + Math.max(0, part.left - x, x - part.right);
    const [nearest] = this.parts.filter(({ cell }) => cell.stop !== undefined).sort((a, b) => distance(a) - distance(b));
    return nearest?.cell.stop ?? 0;
  }
}
