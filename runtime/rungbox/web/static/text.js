// The program as text, over a coloured copy of the lines in sight, with completion.

import { ask, remember, remembered } from "./api.js";
import { Choices } from "./choices.js";
import { $, h } from "./dom.js";

const TOKENS = /(;.*|\(\*.*?\*\))|("[^"]*"?)|(->|[^\s;"(),&|!]+)|(.)/g;
const KEYWORDS = {
  NAME: ["NAME name = device", "Give a device or a constant a name; its comment describes it"],
  USE: ["USE name", "Load a library of blocks"],
  BLOCK: ["BLOCK name(parameters)", "Begin a block, which a rung calls like an instruction"],
  END_BLOCK: ["END_BLOCK", "End a block"],
  LOCAL: ["LOCAL name kind", "A relay, word, timer or label of each call's own"],
  RISE: ["rise(b)", "On for one scan when b comes on"],
  FALL: ["fall(b)", "On for one scan when b goes off"],
};

export class Text {
  /** `follow` hears of the caret's line and column, and of the help for the instruction there. */
  constructor(program, follow) {
    Object.assign(this, { program, follow, help: KEYWORDS, names: new Set(), marked: [0, 0] });
    this.choices = new Choices("completions", "Completions", (choice) => this.complete(choice));
    this.choices.element.tabIndex = 0; // it scrolls, and a textarea cannot be its combobox
    $("writing").append(this.choices.element);
    const text = $("text");
    text.oninput = (event) => {
      program.change(text.value, { isTyped: true });
      this.offer(event.inputType === "insertText" && event.data !== " ");
    };
    text.onkeydown = (event) => this.key(event);
    text.onkeyup = () => this.moved();
    text.onclick = () => {
      this.offer(false);
      this.moved();
    };
    text.onblur = () => this.offer(false);
    text.onscroll = () => this.colour();
    new ResizeObserver(() => this.colour()).observe(text);
    $("show-text").onclick = () => this.show(!this.isShown);
    // A long text takes a while to put in, and the drawing need not wait for one that is hidden.
    program.addEventListener("change", () => (this.isShown ? this.take() : setTimeout(() => this.take(), 100)));
    program.addEventListener("problems", () => this.colour());
    this.show(remembered("shows text", false));
  }

  get isShown() {
    return !$("writing").hidden;
  }

  show(isShown) {
    $("writing").hidden = !isShown;
    $("show-text").ariaPressed = String(isShown);
    remember("shows text", isShown);
    this.take();
  }

  learn(help) {
    this.help = { ...help, ...KEYWORDS };
  }

  take() {
    const text = $("text"), { scrollTop } = text;
    if (text.value !== this.program.text) Object.assign(text, { value: this.program.text, scrollTop });
    this.colour();
  }

  /** Marks the lines of a rung, and puts the caret at a place in it. */
  point(lines, line, column) {
    this.marked = lines;
    if (!this.isShown) return;
    const text = $("text"), top = (line - 1) * this.lineHeight;
    if (column) {
      const at = text.value.split("\n", line - 1).reduce((sum, each) => sum + each.length + 1, 0) + column - 1;
      text.setSelectionRange(at, at);
      if (top < text.scrollTop || top > text.scrollTop + text.clientHeight - 2 * this.lineHeight) text.scrollTop = top - 3 * this.lineHeight;
    }
    this.colour();
  }

  get lineHeight() {
    return parseFloat(getComputedStyle($("code")).lineHeight);
  }

  get linesToCaret() {
    return $("text").value.slice(0, $("text").selectionStart).split("\n");
  }

  moved() {
    const above = this.linesToCaret, { value, selectionStart } = $("text");
    const line = above.at(-1) + value.slice(selectionStart, selectionStart + 99).match(/^\S*/)[0];
    const word = [...line.matchAll(TOKENS)].map((token) => token[3] ?? "").findLast((each) => this.isInstruction(each));
    this.follow(above.length, above.at(-1).length + 1, word && this.help[word.toUpperCase()]);
  }

  /** A declared name wins over an instruction that is spelled the same. */
  isInstruction(word) {
    return Object.hasOwn(this.help, word.toUpperCase()) && !this.names.has(word.toUpperCase());
  }

  key(event) {
    if (this.choices.key(event)) return;
    if (event.key === " " && event.ctrlKey) this.offer(true);
    else if (event.key === "Tab" && !event.shiftKey && this.choices.isOpen) {
      this.complete(this.choices.choices[Math.max(0, this.choices.at)][0]);
    } else if (event.key === "Escape" || event.key.startsWith("Arrow")) return void this.offer(false);
    else return;
    event.preventDefault();
  }

  async offer(isWanted) {
    const turn = (this.turn = {}), { plc, text } = this.program, above = isWanted ? this.linesToCaret : [];
    this.choices.show([], $("text"));
    if (!isWanted) return;
    const found = await ask("complete", { plc, text, before: above.at(-1), is_text: true }).catch(() => null);
    if (turn !== this.turn || !found) return;
    this.replaces = found.replaces;
    this.choices.show(found.choices.filter(([choice]) => choice.toUpperCase() !== found.replaces.toUpperCase()));
    const top = above.length * this.lineHeight - $("text").scrollTop, { offsetHeight } = this.choices.element;
    const fits = top + offsetHeight < $("text").clientHeight;
    this.choices.element.style.top = `${Math.max(0, fits ? top : top - this.lineHeight - offsetHeight)}px`;
  }

  complete(choice) {
    const text = $("text"), end = text.selectionStart;
    text.setRangeText(choice, end - this.replaces.length, end, "end");
    this.program.change(text.value);
    this.offer(false);
  }

  colour() {
    if (!this.isShown) return;
    const { scrollTop, scrollLeft, clientHeight, value } = $("text"), first = Math.floor(scrollTop / this.lineHeight);
    const wrong = new Set(this.program.problems.filter((each) => each.isError).map((each) => each.line));
    const lines = value.split("\n").slice(first, first + clientHeight / this.lineHeight + 2), [from, to] = this.marked;
    const classOf = (number) => (wrong.has(number) ? "error" : number >= from && number <= to ? "current" : null);
    $("coloured").style.translate = `${-scrollLeft}px ${first * this.lineHeight - scrollTop}px`;
    $("coloured").replaceChildren(...lines.map((line, n) => h("div", { class: classOf(first + n + 1) },
      h("span", { class: "number" }, String(first + n + 1)),
      [...line.matchAll(TOKENS)].map((token) => h("span", { class: this.kindOf(token) }, token[0])))));
  }

  kindOf([, comment, string, word = ""]) {
    if (comment) return "comment";
    if (string || /^(K-?\d+|H[0-9A-F]+)$/i.test(word)) return "constant";
    if (/^(W?[XYRL]|DT|LD|SV|EV|[TCI])\d[0-9A-F]*$/i.test(word)) return "device";
    return word === "->" || this.isInstruction(word) ? "instruction" : null;
  }
}
