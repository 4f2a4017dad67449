// Restart and Power cut. Each is over in an instant, so a note says what has happened.

import { send, shared, toPlc } from "./api.js";
import { $, h } from "./dom.js";

const SHOWN_MS = 7000;

export class Restart {
  constructor() {
    this.note = h("div", { id: "happened", role: "status" });
    $("power-cut").closest("header").append(this.note);
    $("restart").hidden = $("power-cut").hidden = false;
    $("power-cut").title = "Switch the PLC off and on again; held values and the plant stay as they are";
    $("restart").onclick = () => this.restart(false);
    $("power-cut").onclick = () => this.cut();
  }

  async restart(clearsHeld) {
    const done = await send("restart", { clears_held: clearsHeld });
    if (!done) return;
    const clear = () => {
      $("restart").focus();
      this.restart(true);
    };
    if (done.hasKept) this.tell("Restarted. Held values were kept. ", h("button", { onclick: clear }, "Clear them too"));
    else this.tell(done.hasCleared ? "Restarted from the beginning. Held values were cleared too." : "Restarted from the beginning.");
  }

  async cut() {
    if ((await toPlc("power_cut")) === false) return;
    if (!matchMedia("(prefers-reduced-motion)").matches) {
      $("columns").animate({ filter: ["brightness(.25)", "none"] }, { duration: 700, easing: "ease-in" });
    }
    this.tell("The PLC's power went off and came back. Only its held values were kept." + ($("plants").firstChild ? " The plant was not reset." : ""));
  }

  tell(...parts) {
    shared.frame = null;
    this.note.replaceChildren(...parts);
    this.fade();
  }

  fade() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.note.matches(":hover, :focus-within") ? this.fade() : this.note.replaceChildren()), SHOWN_MS);
  }
}
