// The edits of a text, each as the piece that it replaced.

const MOST = 500, PAUSE_MS = 1000;

function difference(old, text) {
  const most = Math.min(old.length, text.length);
  let at = 0, tail = 0;
  while (at < most && old[at] === text[at]) at++;
  while (tail < most - at && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { at, before: old.slice(at, old.length - tail), after: text.slice(at, text.length - tail) };
}

const spliced = (text, at, out, into) => text.slice(0, at) + into + text.slice(at + out.length);

export class Undo {
  constructor() {
    Object.assign(this, { edits: [], done: 0, typedAt: -Infinity });
  }

  /** Typing without a pause is one edit. */
  record(old, text, isTyped) {
    if (isTyped && performance.now() - this.typedAt < PAUSE_MS) old = this.step(old, -1).text;
    this.edits = [...this.edits.slice(0, this.done), difference(old, text)].slice(-MOST);
    this.done = this.edits.length;
    this.typedAt = isTyped ? performance.now() : -Infinity;
  }

  can(direction) {
    return direction < 0 ? this.done > 0 : this.done < this.edits.length;
  }

  /** Gives the text, and the place where it changed; or null at either end. */
  step(text, direction) {
    if (!this.can(direction)) return null;
    const { at, before, after } = this.edits[direction < 0 ? --this.done : this.done++];
    const [out, into] = direction < 0 ? [after, before] : [before, after];
    this.typedAt = -Infinity;
    return { text: spliced(text, at, out, into), at: at + into.length };
  }
}
