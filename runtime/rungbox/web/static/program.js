// The program's text: what the drawing and the text view both edit, with its undo and its file.

import { ask, shared, toPlc } from "./api.js";
import { $, h, refill, setText, toast } from "./dom.js";
import { Drafts, leftBehind, remasked } from "./drafts.js";
import { base64Of, download } from "./files.js";
import { Undo } from "./undo.js";

// Checking a long program slows the next edit down, so it waits for a longer pause, and while an element is being entered.
const CHECK_AFTER_MS = 300, CHARACTERS_A_MS = 50, LONGEST_WAIT_MS = 1200, LONG = 10_000;
const MOST_BYTES = 8 << 20;
const PAGE = Math.random().toString(36);

/** Fires "change" for a new text, "problems" once that is checked, and "go" to show a place. */
export class Program extends EventTarget {
  constructor() {
    super();
    Object.assign(this, { text: "", saved: "", applied: "", plc: null, refusal: null, problems: [], undo: new Undo() });
    this.settled = async () => {}; // the drawing sets it, so that Apply waits for an edit that is on its way
    $("apply").onclick = () => this.apply(false);
    $("save").onclick = () => this.apply(true);
    $("undo").onclick = () => this.travel(-1);
    $("redo").onclick = () => this.travel(1);
    $("reload").onclick = () => this.reopen();
    $("download").onclick = () => this.download();
    $("upload").onclick = () => $("chosen-file").click();
    $("chosen-file").onchange = ({ target }) => this.upload(target.files[0]).finally(() => (target.value = ""));
    addEventListener("beforeunload", (event) => this.isEdited && !this.isLeft && !this.isReadOnly && event.preventDefault());
  }

  get isEdited() {
    return this.text !== this.saved;
  }

  change(text, { isTyped = false } = {}) {
    if (text === this.text) return;
    this.undo.record(this.text, text, isTyped);
    this.show(text);
  }

  /** Back or forward by one edit, whether it was drawn or typed. */
  async travel(direction) {
    await this.settled();
    if (!$("offline").hidden && $("writing").hidden) return toast("Without a connection the drawing cannot change. The text can.");
    const step = this.undo.step(this.text, direction);
    if (!step) return;
    this.show(step.text);
    const above = step.text.slice(0, step.at).split("\n");
    this.goToLine(above.length, above.at(-1).length + 1, false);
  }

  show(text) {
    Object.assign(this, { text, problems: [], refusal: this.refusal?.isOfText ? null : this.refusal });
    this.dispatchEvent(new Event("change"));
    this.showState();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), CHECK_AFTER_MS + Math.min(text.length / CHARACTERS_A_MS, LONGEST_WAIT_MS));
  }

  /** Without a column, to the line's last element, which is an output. */
  goToLine(line, column = Infinity, takesFocus = true) {
    this.dispatchEvent(new CustomEvent("go", { detail: { line, column, takesFocus } }));
  }

  mayDiscard() {
    return !this.isEdited || confirm("Discard the changes that are not saved?");
  }

  /** In one step, so that Undo brings this page's text back, and not an older one. */
  reopen() {
    if (!this.mayDiscard()) return;
    this.drafts.keep(null);
    this.open();
  }

  /** Gives up the changes that are not saved, if the user agrees. */
  discard() {
    if (!this.mayDiscard()) return false;
    Object.assign(this, { version: this.savedVersion, refusal: null });
    this.change(this.saved);
    return true;
  }

  /** Before the page is loaded anew for another project. If the text cannot be kept, leaving asks first. */
  leave() {
    if (this.isEdited) this.isLeft = leftBehind.set({ title: shared.title, project: shared.project, text: this.text });
  }

  async open() {
    const before = this.text, { plc } = shared, file = await toPlc("source");
    if (!file || this.text !== before || plc !== shared.plc) return; // what was drawn or typed meanwhile is kept
    const { name, lineEnd, version, legend, text, running } = file, isAnother = plc !== this.plc;
    Object.assign(this, { plc, name, lineEnd, version, legend, saved: text, applied: running ?? text, refusal: null });
    this.savedVersion = version; // a restored draft brings a version of its own
    this.drafts = new Drafts(file.key);
    this.drafts.drop(text);
    if (isAnother) {
      this.undo = new Undo();
      this.show(text);
      // What this browser applied and did not save is what its user expects to see.
      const applied = this.drafts.others.find((each) => each.text === running);
      if (applied) this.restore(applied);
    } else if (text === before) this.showState();
    else this.change(text);
  }

  download() {
    download(this.name.replace(/\.pro$/i, ".lad"), this.text.replaceAll("\n", this.lineEnd));
    if (Object.keys(this.legend).length) toast("The copy has stars in place of passwords.");
  }

  async upload(file) {
    if (!file) return;
    if (file.size > MOST_BYTES) return toast(`${file.name} is larger than the limit of ${MOST_BYTES >> 20} MiB.`);
    const text = await toPlc("upload", { name: file.name, data: await base64Of(file) });
    if (text === false) return;
    this.change(text);
    toast(`${file.name} is in the editor, and not yet saved. Undo brings the old program back.`);
  }

  showState() {
    const isApplied = this.text === this.applied, { version, legend } = this;
    const keeping = this.isEdited ? (this.refusal ? "NOT saved" : "saving…") : "saved";
    setText($("edited"), this.savesItself ? keeping : isApplied ? (this.isEdited ? "not saved" : "") : "not applied");
    $("edited").classList.toggle("yes", this.savesItself === true && !this.isEdited);
    $("apply").classList.toggle("due", !isApplied);
    $("undo").ariaDisabled = String(!this.undo.can(-1));
    $("redo").ariaDisabled = String(!this.undo.can(1));
    if (!this.drafts || this.isReadOnly) return;
    this.drafts.keep(this.isEdited ? { text: this.text, version, legend } : null);
    this.showNotices();
  }

  /** While the editor has the file's text, it offers the other texts that there are. */
  showNotices() {
    const drafts = this.isEdited ? [] : this.drafts.others.filter((each) => each.text !== this.applied);
    const runsAnother = !this.savesItself && !this.isEdited && !this.refusal && this.applied !== this.saved;
    if (leftBehind.get()?.project === shared.project) leftBehind.set(null); // its draft is offered
    const left = leftBehind.get();
    const notice = (words, actions) => h("div", { class: "tools" }, h("span", {}, words),
      Object.entries(actions ?? {}).map(([label, onclick]) => h("button", { onclick }, label)));
    refill($("notices"), [this.drafts.sitting, this.refusal, runsAnother, left?.project, drafts.map((each) => each.time)], () => [
      left && notice(`This is another project. Your unsaved text for “${left.title}” is kept for when that project runs here again.`, {
        "Download it": () => download(`${left.title}.lad`, left.text),
        Dismiss: () => {
          leftBehind.set(null);
          this.showNotices();
        },
      }),
      this.refusal && notice(this.refusal.words, this.refusal.version && {
        [this.savesItself ? "Save over it" : "Save over it, and keep a .bak"]: () => this.apply(true, this.refusal.version),
        "Open that one instead": () => this.reopen(),
      }),
      runsAnother && notice("The PLC is running a different text from the one in this file.", {
        "Show the running text": () => this.restore({ text: this.applied, version: this.savedVersion, legend: this.legend }),
      }),
      ...drafts.map((draft) => notice(`Changes of ${new Date(draft.time).toLocaleString()} were not saved.`, {
        Restore: () => {
          this.restore(draft);
          toast("The whole program is now as it was then. Undo brings back what was here.");
        },
        Discard: () => {
          this.drafts.drop(draft.text);
          this.showNotices();
        },
      })),
    ]);
  }

  /** A draft keeps the version that it began from, so it cannot overwrite a later one unseen. */
  restore(draft) {
    if (!this.savesItself) this.version = draft.version;
    this.drafts.drop(draft.text);
    this.change(remasked(draft, this.legend));
  }

  async check() {
    if (this.isChecking) return;
    const { text, plc, legend } = this;
    if (text.length > LONG && ($("typed").value || !$("entry").hidden)) {
      clearTimeout(this.timer);
      return void (this.timer = setTimeout(() => this.check(), CHECK_AFTER_MS));
    }
    this.isChecking = true;
    const found = await ask("problems", { plc, text, legend }).catch(() => null);
    this.isChecking = false;
    if (text !== this.text) return this.check();
    if (!found) return;
    this.problems = found;
    this.dispatchEvent(new Event("problems"));
  }

  /** Gives whether the text is running now. `over` is a version on disk that the user gives up. */
  async apply(save, over = null) {
    if (this.savesItself && !over && !(await this.keep())) return false;
    await this.settled();
    const isSaving = this.savesItself ? Boolean(over) : save;
    const { text } = this, done = await this.store("apply", isSaving, { backup: Boolean(over) }, over);
    if (done.problem) {
      this.refusal = { words: `Saved, but the old program runs on until this is mended: ${done.problem}` };
    } else if (done) {
      this.applied = text;
      toast(this.savesItself ? "Applied." : save ? "Applied and saved." : "Applied, and not yet saved.");
    }
    this.showState();
    return Boolean(done) && !done.problem;
  }

  /** In a class: saves the text, and leaves the running program alone. Gives whether it is saved. */
  keep() {
    this.keeping = Promise.all([this.keeping, this.settled()]).then(async () => {
      const isKept = !this.isEdited || Boolean(await this.store("keep", true, { page: PAGE }));
      this.showState();
      return isKept;
    });
    return this.keeping;
  }

  async store(command, isSaving, more, over = null) {
    const { text, plc, legend } = this, version = isSaving ? over ?? this.version : null;
    let refusal = null;
    const done = await toPlc(command, { plc, text, legend, version, ...more }, (message, kind) => {
      const kept = kind === "stopped" ? ` Your text is kept in this browser${this.savesItself ? "" : "; start Rungbox again, and then try again"}.` : "";
      refusal = { words: `Not ${isSaving ? "saved" : "applied"}: ${message}.${kept}`, kind, isOfText: !isSaving && !kind };
      if (command === "apply") toast(message);
    });
    if (isSaving && done) {
      Object.assign(this, { saved: text, version: done.version, savedVersion: done.version });
      this.drafts.drop(text);
    } else if (refusal?.kind === "changed on disk") {
      const file = await ask("source", { plc }).catch(() => null);
      if (file && file.version !== version) refusal.version = file.version;
    }
    this.refusal = refusal;
    return done;
  }
}
