// What is live in the Ladder view: power flow, the inspector, search and history.

import { shared } from "./api.js";
import { $, setText } from "./dom.js";
import { Inspector } from "./inspector.js";
import { positionOf } from "./power.js";

export class Monitor {
  constructor(drawing, actions) {
    this.inspector = new Inspector({ ...actions, isApplied: () => drawing.program.text === drawing.program.applied, goTo: (at) => this.goTo(at, actions) });
    Object.assign(this, { drawing, ladder: drawing.ladder, span: [0, 0] });
    const inspect = () => drawing.cell?.devices?.length && this.inspector.open(drawing.cell.devices[0]);
    $("why").onclick = inspect;
    drawing.addEventListener("select", ({ detail }) => this.inspector.device && !detail.isFollowing && inspect());
    $("search").oninput = () => this.search(0);
    $("search").addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.search(this.match + (event.shiftKey ? -1 : 1));
      if (event.key === "Escape") $("ladder").focus();
    });
    $("back").onclick = () => this.travel((shared.frame ?? this.span[1]) - 1);
    $("forward").onclick = () => shared.frame !== null && this.travel(shared.frame + 1);
    $("history").oninput = () => this.travel(Number($("history").value));
    $("now").onclick = () => this.travel(Infinity);
  }

  travel(frame) {
    shared.frame = frame >= this.span[1] ? null : Math.max(frame, this.span[0]);
  }

  goTo(at, actions) {
    actions.showView("ladder");
    requestAnimationFrame(() => this.reveal(at));
  }

  reveal(at) {
    this.ladder.reveal(this.ladder.find((cell, rung) => positionOf(rung, cell) === at)[0]);
  }

  matches(cell, rung) {
    const wanted = $("search").value.trim().toLowerCase();
    const texts = [cell.above, cell.inside, cell.note, ...cell.devices, ...(rung?.heading ?? [])];
    return wanted && texts.some((text) => text.toLowerCase().includes(wanted));
  }

  search(match) {
    const found = this.ladder.find((cell, rung) => this.matches(cell, rung));
    this.match = (match + found.length) % found.length || 0;
    setText($("matches"), !$("search").value ? "" : found.length ? `${this.match + 1} of ${found.length}` : "Not found");
    this.ladder.reveal(found[this.match]);
  }

  update(live) {
    const { device } = this.inspector;
    const isPicked = (cell) => this.matches(cell) || cell.devices.includes(device);
    const fault = shared.frame === null ? live.fault : null;
    this.drawing.showFault(fault);
    this.ladder.show(live.flow, { running: live.running, fault, isPicked });
    const failedAt = live.running ? null : live.fault?.at ?? null;
    if (failedAt !== null && failedAt !== this.failedAt) this.reveal(failedAt);
    this.failedAt = failedAt;
    this.span = live.history;
    Object.assign($("history"), { min: this.span[0], max: this.span[1] });
    $("history").value = shared.frame ?? this.span[1];
    $("past").hidden = $("now").disabled = $("forward").disabled = shared.frame === null;
    this.inspector.update();
  }
}
