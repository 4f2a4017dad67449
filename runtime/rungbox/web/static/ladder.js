// A scrolling ladder that keeps only the rungs in sight in the document.

import { h, scale } from "./dom.js";
import { Rung, heightOf } from "./rung.js";

const MARGIN = 200;
const cellsOf = (rung) => [...rung.cells, ...rung.ends];

export class Ladder {
  constructor(element, pick = null, shrink = 1) {
    Object.assign(this, { element, pick, shrink, rungs: [], tops: [0], shown: new Map(), last: null });
    element.addEventListener("scroll", () => this.place());
    new ResizeObserver(() => this.load(this.rungs)).observe(element);
  }

  load(rungs) {
    if (rungs !== this.rungs) this.last = null;
    this.rungs = rungs;
    this.zoom = scale() * this.shrink;
    this.tops = [0];
    for (const rung of rungs) this.tops.push(this.tops.at(-1) + heightOf(rung) * this.zoom);
    const spacer = h("div"), { scrollTop } = this.element;
    spacer.style.height = `${this.tops.at(-1)}px`;
    this.shown.clear();
    this.element.replaceChildren(spacer);
    this.element.scrollTop = scrollTop;
    this.place();
  }

  place() {
    const { scrollTop, clientHeight, clientWidth } = this.element;
    const inSight = (n) => this.tops[n + 1] > scrollTop - MARGIN && this.tops[n] < scrollTop + clientHeight + MARGIN;
    for (const [n, rung] of this.shown) {
      if (inSight(n)) continue;
      rung.element.remove();
      this.shown.delete(n);
    }
    const first = this.tops.findIndex((_, n) => inSight(n));
    for (let n = first; clientWidth && n >= 0 && inSight(n); n++) {
      if (this.shown.has(n)) continue;
      const rung = new Rung(this.rungs[n], Math.floor(clientWidth / this.zoom) - 1, this.zoom, this.pick);
      rung.element.style.top = `${this.tops[n]}px`;
      // In the program's order, which is then the order of the Tab key.
      const next = Math.min(...[...this.shown.keys()].filter((each) => each > n));
      this.element.insertBefore(rung.element, this.shown.get(next)?.element ?? null);
      this.shown.set(n, rung);
      if (this.last) rung.show(...this.last);
    }
  }

  get positions() {
    return [...this.shown.values()].flatMap(({ rung }) => cellsOf(rung).flatMap((cell) => cell.at ?? []));
  }

  show(...live) {
    this.last = live;
    for (const rung of this.shown.values()) rung.show(...live);
  }

  find(test) {
    return this.rungs.flatMap((rung, n) => (cellsOf(rung).some((cell) => test(cell, rung)) ? [n] : []));
  }

  reveal(n) {
    const { scrollTop, clientHeight } = this.element;
    if (n === undefined || (this.tops[n] >= scrollTop && this.tops[n + 1] <= scrollTop + clientHeight)) return;
    this.element.scrollTop = this.tops[n] - 30;
  }
}
