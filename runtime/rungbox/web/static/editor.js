// The Ladder view's editor: keeps the drawing, the text and the help at the same place.

import { $, h } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Program } from "./program.js";
import { spoken } from "./rung.js";
import { openSheet } from "./sheet.js";
import { Text } from "./text.js";
import { Tools } from "./tools.js";

const FOR_ELEMENTS = ["change", "delete", "extend"], FOR_RUNGS = ["comment", "rung-up", "rung-down", "copy-rung", "delete-rung"];

export class Editor {
  constructor(showLadder) {
    const program = (this.program = new Program()), drawing = (this.drawing = new Drawing(program));
    this.text = new Text(program, (line, column, help) => this.follow(line, column, help));
    this.tools = new Tools(drawing, () => this.openText());
    drawing.addEventListener("select", ({ detail }) => this.selected(detail.isFollowing));
    program.addEventListener("go", ({ detail }) => {
      showLadder();
      drawing.inTurn(() => this.go(detail));
    });
    $("skip").onclick = () => {
      showLadder();
      $("ladder").focus();
    };
    $("syntax").onclick = () => openSheet();
    this.selected(false);
  }

  async learn(help) {
    this.text.learn(help);
    await this.tools.load();
  }

  /** The drawing follows the caret. */
  follow(line, column, help) {
    this.drawing.inTurn(() => {
      const cursor = this.drawing.cursorAt(line, column);
      this.drawing.select(cursor, { isFollowing: true });
      if (help) this.say(help[0], help[1]);
    });
  }

  /** A line that is in no rung, such as a NAME, can be shown only as text. */
  go({ line, column, takesFocus }) {
    const cursor = this.drawing.cursorAt(line, column), isTyping = document.activeElement === $("text");
    const wantsText = takesFocus && (!cursor || Boolean(this.drawing.rungs[cursor.rung].obstacle));
    if (wantsText) this.text.show(true);
    if (cursor || takesFocus) this.drawing.select(cursor, { isFollowing: true });
    this.text.point(this.text.marked, line, Number.isFinite(column) ? column : 1);
    if (takesFocus && !isTyping) $(wantsText ? "text" : "ladder").focus({ preventScroll: true });
  }

  openText() {
    this.text.show(true);
    this.selected(false);
    $("text").focus();
  }

  selected(isFollowing) {
    const { rung, cell, names } = this.drawing, [offset, column] = cell?.place ?? [0, 1];
    this.text.names = new Set(names);
    this.text.point(rung ? [rung.lines[0], rung.lines[2]] : [0, 0], rung && rung.lines[1] + offset, rung && !isFollowing && column);
    for (const id of FOR_RUNGS) $(id).ariaDisabled = String(!rung);
    for (const id of FOR_ELEMENTS) $(id).ariaDisabled = String(!(cell?.entry || (id === "change" && rung?.obstacle)));
    $("why").ariaDisabled = String(!cell?.devices?.length);
    $("selection").classList.toggle("idle", !rung);
    if (!rung) this.say("", this.drawing.rungs.length ? "Select an element." : "Press Contact to begin a rung.");
    else if (!cell) this.say("", "Press Change to open these lines as text.");
    else if (!cell.entry) this.say("A free place", "The next contact or instruction goes here.");
    else this.explain(cell);
  }

  explain(cell) {
    const [usage, meaning] = cell.help;
    this.say(`Line ${this.drawing.rung.lines[1] + cell.place[0]}: ${spoken(cell).replace(/^box /, "")}`, [cell.note, cell.shape === "box" ? `${usage}: ${meaning}` : meaning].filter(Boolean).join(". "));
  }

  say(title, words) {
    $("help").replaceChildren(h("b", {}, title), title ? " · " : "", words);
  }
}
