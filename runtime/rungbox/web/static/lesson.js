// The task beside the work, and the Check button.

import { ask, shared } from "./api.js";
import { $ } from "./dom.js";
import { showTask } from "./task.js";
import { VerdictView } from "./verdict.js";

export class Lesson {
  constructor(program) {
    Object.assign(this, { program, view: new VerdictView(program), isLesson: false, isBusy: false });
    $("check").onclick = () => this.check();
  }

  load({ nodes, isLesson, canCheck }) {
    this.isLesson = isLesson;
    showTask(nodes);
    $("check").hidden = !canCheck;
    $("check").title = isLesson ? "Save the program, test it, and restart the bench with it"
      : "Run the scenarios on this text; the live bench is left alone";
    $("restart").title = `Restart the PLC, the plant and the equipment, and ${isLesson ? "clear" : "keep"} the held values`;
  }

  update(live) {
    this.view.update(live);
  }

  async check() {
    if (this.isBusy) return;
    this.setBusy(true);
    this.view.wait();
    try {
      await this.program.settled();
      // The file may have been changed in another editor.
      if (shared.plc !== null && !this.program.isEdited) await this.program.open();
      if (this.isLesson) await this.program.apply(this.program.isEdited);
      const asked = { plc: shared.plc, text: this.program.text };
      const verdict = await ask("verdict", asked);
      if (verdict.hasRestarted) shared.frame = null;
      this.view.show(verdict, asked);
    } catch (error) {
      this.view.refuse(error.message);
    }
    this.setBusy(false);
  }

  /** Not `disabled`, which would take the focus away. */
  setBusy(isBusy) {
    this.isBusy = isBusy;
    $("check").ariaDisabled = String(isBusy);
  }
}
