// The timing chart. Every change is drawn, so a pulse narrower than a pixel is still a line.

import { shared, toPlc } from "./api.js";
import { ends, rounded } from "./digits.js";
import { $, h, onEntry, refill, s, scale } from "./dom.js";

const LANE = 58, KEPT = 50_000, TICKS = 10, LETTER = 8, LONGEST_NAME = 28;
const cut = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** A band with a bar at each change, and each text as far as it fits. `points` are [x, text]. */
function textTrace(points, right, base) {
  const changes = points.filter(([, text], k) => !k || text !== points[k - 1][1]), top = base - LANE + 26;
  const bars = [...new Set(changes.map(([x]) => x))].map((x) => `M${x} ${top}V${base}`).join("");
  const texts = changes.map(([x, text], k) => {
    const room = Math.floor(((changes[k + 1]?.[0] ?? right + 36) - x - 8) / LETTER);
    return room > 1 && s("text", { class: "start value", x: x + 5, y: base - 11 }, cut(text, room));
  });
  return s("g", {}, s("path", { class: "trace", d: `M${changes[0][0]} ${top}H${right}M${changes[0][0]} ${base}H${right}${bars}` }),
    s("text", { class: "start value", x: 12, y: base - 5 }, cut(changes.at(-1)[1], 16)), texts);
}

export class Chart {
  constructor() {
    this.reset();
    onEntry($("add-trace"), (name) => this.add(name));
    $("export").onclick = async () => {
      const text = await toPlc("export");
      if (text === false) return;
      const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
      h("a", { href, download: `${shared.plc ?? "bench"}-chart.csv` }).click();
      URL.revokeObjectURL(href);
    };
  }

  reset() {
    Object.assign(this, { names: [], changes: [], cursor: 0, generation: null });
  }

  add(name) {
    return toPlc("chart", { names: [...new Set([...this.names, name])] });
  }

  update({ chart: { names, bits, units, generation, cursor, changes }, time }) {
    if (generation !== this.generation) this.changes = [];
    Object.assign(this, { names, generation, cursor });
    if (changes.length) this.changes = [...this.changes, ...changes].slice(-KEPT);
    if (shared.view !== "chart") return;
    refill($("traces"), names, () => names.map((name) => h("button",
      { "aria-label": `Remove ${name} from the chart`, onclick: () => toPlc("chart", { names: names.filter((each) => each !== name) }) },
      `${name} ✕`)));
    $("chart").replaceChildren(this.draw(bits, units, time));
  }

  draw(bits, units, end) {
    const left = 70 + LETTER * Math.min(LONGEST_NAME, Math.max(10, ...this.names.map((name) => name.length)));
    const zoom = scale(), width = Math.floor($("chart").clientWidth / zoom) - 1, right = width - 36;
    const span = $("window").value * 1e6, height = Math.max(2, this.names.length) * LANE + 40;
    const x = (time) => Math.max(left, Math.round(right - ((end - time) / span) * (right - left)));
    const first = Math.max(0, this.changes.findLastIndex(([time]) => time <= end - span));
    const shown = this.changes.slice(first).filter(([time]) => time <= end), parts = [];
    for (let tick = Math.max(0, Math.ceil((end - span) / (span / TICKS))) * (span / TICKS); tick <= end; tick += span / TICKS) {
      parts.push(s("path", { class: "grid", d: `M${x(tick)} 8V${height - 26}` }),
        s("text", { class: "quiet", x: x(tick), y: height - 10 }, `${+(tick / 1e6).toFixed(2)} s`));
    }
    this.names.forEach((name, n) => {
      const values = shown.map(([, row]) => row[n]), base = (n + 1) * LANE;
      const label = s("text", { class: "start", x: 12, y: base - 22 }, cut(name, LONGEST_NAME));
      if (values.some((value) => typeof value === "string")) {
        parts.push(label, textTrace(shown.map(([time, row]) => [x(time), String(row[n])]), right, base));
        return;
      }
      const [low, high] = bits[n] ? [0, 1] : [Math.min(...values), Math.max(...values)];
      const y = (value) => base - ((value - low) / (high - low || 1)) * (LANE - 20);
      const d = shown.map(([time, row], k) => (k ? `H${x(time)}V${y(row[n])}` : `M${x(time)} ${y(row[n])}`)).join("");
      parts.push(s("path", { class: "trace", d: d && `${d}H${right}` }),
        label,
        s("text", { class: "start value", x: 12, y: base - 5 }, `${rounded(values.at(-1) ?? 0, 7)} ${units[n]}`.trim()),
        !bits[n] && values.length > 0 && ends(low, high).map((text, isHigh) =>
          s("text", { class: "end quiet", x: left - 6, y: isHigh ? base - LANE + 26 : base + 2 }, text)));
    });
    if (!this.names.length) parts.push(s("text", { class: "note", x: width / 2, y: 70 }, "Add a value above. Each change is recorded from then on."));
    return s("svg", { viewBox: `0 0 ${width} ${height}`, width: width * zoom, role: "img", "aria-label": "Timing chart" }, parts.flat());
  }
}
