// The result of a check: each scenario, and for one that failed, why.

import { shared } from "./api.js";
import { $, h, setText } from "./dom.js";
import { Replay } from "./replay.js";
import { seconds } from "./timing.js";

const DEEDS = {
  powered: [" was last written by ", ", which had power."],
  unpowered: [" was last written by ", ", which had no power."],
  "never ran": [" is in ", ", which has not written it yet."],
  stopped: [" in ", " gave the error."],
};

const listed = (items, last) => items.flatMap((each, n) => (n ? [n < items.length - 1 ? ", " : last, each] : [each]));
const hasPassed = (result) => result.outcome === "passed";
const fill = (element, ...children) => element.replaceChildren(...children.flat().filter(Boolean));

function headline({ hasPassed: allPass, problems, results }) {
  if (problems.length) return problems[0].line ? "✗ Not checked: the program is unfinished, or has an error." : "✗ Not checked.";
  if (allPass) return "✓ Every scenario passes.";
  return `✗ Not yet: ${results.filter(hasPassed).length} of ${results.length} passed.`;
}

export class VerdictView {
  constructor(program) {
    Object.assign(this, { program, verdict: null, asked: null, replay: null });
    this.status = h("b", { id: "verdict", role: "status" });
    this.aside = h("span", { class: "quiet spring" });
    this.list = h("ul", { id: "scenarios" });
    this.detail = h("div", { id: "failure" });
    const close = h("button", { "aria-label": "Close the result", onclick: () => this.close() }, "✕");
    fill($("verdict-view"), h("div", { class: "heading" }, this.status, this.aside, close), this.list, this.detail);
    program.addEventListener("change", () => this.date());
  }

  wait() {
    this.clear();
    $("verdict-view").hidden = false;
    this.say("Checking…");
  }

  refuse(message) {
    this.say(`✗ Not checked: ${message}.`, "no");
  }

  show(verdict, asked) {
    Object.assign(this, { verdict, asked });
    const { problems, results } = verdict;
    fill(this.list, results.map((result, n) => h("li", {}, hasPassed(result)
      ? h("span", { class: "yes" }, h("span", { role: "img", "aria-label": "Passed:" }, "✓"), ` ${result.title}`)
      : h("button", { class: "no", "data-number": n, "aria-label": `Failed: ${result.title}`, onclick: () => this.choose(n) }, `✗ ${result.title}`))));
    fill(this.detail, problems.map(({ line, message }) => h("p", {}, line && [this.link(line, `Line ${line}`), ": "], message)));
    if (!results.every(hasPassed)) this.choose(results.findIndex((each) => !hasPassed(each)));
    this.date();
  }

  update(live) {
    this.replay?.update(live);
  }

  close() {
    this.clear();
    $("verdict-view").hidden = true;
    $("check").focus();
  }

  clear() {
    this.replay?.stop();
    this.verdict = this.replay = null;
    $("verdict-view").classList.remove("stale");
    fill(this.list);
    fill(this.detail);
  }

  say(text, tone = "", aside = "") {
    setText(this.status, text);
    setText(this.aside, aside);
    this.status.className = tone;
  }

  /** A verdict is of one text. It is good again if an undo brings that text back. */
  date() {
    if (!this.verdict) return;
    const isStale = this.program.text !== this.asked.text || shared.plc !== this.asked.plc;
    $("verdict-view").classList.toggle("stale", isStale);
    for (const control of this.detail.querySelectorAll("button, input")) control.disabled = isStale;
    if (isStale) {
      this.replay?.stop();
      this.say("Out of date: the program has changed.", "", "Press Check again.");
    } else {
      const { hasPassed: allPass, hasRestarted } = this.verdict;
      this.say(headline(this.verdict), allPass ? "yes" : "no", hasRestarted ? "The bench has restarted with this program." : "");
    }
  }

  choose(number) {
    const { summary, evidence, outcome } = this.verdict.results[number];
    for (const each of this.list.querySelectorAll("button")) each.ariaPressed = String(each.dataset.number === String(number));
    this.replay?.stop();
    this.replay = evidence && outcome !== "too slow" ? new Replay(evidence, { ...this.asked, number }) : null;
    fill(this.detail,
      h("p", {}, h("span", { class: "hint" }, summary || "This scenario does not say why."), " ",
        evidence && this.suspects(evidence.suspects)),
      this.replay?.element,
      evidence?.expected && h("p", { class: "quiet" }, `At ${seconds(evidence.time)}, ${evidence.place} expected `,
        h("code", {}, evidence.expected), " and found ", h("code", {}, evidence.actual), "."),
      evidence?.notes.map((each) => h("p", { class: "quiet" }, each)));
    this.date();
  }

  /** Another PLC's rungs are not in this ladder, and are not the ones being checked. */
  suspects(all) {
    const here = all.filter(({ plc }) => plc === this.asked.plc), code = ({ name }) => h("code", {}, name);
    const missing = here.filter(({ line }) => line === null), found = here.filter(({ line }) => line !== null);
    const rung = ({ line }) => this.link(line, `the rung on line ${line}`), [first] = found;
    return here.length > 0 && h("span", { class: "suspects" },
      missing.length > 0 && ["No rung writes ", ...listed(missing.map(code), " or "), ". "],
      found.length === 1 && [code(first), DEEDS[first.state][0], rung(first), DEEDS[first.state][1]],
      found.length > 1 && ["See the rungs that write ", ...listed(found.map((each) => this.link(each.line, each.name)), " and "), "."]);
  }

  link(line, text) {
    return h("button", { class: "link", onclick: () => this.program.goToLine(line) }, text);
  }
}
