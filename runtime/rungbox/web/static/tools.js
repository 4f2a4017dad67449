// What makes edits: the palette, the typed line, the buttons for the selection, the pointer and the keys.

import { ask } from "./api.js";
import { Choices } from "./choices.js";
import { $, h, s, toast } from "./dom.js";
import { Form } from "./form.js";

const CONTACT = "M2 10h11m0 -7v14m10 0v-14m0 7h11", BOX = "M2 10h5m0 -7h22v14h-22zm22 7h5";
const SIGNS = {
  open: [CONTACT], closed: [`${CONTACT}M15 16l6 -12`], edge: [`${CONTACT}M18 15v-10m-3 3l3 -3l3 3`], compare: [BOX, ">"],
  branch: ["M2 3h32M7 3v11h8m0 -5v10m6 0v-10m0 5h8v-11"], coil: ["M2 10h9m4 -7q-8 7 0 14m6 0q8 -7 0 -14m4 7h9"],
  timer: [BOX, "TM"], counter: [BOX, "CT"], step: [BOX, "S"], next: [BOX, "→S"], more: ["M8 10h4m4 0h4m4 0h4"],
};
const PAGE = 5; // rungs

function toolButton(label, sign, onclick) {
  const [d, letters] = SIGNS[sign];
  return h("button", { onclick }, s("svg", { viewBox: "0 0 36 20", "aria-hidden": "true" },
    s("path", { d }), letters && s("text", { x: 18, y: 14 }, letters)), label);
}

/** Collects what is typed while a form is on its way. Gives the function that ends this, and gives the keys. */
function typeAhead() {
  const keys = [], collect = (event) => {
    if (event.ctrlKey || event.metaKey || !(event.key.length === 1 || event.key === "Enter")) return;
    event.preventDefault();
    event.stopPropagation();
    keys.push(event.key);
  };
  addEventListener("keydown", collect, true);
  return () => {
    removeEventListener("keydown", collect, true);
    return keys;
  };
}

export class Tools {
  /** `openText` shows the selected rung in the text view. */
  constructor(drawing, openText) {
    Object.assign(this, { drawing, openText, form: new Form(drawing) });
    this.choices = new Choices("instructions", "Instructions", (choice) => this.pick(choice));
    $("typing").append(this.choices.element);
    const buttons = {
      "add-rung": () => this.edit({ do: "add" }),
      "append-rung": () => this.edit({ do: "add", cursor: [-1] }),
      change: () => this.change(),
      delete: () => this.edit({ do: "delete" }),
      extend: () => this.extend(!this.isExtending),
      comment: () => this.comment(),
      "rung-up": () => this.move(-1),
      "rung-down": () => this.move(1),
      "copy-rung": () => this.edit({ do: "copy" }),
      "delete-rung": () => this.edit({ do: "remove" }),
    };
    for (const [id, action] of Object.entries(buttons)) {
      // The second click of a double one would delete whatever the selection has moved to.
      $(id).onclick = ({ detail }) => $(id).ariaDisabled !== "true" && !(detail > 1 && id.startsWith("delete")) && action();
    }
    this.listenToTyping($("typed"));
    this.listenToLadder($("ladder"));
  }

  async load() {
    $("palette").replaceChildren(
      ...(await ask("tools")).map(([label, key, sign, how]) => toolButton(label, sign, () => this.begin({ key }, how))),
      toolButton("More", "more", () => $("typed").focus()));
  }

  async edit(edit) {
    const wrong = await this.drawing.edit(edit);
    if (wrong) toast(wrong.message);
    else $("ladder").focus({ preventScroll: true });
  }

  move(direction) {
    const { cursor, rungs } = this.drawing;
    if (rungs[cursor?.rung + direction]) this.edit({ do: "move", to: cursor.rung + direction });
  }

  /** Opens the form for a new element. One that has nothing to ask is placed at once. */
  async begin(what, how) {
    const { drawing } = this, early = typeAhead();
    const form = await drawing.inTurn(() => drawing.ask("form", what)).catch(({ message }) => void toast(message));
    const keys = early();
    if (!form) return;
    how ??= form.how;
    const isWhole = !form.variants.length && form.fields.every(({ optional }, n) => optional || form.operands[n]);
    if (!isWhole || how === "instead" || drawing.rung?.obstacle) return this.open(form, how, null, keys);
    const wrong = await drawing.edit({ do: "place", entry: [form.key, form.operands], how });
    if (wrong?.field !== undefined) this.form.open(form, how, wrong);
    else if (wrong) toast(wrong.message);
  }

  /** Lines that are typed ahead wait behind one that needs its form, and are dropped if that one is not placed. */
  type(line) {
    const { drawing } = this;
    drawing.inTurn(async () => {
      if (this.waiting) return void this.waiting.push(line);
      const wrong = await drawing.make({ do: "type", words: line });
      if (!wrong) return;
      this.waiting = [];
      const { form } = wrong, takesFocus = !$("typed").value;
      if (form && this.open(form, form.how, wrong, [], takesFocus)) this.form.onClose = (isPlaced) => this.release(isPlaced);
      else this.release(false, form ? "" : this.giveBack(line, wrong));
    });
  }

  release(isPlaced, cause = "") {
    this.drawing.inTurn(() => {
      const lines = this.waiting;
      this.waiting = null;
      if (isPlaced) lines.forEach((each) => this.type(each));
      else if (lines.length) toast(`${cause}${cause && ". "}What you typed after it was not placed: ${lines.join(", ")}`);
    });
  }

  /** Gives whether the form is open. */
  open(form, how, ...more) {
    const isText = this.drawing.rung?.obstacle && how !== "rung";
    if (isText) this.refuse();
    else this.form.open(form, how, ...more);
    return !isText;
  }

  /** A typed line that is refused returns to its field, to be mended. */
  giveBack(typed, { message }) {
    toast(message);
    if (!$("typed").value) {
      $("typed").value = typed;
      $("typed").focus();
      $("typed").select();
    }
    return message;
  }

  refuse() {
    toast(`This rung is edited as text, because ${this.drawing.rung.obstacle}.`);
    this.openText();
  }

  async change() {
    await this.drawing.queue;
    const { rung, cell } = this.drawing;
    if (rung?.obstacle) return this.refuse();
    if (!cell?.entry) return $("typed").focus();
    const [key, operands] = cell.entry;
    return key === "?" ? this.begin({ key: "OT" }, "series") : this.begin({ key, operands }, "instead");
  }

  async comment() {
    const { drawing } = this;
    await drawing.queue;
    if (drawing.rung) this.form.comment(await drawing.ask("comment", { rung: drawing.cursor.rung }));
  }

  /** For a touch, which has no Shift key: the next tap is the other end of the selection. */
  extend(isOn) {
    this.isExtending = isOn;
    $("extend").ariaPressed = String(isOn);
  }

  listenToTyping(field) {
    field.onfocus = field.oninput = () => this.suggest();
    field.onblur = () => this.closeList();
    field.onkeydown = (event) => {
      if (this.choices.key(event) || event.isComposing) return;
      if (event.key === "Enter" || event.key === "Escape") this.enter(event.key === "Enter" ? field.value : "");
    };
  }

  closeList() {
    this.turn = null;
    $("no-match").hidden = true;
    this.choices.show([], $("typed"));
  }

  async suggest() {
    const turn = (this.turn = {}), before = $("typed").value;
    this.choices.mark(-1);
    const found = await this.drawing.ask("complete", { before, is_text: false }).catch(() => null);
    if (turn !== this.turn || !found) return;
    this.stem = before.slice(0, before.length - found.replaces.length);
    this.choices.show(found.choices, $("typed"));
    $("no-match").hidden = found.choices.length > 0 || Boolean(this.stem) || !found.replaces;
  }

  pick(choice) {
    this.enter(this.stem + choice);
  }

  enter(typed) {
    $("typed").value = "";
    $("ladder").focus({ preventScroll: true });
    if (typed.trim()) this.type(typed);
  }

  listenToLadder(ladder) {
    const { drawing } = this, isOurs = (event) => event.target.closest("svg.rung");
    const point = (event, extending) => {
      const cursor = drawing.ladder.cursorAt(event), { rung, stop, anchor } = drawing.cursor ?? {};
      if (cursor) drawing.select(extending && cursor.rung === rung ? { ...cursor, anchor: anchor ?? stop } : cursor, { scrolls: false });
    };
    let isDragging = false, wasTouched = false;
    ladder.onpointerdown = (event) => {
      wasTouched = event.pointerType === "touch"; // it may be the start of a scroll, so its click counts
      isDragging = !wasTouched && event.button === 0 && Boolean(isOurs(event));
      if (isDragging) point(event, event.shiftKey || this.isExtending);
    };
    ladder.onpointermove = (event) => {
      const cursor = isDragging && event.buttons === 1 && drawing.ladder.cursorAt(event);
      if (cursor && cursor.rung === drawing.cursor.rung && cursor.stop !== drawing.cursor.stop) point(event, true);
    };
    ladder.onclick = (event) => {
      isDragging = false;
      if (!isOurs(event)) return;
      if (wasTouched) point(event, this.isExtending);
      this.extend(false);
      const isSingle = (drawing.cursor?.anchor ?? null) === null;
      if (isSingle && (drawing.cell?.isBlank || (event.detail > 1 && (drawing.cell?.entry || drawing.rung?.obstacle)))) this.change();
    };
    ladder.onkeydown = (event) => event.target === ladder && this.key(event);
    // With nothing selected, a browser sends these to the body.
    for (const name of ["copy", "cut", "paste"]) {
      document.addEventListener(name, (event) => document.activeElement === ladder && this.clip(event));
    }
  }

  /** The clipboard holds rungs as text, so they can go to another program or another page. */
  clip(event) {
    const { rung, program } = this.drawing;
    event.preventDefault();
    if (event.type === "paste") return void this.edit({ do: "add", words: event.clipboardData.getData("text") });
    if (!rung) return;
    event.clipboardData.setData("text/plain", `${program.text.split("\n").slice(rung.lines[0] - 1, rung.lines[2]).join("\n")}\n`);
    if (event.type === "cut") this.edit({ do: "remove" });
  }

  key(event) {
    const { drawing } = this, { key, shiftKey, altKey } = event, isCommand = (event.ctrlKey || event.metaKey) && !altKey;
    const later = (action) => () => drawing.inTurn(action), rung = () => drawing.cursor?.rung ?? 0;
    const vertical = (direction) => (altKey ? () => this.move(direction) : later(() => drawing.climb(direction)));
    const erase = () => this.edit({ do: shiftKey ? "remove" : "delete" }), add = () => this.edit({ do: "add" });
    const action = isCommand ? { Enter: add, d: () => this.edit({ do: "copy" }) }[key] : {
      ArrowLeft: later(() => drawing.step(-1, shiftKey)), ArrowRight: later(() => drawing.step(1, shiftKey)),
      ArrowUp: vertical(-1), ArrowDown: vertical(1),
      PageUp: later(() => drawing.enter(rung() - PAGE)), PageDown: later(() => drawing.enter(rung() + PAGE)),
      Home: later(() => drawing.enter(0)), End: later(() => drawing.enter(Infinity)),
      Enter: () => this.change(), Insert: add, Delete: erase, Backspace: erase,
      Escape: () => drawing.select(null), ";": () => this.comment(), "?": () => $("why").click(),
    }[key];
    if (action) {
      event.preventDefault();
      action();
    } else if (!isCommand && (/^[\p{L}!(]$/u.test(key) || key === "Process")) {
      $("typed").focus(); // which then gets the character
    } else return;
    event.stopPropagation();
  }
}
