// A scrolling ladder that keeps only the rungs in sight in the document.

import { h, scale } from "./dom.js";
import { light, positionOf } from "./power.js";
import { Rung, cellsOf, heightOf } from "./rung.js";

const MARGIN = 200, ROOMY = 620, SMALLEST = 0.75;

const lookOf = ({ id, heading, messages, marks, margin, step }) => JSON.stringify([id, heading, messages, marks, margin, step]);

export class Ladder {
  constructor(element, foot) {
    Object.assign(this, { element, rungs: [], tops: [0], shown: new Map(), last: null, selection: null, spacer: h("div") });
    element.append(this.spacer, foot);
    element.addEventListener("scroll", () => this.place());
    new ResizeObserver(() => this.load(this.rungs)).observe(element);
  }

  /** A rung that looks as it did keeps its element, so that a click or a touch on it survives. */
  load(rungs) {
    const width = this.element.clientWidth, zoom = scale() * Math.max(SMALLEST, Math.min(1, width / scale() / ROOMY));
    const room = Math.floor(width / zoom) - 1, isResized = zoom !== this.zoom || room !== this.room;
    Object.assign(this, { rungs, zoom, room, tops: [0] });
    for (const rung of rungs) this.tops.push(this.tops.at(-1) + heightOf(rung, room) * zoom);
    this.spacer.style.height = `${this.tops.at(-1)}px`;
    for (const [n, drawn] of this.shown) {
      if (!isResized && rungs[n] && drawn.look === lookOf(rungs[n])) drawn.rung = rungs[n];
      else this.drop(n);
    }
    this.place();
  }

  drop(n) {
    this.shown.get(n).element.remove();
    this.shown.delete(n);
  }

  place() {
    const { scrollTop, clientHeight, clientWidth } = this.element;
    const inSight = (n) => this.tops[n + 1] > scrollTop - MARGIN && this.tops[n] < scrollTop + clientHeight + MARGIN;
    for (const n of [...this.shown.keys()].filter((each) => !inSight(each))) this.drop(n);
    for (let n = this.tops.findIndex((_, each) => inSight(each)); clientWidth && n >= 0 && inSight(n); n++) {
      if (!this.shown.has(n)) {
        const drawn = Object.assign(new Rung(this.rungs[n], this.room, this.zoom), { look: lookOf(this.rungs[n]) });
        // In the program's order, which is how a screen reader goes through them.
        const next = Math.min(...[...this.shown.keys()].filter((each) => each > n));
        this.spacer.insertBefore(drawn.element, this.shown.get(next)?.element ?? null);
        this.shown.set(n, drawn);
        if (this.last) light(drawn, ...this.last);
      }
      this.shown.get(n).element.style.top = `${this.tops[n]}px`;
    }
    this.select(this.selection);
  }

  /** The cursor, or null. */
  select(cursor) {
    this.selection = cursor;
    const { rung, stop, anchor } = cursor ?? {}, [first, last] = [stop, anchor ?? stop].sort((a, b) => a - b);
    for (const [n, drawn] of this.shown) {
      drawn.element.classList.toggle("current", n === rung);
      for (const { cell, group } of drawn.parts) group.classList.toggle("selected", n === rung && cell.stop >= first && cell.stop <= last);
    }
  }

  /** The cursor for a pointer's event, or null if it is on no rung. */
  cursorAt({ clientX, clientY }) {
    for (const [rung, drawn] of this.shown) {
      const { left, top, bottom } = drawn.element.getBoundingClientRect();
      if (clientY >= top && clientY < bottom) return { rung, stop: drawn.stopAt((clientX - left) / this.zoom, (clientY - top) / this.zoom) };
    }
    return null;
  }

  get positions() {
    return [...this.shown.values()].flatMap(({ rung }) => cellsOf(rung).flatMap((cell) => positionOf(rung, cell) ?? []));
  }

  show(...live) {
    this.last = live;
    for (const drawn of this.shown.values()) light(drawn, ...live);
  }

  find(test) {
    return this.rungs.flatMap((rung, n) => (cellsOf(rung).some((cell) => cell.entry && test(cell, rung)) ? [n] : []));
  }

  /** Scrolls a rung into sight, and then one of its stops, if the rung is too large to see whole. */
  reveal(n, stop) {
    if (!this.rungs[n]) return;
    const { scrollTop, clientHeight } = this.element, bottom = n + 1 < this.rungs.length ? this.tops[n + 1] : this.element.scrollHeight;
    if (this.tops[n] < scrollTop) this.element.scrollTop = this.tops[n] - 10;
    else if (bottom > scrollTop + clientHeight) this.element.scrollTop = Math.min(this.tops[n], bottom - clientHeight + 10);
    this.place();
    this.partAt(n, stop)?.group.querySelector(".target").scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  partAt(n, stop) {
    return stop === undefined ? undefined : this.shown.get(n)?.parts.find(({ cell }) => cell.stop === stop);
  }
}
