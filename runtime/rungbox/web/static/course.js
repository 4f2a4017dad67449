// The workbench in a class: work is saved as it goes, and can be handed in. A teacher only looks on.

import { ask, toPlc } from "./api.js";
import { $, h, setText, toast } from "./dom.js";

const SAVE_AFTER_MS = 600, FOLLOW_MS = 1000;

export class Course {
  constructor(program) {
    Object.assign(this, { program, isLookingOn: location.pathname.startsWith("/watch/"), handedIn: null });
    document.body.classList.add(this.isLookingOn ? "looking-on" : "in-class");
    this.who = h("span", { id: "student" });
    this.home = h("a", { id: "home", href: this.isLookingOn ? "/teacher/" : "/" }, "Class");
    $("title").before(this.home, "›");
    if (this.isLookingOn) this.lookOn();
    else this.work();
  }

  lookOn() {
    this.marked = h("button", { "aria-pressed": "false", hidden: "", onclick: () => this.showMarked() }, "Show what was handed in");
    $("title").after(this.who, this.marked);
    $("text").readOnly = this.program.isReadOnly = true;
    setInterval(() => !document.hidden && $("offline").hidden && this.marked.ariaPressed === "false" && this.program.open(), FOLLOW_MS);
  }

  async showMarked() {
    const isShown = this.marked.ariaPressed !== "true";
    this.marked.ariaPressed = String(isShown);
    this.load((await ask("greeting")).course);
    if (isShown) this.program.show(this.handedIn);
  }

  work() {
    const { program } = this;
    this.handIn = h("button", { id: "hand-in", onclick: () => this.hand() }, "Hand in");
    this.next = h("a", { id: "next", hidden: "" }, "Next lesson");
    $("check").after(this.handIn, this.next);
    program.savesItself = true;
    program.addEventListener("change", () => {
      this.showHandedIn();
      this.timer ??= setTimeout(() => this.save(), SAVE_AFTER_MS);
    });
    // Following a link must not outrun the last save.
    document.addEventListener("click", async (event) => {
      const link = event.target.closest("a[href]:not([target], [download])");
      if (!link || !program.isEdited) return;
      event.preventDefault();
      await program.keep();
      location.assign(link.href);
    });
  }

  async save() {
    await this.program.keep();
    const triesAgain = this.program.isEdited && this.program.refusal?.kind !== "changed on disk";
    this.timer = triesAgain ? setTimeout(() => this.save(), SAVE_AFTER_MS * (this.program.refusal ? 3 : 1)) : null;
  }

  load({ student, next, handedIn }) {
    setText(this.who, `Looking on: ${student}`);
    this.handedIn = handedIn;
    if (this.isLookingOn) return void (this.marked.hidden = handedIn === null);
    Object.assign(this.home, { textContent: student, title: "Your lessons, and Sign out" });
    Object.assign(this.next, { hidden: !next, href: `../${encodeURIComponent(next)}/` });
    this.showHandedIn();
  }

  showHandedIn() {
    setText(this.handIn, this.handedIn === null ? "Hand in" : this.handedIn === this.program.text ? "✓ Handed in" : "Hand in again");
  }

  async hand() {
    const { program } = this;
    if (!(await program.keep())) return toast("It is not handed in, because it could not be saved.");
    const { text } = program;
    await program.open();
    if (text !== program.text) return toast("Not handed in: this program was changed in another window. Look at it, and press again.");
    let doubt = await toPlc("hand_in", { text });
    if (doubt && confirm(`This will get no marks (${doubt}). Hand it in anyway?`)) doubt = await toPlc("hand_in", { text, anyway: true });
    if (doubt !== null) return;
    this.load((await ask("greeting")).course); // the next lesson may have been opened meanwhile
    toast("Handed in. You can hand in again while the lesson is open; the last one counts.");
  }
}
