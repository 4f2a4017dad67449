// Mode, time, forces, errors and appearance.

import { remember, remembered, send, toPlc } from "./api.js";
import { $, setText } from "./dom.js";
import { Restart } from "./restart.js";

export class Header {
  constructor() {
    this.restart = new Restart();
    const pace = (paused) => send("pace", { speed: Number($("speed").value), paused });
    $("run").onclick = () => toPlc("mode", { to: "RUN" });
    $("prog").onclick = () => toPlc("mode", { to: "PROG" });
    $("pause").onclick = () => pace(!this.paused);
    $("speed").onchange = () => pace(this.paused);
    $("step").onclick = () => toPlc("step");
    $("forces").onclick = () => toPlc("force", { name: null, on: null });
    $("message").onclick = () => toPlc("dismiss");
    $("theme").onclick = () => this.dress({ theme: this.looks.theme === "dark" ? "light" : "dark" });
    $("smaller").onclick = () => this.dress({ size: Math.max(12, this.looks.size - 1.5) });
    $("larger").onclick = () => this.dress({ size: Math.min(27, this.looks.size + 1.5) });
    const theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    this.looks = { theme, size: 15 };
    this.dress(remembered("looks", {}));
  }

  dress(changes) {
    remember("looks", { ...remembered("looks", {}), ...changes });
    Object.assign(this.looks, changes);
    document.documentElement.dataset.theme = this.looks.theme;
    document.documentElement.style.fontSize = `${this.looks.size}px`;
  }

  update({ running, paused, speed, time, scan, forces = {}, fault, message = null, isReplay }) {
    this.paused = paused;
    $("run").ariaPressed = String(running === true);
    $("prog").ariaPressed = String(running === false);
    $("pause").ariaPressed = String(paused);
    setText($("pause"), paused ? "Resume" : "Pause");
    if (document.activeElement !== $("speed")) $("speed").value = speed;
    setText($("clock"), `${isReplay ? "Replay · " : ""}${(time / 1e6).toFixed(paused || isReplay || speed < 1 ? 3 : 1)} s${scan === undefined || isReplay ? "" : ` · scan ${scan}`}`);
    const count = Object.keys(forces).length;
    $("forces").hidden = !count;
    setText($("forces"), `⚠ ${count} forced: release all`);
    $("message").hidden = message === null;
    setText($("message"), `✉ ${message}: clear`);
    $("fault").hidden = !fault;
    setText($("fault"), fault ? `⚠ ${fault.place}${fault.cause}. ${running ? "The PLC runs on." : "The PLC has stopped; RUN clears the error."}` : "");
  }
}
