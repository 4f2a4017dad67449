// The workbench in a class: work is saved as it goes, and can be handed in. A teacher only looks on.

import { ask, toPlc } from "./api.js";
import { $, h, setText, toast } from "./dom.js";

const SAVE_AFTER_MS = 600, FOLLOW_MS = 1000;

export class Course {
  constructor(program) {
    Object.assign(this, { program, isLookingOn: location.pathname.startsWith("/watch/"), handedIn: null });
    document.body.classList.add(this.isLookingOn ? "looking-on" : "in-class");
    this.who = h("span", { id: "student" });
    $("title").before(h("a", { href: this.isLookingOn ? "/teacher/" : "/" }, this.isLookingOn ? "Class" : "Lessons"));
    if (this.isLookingOn) this.lookOn();
    else this.work();
  }

  lookOn() {
    $("title").after(this.who);
    $("text").readOnly = true;
    setInterval(() => !document.hidden && $("offline").hidden && this.program.open(), FOLLOW_MS);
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
    if (this.isLookingOn) return;
    this.handedIn = handedIn;
    Object.assign(this.next, { hidden: !next, href: `../${encodeURIComponent(next)}/` });
    this.showHandedIn();
  }

  showHandedIn() {
    setText(this.handIn, this.handedIn === null ? "Hand in" : this.handedIn === this.program.text ? "✓ Handed in" : "Hand in again");
  }

  async hand() {
    await this.program.keep();
    const { text } = this.program;
    if ((await toPlc("hand_in", { text })) === false) return;
    this.load((await ask("greeting")).course); // the next lesson may have been opened meanwhile
    toast("Handed in. You can hand in again while the lesson is open; the last one counts.");
  }
}
