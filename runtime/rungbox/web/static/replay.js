// A failed scenario, played on the ladder, the panel and the plant. It chooses `shared.frame`.

import { ask, shared } from "./api.js";
import { h, setText, toast } from "./dom.js";
import { Timing, seconds } from "./timing.js";

// It plays in real time, unless that would be too quick to follow or too long to wait for.
const SHORTEST_MS = 3000, LONGEST_MS = 15_000, POSITIONS = 200;
// They would show the replay, and act on the live bench.
const LIVE_CONTROLS = ":is(#panel, #plants, #faces) :is(input, button:not(.link))";

export class Replay {
  /** `asked` says which text and which scenario to record. */
  constructor(evidence, asked) {
    Object.assign(this, { asked, end: evidence.time, recording: null, time: null, frame: null, isPlaying: false, turn: 0 });
    this.play = h("button", { onclick: () => (this.isPlaying ? this.pause() : this.start()) });
    this.scrubber = h("input", {
      type: "range", max: POSITIONS, "aria-label": "Time in the replay",
      oninput: () => this.seek(this.end * this.scrubber.value / POSITIONS),
    });
    this.live = h("button", { class: "past", onclick: () => this.leave() }, "Back to live");
    const before = h("span", {}, this.play), after = h("span", {}, this.live);
    this.timing = new Timing(evidence, (time) => this.scrubber.disabled || this.seek(time), (left, right) => {
      before.style.width = `${left}px`;
      after.style.width = `${right}px`;
    });
    this.element = h("div", { class: "replay" }, h("div", { class: "transport" }, before, this.scrubber, after), this.timing.element);
    this.show();
  }

  async start() {
    const from = this.time === null || this.time >= this.end ? 0 : this.time;
    if (!(await this.seek(from, true))) return;
    const { turn } = this, began = performance.now();
    const rate = this.end / Math.min(Math.max(this.end / 1000, SHORTEST_MS), LONGEST_MS);
    const advance = () => {
      if (turn !== this.turn) return;
      const time = Math.min(from + (performance.now() - began) * rate, this.end);
      this.isPlaying = time < this.end;
      this.go(time);
      if (this.isPlaying) requestAnimationFrame(advance);
    };
    advance();
  }

  pause() {
    this.turn++; // which ends whatever plays, or waits for the recording
    this.isPlaying = false;
    this.show();
  }

  /** Resolves to whether it got there. The first time, the scenario has to be recorded. */
  async seek(time, isPlaying = false) {
    const turn = ++this.turn;
    Object.assign(this, { time, isPlaying });
    this.show();
    try {
      this.frames = await (this.recording ??= ask("replay", this.asked));
    } catch (error) {
      toast(`No replay: ${error.message}`);
      this.stop();
    }
    if (turn !== this.turn) return false;
    if (shared.view !== "ladder") document.querySelector("[data-view=ladder]").click();
    this.go(time);
    return true;
  }

  go(time) {
    const { first, times } = this.frames;
    this.time = time;
    shared.frame = this.frame = time >= this.end ? first + times.length - 1 : first + Math.max(0, times.findLastIndex((each) => each <= time));
    this.show();
  }

  leave() {
    this.play.focus();
    this.stop();
  }

  stop() {
    if (this.frame !== null && shared.frame < 0) shared.frame = null;
    this.time = this.frame = this.recording = null;
    this.pause();
  }

  /** The ladder's own Back and Live buttons also choose a frame. */
  update({ isReplay }) {
    if (this.frame === null) return;
    const time = shared.frame === null ? undefined : this.frames.times[shared.frame - this.frames.first];
    // One picture may have been asked for before the replay began. More mean that the bench has dropped it.
    this.misses = isReplay ? 0 : (this.misses ?? 0) + 1;
    if (time === undefined || this.misses > 2) {
      this.misses = 0;
      this.stop();
    } else if (shared.frame !== this.frame) {
      Object.assign(this, { time, frame: shared.frame });
      this.pause();
    }
  }

  show() {
    const time = this.time ?? this.end;
    setText(this.play, this.isPlaying ? "Pause replay" : "▶ Replay");
    this.live.hidden = this.time === null;
    this.scrubber.value = Math.round(POSITIONS * time / Math.max(this.end, 1));
    this.scrubber.ariaValueText = seconds(time);
    this.timing.point(this.time);
    const isShown = this.frame !== null;
    if (isShown === document.body.classList.contains("replaying")) return;
    document.body.classList.toggle("replaying", isShown);
    for (const each of document.querySelectorAll(LIVE_CONTROLS)) each.disabled = isShown;
  }
}
