// The program's text, over a coloured copy of the lines in sight, with its ladder beside it.

import { ask, shared, toPlc } from "./api.js";
import { $, h, refill, setText, toast } from "./dom.js";
import { Drafts, leftBehind, remasked } from "./drafts.js";
import { Ladder } from "./ladder.js";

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

export class Editor extends EventTarget {
  constructor() {
    super();
    Object.assign(this, { help: KEYWORDS, problems: [], saved: "", applied: "", plc: null, refusal: null });
    this.preview = new Ladder($("preview"), null, 0.8);
    const text = $("text");
    text.oninput = () => this.edited();
    text.onscroll = () => this.colour();
    text.onkeyup = text.onclick = () => this.explain();
    new ResizeObserver(() => this.colour()).observe(text);
    $("apply").onclick = () => this.apply(false);
    $("save").onclick = () => this.apply(true);
    $("reload").onclick = () => this.discard() && this.open();
    addEventListener("beforeunload", (event) => this.isEdited && !this.isLeft && event.preventDefault());
  }

  get text() {
    return $("text").value;
  }

  goToLine(line) {
    this.goTo(line, 1);
  }

  get isEdited() {
    return $("text").value !== this.saved;
  }

  /** Gives up the changes that are not saved, if the user agrees. */
  discard() {
    if (this.isEdited && !confirm("Discard the changes that are not saved?")) return false;
    $("text").value = this.saved;
    Object.assign(this, { version: this.savedVersion, refusal: null });
    this.edited();
    return true;
  }

  /** Before the page is loaded anew for another project. If the text cannot be kept, leaving asks first. */
  leave() {
    if (this.isEdited) this.isLeft = leftBehind.set({ title: shared.title, project: shared.project, text: $("text").value });
  }

  learn(help) {
    this.help = { ...help, ...KEYWORDS };
  }

  async open() {
    const before = $("text").value, file = await toPlc("source");
    if (!file || $("text").value !== before) return; // what was typed meanwhile is kept
    const { version, legend, text, running } = file;
    Object.assign(this, { plc: shared.plc, version, legend, saved: text, applied: running ?? text, refusal: null });
    this.savedVersion = version; // a restored draft brings a version of its own
    this.drafts = new Drafts(file.key);
    this.drafts.drop(text);
    if (file.text !== before) $("text").value = file.text;
    setText($("file"), file.name);
    this.edited(0);
    this.explain();
  }

  edited(wait = 250) {
    if (this.text !== this.told) this.dispatchEvent(new Event("change"));
    this.told = this.text;
    this.colour();
    const notes = [this.isEdited && "not saved", $("text").value !== this.applied && "not applied"];
    setText($("edited"), notes.filter(Boolean).join(", "));
    if (this.drafts) {
      const { version, legend } = this;
      this.drafts.keep(this.isEdited ? { text: $("text").value, version, legend } : null);
      this.showNotices();
    }
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), wait);
  }

  /** While the editor has the file's text, it offers the other texts that there are. */
  showNotices() {
    const drafts = this.isEdited ? [] : this.drafts.others.filter((each) => each.text !== this.applied);
    const runsAnother = !this.isEdited && !this.refusal && this.applied !== this.saved;
    if (leftBehind.get()?.project === shared.project) leftBehind.set(null); // its draft is offered
    const left = leftBehind.get();
    const notice = (words, actions) => h("div", { class: "tools" }, h("span", {}, words),
      Object.entries(actions ?? {}).map(([label, onclick]) => h("button", { onclick }, label)));
    refill($("notices"), [this.drafts.sitting, this.refusal, runsAnother, left?.project, drafts.map((each) => each.time)], () => [
      left && notice(`This is another project. Your unsaved text for “${left.title}” is kept for when that project runs here again.`, {
        "Download it": () => h("a", { href: URL.createObjectURL(new Blob([left.text])), download: `${left.title}.lad` }).click(),
        Dismiss: () => {
          leftBehind.set(null);
          this.showNotices();
        },
      }),
      this.refusal && notice(this.refusal.words, this.refusal.version && {
        "Save over it, and keep a .bak": () => this.apply(true, this.refusal.version),
      }),
      runsAnother && notice("The PLC is running a different text from the one in this file.", {
        "Show the running text": () => this.restore({ text: this.applied, version: this.savedVersion, legend: this.legend }),
      }),
      ...drafts.map((draft) => notice(`Changes of ${new Date(draft.time).toLocaleString()} were not saved.`, {
        Restore: () => this.restore(draft),
        Discard: () => {
          this.drafts.drop(draft.text);
          this.showNotices();
        },
      })),
    ]);
  }

  /** A draft keeps the version that it began from, so it cannot overwrite a later one unseen. */
  restore(draft) {
    this.version = draft.version;
    $("text").value = remasked(draft, this.legend);
    this.drafts.drop(draft.text);
    this.edited(0);
  }

  async check() {
    if (this.isChecking) return;
    const text = $("text").value;
    this.isChecking = true;
    const found = await ask("check", { plc: this.plc, text, legend: this.legend }).catch(() => null);
    this.isChecking = false;
    if (text !== $("text").value) return this.check();
    if (!found) return;
    this.problems = found.problems;
    if (found.drawing) this.preview.load(found.drawing.rungs);
    $("preview").classList.toggle("stale", !found.drawing);
    $("problems").replaceChildren(...found.problems.slice(0, 50).map(({ line, column, message, isError }) =>
      h("li", {}, h("button", { class: "link", onclick: () => this.goTo(line, column) },
        `${isError ? "Error" : "Warning"}, line ${line}: ${message}`))));
    this.colour();
  }

  /** Gives whether the text is running now. `over` is a version on disk that the user gives up. */
  async apply(save, over = null) {
    const text = $("text").value, { plc, legend } = this, version = save ? over ?? this.version : null;
    this.refusal = null;
    const done = await toPlc("apply", { plc, text, legend, version, backup: Boolean(over) }, (message, kind) => {
      const kept = kind === "stopped" ? " Your text is kept in this browser; start Rungbox again, and then try again." : "";
      this.refusal = { words: `Not ${save ? "saved" : "applied"}: ${message}.${kept}`, kind };
      toast(message);
    });
    if (save && done) {
      Object.assign(this, { saved: text, version: done.version, savedVersion: done.version });
      this.drafts.drop(text);
    } else if (this.refusal?.kind === "changed on disk") {
      const file = await ask("source", { plc }).catch(() => null);
      if (file && file.version !== version && this.refusal) this.refusal.version = file.version;
    }
    if (done.problem) {
      this.refusal = { words: `Saved, but the old program runs on, and Rungbox cannot start with this text: ${done.problem}` };
    } else if (done) {
      this.applied = text;
      toast(save ? "Applied and saved." : "Applied, and not yet saved.");
    }
    this.edited(0);
    return Boolean(done) && !done.problem;
  }

  goTo(line, column) {
    const text = $("text"), before = text.value.split("\n").slice(0, line - 1);
    const at = before.reduce((sum, each) => sum + each.length + 1, 0) + column - 1;
    text.focus();
    text.setSelectionRange(at, at);
    text.scrollTop = (line - 4) * this.lineHeight;
    this.explain();
  }

  get lineHeight() {
    return parseFloat(getComputedStyle($("code")).lineHeight);
  }

  colour() {
    const { scrollTop, scrollLeft, clientHeight, value } = $("text"), first = Math.floor(scrollTop / this.lineHeight);
    const wrong = new Set(this.problems.filter((each) => each.isError).map((each) => each.line));
    const lines = value.split("\n").slice(first, first + clientHeight / this.lineHeight + 2);
    $("coloured").style.translate = `${-scrollLeft}px ${first * this.lineHeight - scrollTop}px`;
    $("coloured").replaceChildren(...lines.map((line, n) => h("div", { class: wrong.has(first + n + 1) ? "error" : null },
      h("span", { class: "number" }, String(first + n + 1)),
      [...line.matchAll(TOKENS)].map((token) => h("span", { class: this.kindOf(token) }, token[0])))));
  }

  kindOf([, comment, string, word]) {
    if (comment) return "comment";
    if (string || /^(K-?\d+|H[0-9A-F]+)$/i.test(word ?? "")) return "constant";
    if (/^(W?[XYRL]|DT|LD|SV|EV|[TCI])\d[0-9A-F]*$/i.test(word ?? "")) return "device";
    return word && (word === "->" || Object.hasOwn(this.help, word.toUpperCase())) ? "instruction" : null;
  }

  /** The instruction at the caret, or the nearest one before it on its line. */
  explain() {
    const { value, selectionStart } = $("text"), above = value.slice(0, selectionStart).split("\n");
    const line = above.at(-1) + value.slice(selectionStart).match(/^\S*/)[0];
    const words = [...line.matchAll(TOKENS)].map(([, , , word]) => word?.toUpperCase());
    const entry = this.help[words.findLast((word) => Object.hasOwn(this.help, word))];
    $("help").replaceChildren(...(entry ? [h("b", { class: "mono" }, entry[0]), h("br"), entry[1]]
      : [h("span", { class: "quiet" }, "Put the caret on an instruction for help.")]));
    this.preview.reveal(this.preview.find((cell) => cell.line === above.length)[0]);
  }
}
