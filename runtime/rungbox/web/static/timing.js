// The timing diagram of a failed scenario, from its start to the failure.

import { rounded } from "./digits.js";
import { h, s, scale } from "./dom.js";

// Each trace is drawn a little before the start and after the end, so that a change there shows.
const NAMES = 122, LEAD = 12, TAIL = 34, REMARKS = 138, AXIS = 17, BIT_ROW = 27, NUMBER_ROW = 40, LETTER = 7.4;

export const seconds = (time) => `${Number((time / 1e6).toFixed(3))} s`;
const shortened = (text, most) => (text.length > most ? `${text.slice(0, Math.max(0, most - 1))}…` : text);
const heightOf = (trace) => (trace.is_bit ? BIT_ROW : NUMBER_ROW);
const valueAt = ({ changes }, time) => (changes.findLast(([at]) => at <= time) ?? changes[0])[1];

function spoken(trace, value) {
  if (trace.is_bit) return value ? "on" : "off";
  return typeof value === "number" ? String(rounded(value, 4)) : value;
}

/** Round times, about one in `count`. */
function ticks(end, count) {
  const rough = Math.max(end / count, 1000), power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= rough);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, n) => n * step);
}

export class Timing {
  /** `seek` is given the time that is clicked, and `onLayout` the margins of the plot, in pixels. */
  constructor(evidence, seek, onLayout) {
    Object.assign(this, { evidence, onLayout, time: null, width: 0 });
    this.element = h("div", { class: "timing" });
    this.element.onclick = (event) => {
      const x = (event.clientX - this.element.getBoundingClientRect().left) / scale();
      seek(Math.min(Math.max((x - this.left) / (this.right - this.left), 0), 1) * evidence.time);
    };
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.element);
  }

  x(time) {
    return this.left + (this.right - this.left) * time / Math.max(this.evidence.time, 1);
  }

  draw() {
    const width = Math.floor(this.element.clientWidth / scale());
    if (!width || width === this.width) return;
    Object.assign(this, { width, left: NAMES + LEAD, right: Math.max(width - REMARKS - TAIL, NAMES + 100), readings: [] });
    const { traces, time, since } = this.evidence, { left, right } = this;
    let bottom = AXIS;
    const rows = traces.map((trace) => this.row(trace, bottom, (bottom += heightOf(trace))));
    const marks = ticks(time, (right - left) / 70).filter((each) => this.x(each) < right - 85);
    const story = traces.map((each) => `${each.name} was ${spoken(each, valueAt(each, time))}${each.wish ? `, expected ${each.wish.text}` : ""}`);
    this.cursor = s("path", { class: "cursor", d: `M0 ${AXIS}V${bottom}` });
    this.element.replaceChildren(s("svg",
      { viewBox: `0 0 ${width} ${bottom + 2}`, role: "img", "aria-label": `Timing diagram. It failed at ${seconds(time)}. ${story.join("; ")}.` },
      since !== null && since < time && s("rect", { class: "span", x: this.x(since), y: AXIS, width: right - this.x(since), height: bottom - AXIS }),
      marks.flatMap((each) => [
        s("path", { class: "grid", d: `M${this.x(each)} ${AXIS}V${bottom}` }),
        s("text", { class: "quiet", x: this.x(each), y: AXIS - 5 }, seconds(each)),
      ]),
      rows,
      s("path", { class: "failed", d: `M${right} ${AXIS - 2}V${bottom}` }),
      s("text", { class: "bad", x: right, y: AXIS - 5 }, `failed at ${seconds(time)}`),
      this.cursor));
    this.onLayout(left * scale(), (width - right) * scale());
    this.point(this.time);
  }

  row(trace, top, bottom) {
    const { name, changes, wish } = trace, { left, right } = this, middle = (top + bottom) / 2;
    const isText = changes.some(([, value]) => typeof value === "string");
    const levels = trace.is_bit ? [0, 1] : [...changes.map(([, value]) => value), wish?.level ?? changes[0][1]];
    const low = Math.min(...levels), high = Math.max(...levels);
    const y = (value) => (isText || low === high ? middle : bottom - 6 - (bottom - top - 12) * (value - low) / (high - low));
    const steps = changes.slice(1).map(([at, value]) => `H${this.x(at).toFixed(1)}${isText ? "v-5v10" : ""}V${y(value).toFixed(1)}`);
    const line = `M${left - LEAD} ${y(changes[0][1])}${steps.join("")}H${right + TAIL}`;
    const remark = (level, kind, text) => s("text", { class: `start ${kind}`, x: right + TAIL + 6, y: level }, shortened(text, REMARKS / LETTER));
    const reading = remark(wish ? middle + 11 : middle + 4, wish ? "bad" : "quiet", "");
    this.readings.push([trace, reading]);
    return s("g", { class: wish ? "blamed" : null },
      s("text", { class: "end name", x: NAMES - 6, y: middle + 4 }, s("title", {}, name), shortened(name.length > 16 ? name.replace(/^.*?\./, "") : name, 16)),
      trace.is_bit && s("path", { class: "area", d: `${line}V${y(0)}H${left - LEAD}Z` }),
      s("path", { class: "trace", d: line }),
      !trace.is_bit && this.labels(trace, y, middle),
      wish && !isText && wish.level !== null && s("path", { class: "wish", d: `M${trace.is_bit ? right : left} ${y(wish.level)}H${right + TAIL}` }),
      wish && remark(middle - 2, "value expected", `expected ${wish.text.replace(/^==? /, "")}`),
      reading);
  }

  /** A number is written on each stretch that has room for it. */
  labels(trace, y, middle) {
    return trace.changes.flatMap(([at, value], n) => {
      const text = spoken(trace, value), room = this.x(trace.changes[n + 1]?.[0] ?? this.evidence.time) - this.x(at);
      const level = y(value) < middle ? y(value) + 13 : y(value) - 4;
      return room > LETTER * text.length + 6 ? s("text", { class: "start quiet", x: this.x(at) + 3, y: level }, text) : [];
    });
  }

  /** Put the cursor at a time, and show the values there. With null, there is no cursor. */
  point(time) {
    this.time = time;
    if (!this.cursor) return;
    const isEnd = time === null || time >= this.evidence.time;
    this.cursor.setAttribute("visibility", time === null ? "hidden" : "visible");
    this.cursor.setAttribute("transform", `translate(${this.x(time ?? 0)})`);
    this.element.classList.toggle("midway", !isEnd);
    for (const [trace, reading] of this.readings) {
      const value = spoken(trace, valueAt(trace, isEnd ? this.evidence.time : time));
      reading.textContent = shortened(`${isEnd ? "was" : "now"} ${value}`, REMARKS / LETTER);
      reading.classList.toggle("bad", isEnd && Boolean(trace.wish));
      reading.classList.toggle("quiet", !isEnd || !trace.wish);
    }
  }
}
