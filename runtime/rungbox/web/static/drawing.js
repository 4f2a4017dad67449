// The program as rungs, with a cursor. The bench makes each edit, and sends back the text and the pictures.

import { ask } from "./api.js";
import { $, h, toast } from "./dom.js";
import { Ladder } from "./ladder.js";
import { positionOf } from "./power.js";
import { cellsOf } from "./rung.js";

const MOST_PROBLEMS = 50, MOST_ON_A_RUNG = 3;

const stopsOf = (rung) => cellsOf(rung).filter((cell) => cell.stop !== undefined).sort((a, b) => a.stop - b.stop);

/** Fires "select" when the cursor has moved, or what is under it has changed. */
export class Drawing extends EventTarget {
  constructor(program) {
    super();
    Object.assign(this, { program, rungs: [], listing: null, names: [], cursor: null, fault: null, queue: Promise.resolve() });
    this.ladder = new Ladder($("ladder"), $("foot"));
    program.settled = () => this.queue;
    program.addEventListener("change", () => this.program.text !== this.text && this.refresh());
    program.addEventListener("problems", () => this.inTurn(() => this.mark(program.problems)));
  }

  /** One thing at a time, so that each edit starts from the text and the cursor of the one before. */
  inTurn(work) {
    const done = this.queue.then(work);
    this.queue = done.catch(() => {});
    return done;
  }

  ask(command, body) {
    const { plc, text } = this.program;
    return ask(command, { plc, text, ...body });
  }

  refresh() {
    if (this.isDue || this.program.plc === null) return;
    this.isDue = true;
    this.inTurn(async () => {
      this.isDue = false;
      const { text } = this.program;
      this.take(text, await this.ask("sketch", { listing: this.listing }));
      this.select(this.rungs[this.cursor?.rung] ? { ...this.cursor, anchor: null } : null, { isFollowing: true, scrolls: false });
    }).catch((error) => error.kind || toast(error.message));
  }

  /** Resolves to null once it is done, or else to what is wrong: a message, a field, or the form that a typed line needs. */
  edit(edit) {
    return this.inTurn(() => this.make(edit));
  }

  /** An edit whose turn has come. */
  async make(edit) {
    const { text } = this.program, { rung = -1, stop = 0, anchor = null } = this.cursor ?? {};
    const done = await this.ask("sketch", { listing: this.listing, edit: { cursor: [rung, stop, anchor], ...edit } })
      .catch(({ message }) => ({ wrong: { message } }));
    if (done.wrong) return done.wrong;
    if (text !== this.program.text) return { message: "the text changed meanwhile; try again" };
    this.take(done.text, done);
    this.program.change(done.text);
    this.select(this.rungs[done.cursor[0]] ? { rung: done.cursor[0], stop: done.cursor[1] } : null);
    return null;
  }

  /** Until the new text is checked, a rung that has not changed keeps its problems. */
  take(text, { listing, keeps: [head, tail], rungs, pictures, names }) {
    const old = this.rungs, known = new Map(old.map((rung) => [rung.id, rung]));
    const changed = rungs.map((rung) => ({ problems: [], ...known.get(rung.id), ...pictures[rung.id], ...rung }));
    Object.assign(this, { text, listing, names, rungs: [...old.slice(0, head), ...changed, ...old.slice(old.length - tail)] });
    let line = 0;
    for (const rung of this.rungs) {
      const [gap, comment, code] = rung.lengths;
      rung.lines = [line + gap + 1, line + gap + comment + 1, (line += gap + comment + code)];
    }
    this.draw();
  }

  /** Each problem goes to its element; one that is in no rung is listed under the ladder. */
  mark(problems) {
    if (this.text !== this.program.text) return;
    for (const rung of this.rungs) rung.problems = [];
    const elsewhere = problems.filter((problem) => {
      const cursor = this.cursorAt(problem.line, problem.column), rung = this.rungs[cursor?.rung];
      if (rung && !(rung.isUnfinished && !problem.isError)) rung.problems.push({ ...problem, stop: cursor.stop });
      return !rung || problem.isError;
    });
    $("problems").replaceChildren(...elsewhere.slice(0, MOST_PROBLEMS).map(({ line, column, message, isError }) =>
      h("li", { class: isError ? "no" : null }, h("button", { class: "link", onclick: () => this.program.goToLine(line, column) },
        `${isError ? "Error" : "Warning"}, line ${line}: ${message}`))));
    this.draw();
  }

  /** The running program's operation error, or null. */
  showFault(fault) {
    if (JSON.stringify(fault) === JSON.stringify(this.fault)) return;
    this.fault = fault;
    this.draw();
  }

  draw() {
    for (const rung of this.rungs) {
      const failed = this.fault && cellsOf(rung).find((cell) => positionOf(rung, cell) === this.fault.at);
      const problems = [...rung.problems.slice(0, MOST_ON_A_RUNG), ...(failed ? [{ message: this.fault.cause, isError: true, stop: failed.stop }] : [])];
      const kindOf = (problem) => (problem.isError ? "wrong" : "doubtful");
      rung.marks = Object.fromEntries(problems.map((each) => [each.stop, kindOf(each)]));
      rung.margin = rung.isUnfinished ? ["half", "made"] : rung.at === null && !rung.isDefinition ? ["not", "applied"] : null;
      rung.messages = problems.map((each) => ({ text: `⚠ ${each.message}`, kind: kindOf(each) }));
      if (rung.isUnfinished) rung.messages.push({ text: "It will not run until each ? is filled in.", kind: "hint" });
      if (rung.obstacle && !problems.length) rung.messages.push({ text: `Edited as text, because ${rung.obstacle}.`, kind: "hint" });
    }
    this.ladder.load(this.rungs);
  }

  get rung() {
    return this.rungs[this.cursor?.rung];
  }

  get cell() {
    return this.rung && stopsOf(this.rung).find((cell) => cell.stop === this.cursor.stop);
  }

  /** With `isFollowing`, the text's caret has led the way, and is left where it is. */
  select(cursor, { isFollowing = false, scrolls = true } = {}) {
    const stops = cursor && stopsOf(this.rungs[cursor.rung]);
    this.cursor = cursor && { ...cursor, stop: Math.min(cursor.stop, stops.at(-1)?.stop ?? 0) };
    this.ladder.select(this.cursor);
    if (cursor && scrolls) this.ladder.reveal(cursor.rung, this.cursor.stop);
    this.dispatchEvent(new CustomEvent("select", { detail: { isFollowing } }));
  }

  /** The element that is written at a place in the text, or the last one before it in that rung. */
  cursorAt(line, column) {
    const rung = this.rungs.findIndex(({ lines }) => line >= lines[0] && line <= lines[2]);
    if (rung < 0) return null;
    const offset = line - this.rungs[rung].lines[1], elements = stopsOf(this.rungs[rung]).filter((cell) => cell.place);
    const before = elements.findLast(({ place }) => place[0] < offset || (place[0] === offset && place[1] <= column));
    const first = before?.place[0] === offset ? before : elements.find(({ place }) => place[0] === offset);
    return { rung, stop: (first ?? before ?? elements[0])?.stop ?? 0 };
  }

  /** One stop along the rung, in reading order. */
  step(direction, extending) {
    if (!this.rung) return this.enter(0);
    const { rung, stop, anchor } = this.cursor, stops = stopsOf(this.rung).filter((cell) => !(extending ? cell.shape === "gap" : cell.isSpare));
    const next = direction > 0 ? stops.find((cell) => cell.stop > stop) : stops.findLast((cell) => cell.stop < stop);
    if (next) this.select({ rung, stop: next.stop, anchor: extending ? anchor ?? stop : null });
  }

  /** To the element above or below, in this rung or the next. */
  climb(direction) {
    if (!this.rung) return this.enter(0);
    const here = this.cell, isNearer = (a, b) => Math.abs(a.row - here.row) - Math.abs(b.row - here.row)
      || Math.abs(a.column - here.column) - Math.abs(b.column - here.column);
    const [next] = stopsOf(this.rung).filter((cell) => cell.entry && (cell.row - here.row) * direction > 0).sort(isNearer);
    if (next) this.select({ rung: this.cursor.rung, stop: next.stop });
    else this.enter(this.cursor.rung + direction);
  }

  /** To a rung's first element; beyond either end, to the nearest rung. */
  enter(n) {
    const rung = Math.max(0, Math.min(n, this.rungs.length - 1));
    if (this.rungs[rung]) this.select({ rung, stop: stopsOf(this.rungs[rung]).find((cell) => cell.entry)?.stop ?? 0 });
  }
}
