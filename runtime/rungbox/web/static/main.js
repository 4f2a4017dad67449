// Puts the views together, and asks the bench for one picture after another.

import { ask, shared } from "./api.js";
import { Bench } from "./bench.js";
import { Chart } from "./chart.js";
import { Course } from "./course.js";
import { $, h, setText } from "./dom.js";
import { Editor } from "./editor.js";
import { Header } from "./header.js";
import { Items } from "./items.js";
import { Lesson } from "./lesson.js";
import { Monitor } from "./monitor.js";
import { Panel } from "./panel.js";
import { Plants } from "./plants.js";
import { Watch } from "./watch.js";

const LOOK_MS = 66, CLASS_LOOK_MS = 98, MADE_UP_MS = 300, RETRY_MS = 1000;
const KEYS = { "/": () => $("search").focus(), "[": "back", "]": "forward", ".": "step", p: "pause" };

const inspect = (device) => monitor.inspector.open(device);
const header = new Header(), chart = new Chart(), editor = new Editor(() => showView("ladder")), bench = new Bench();
const panel = new Panel(inspect), watch = new Watch(inspect), plants = new Plants();
const { program, drawing } = editor, lesson = new Lesson(program);
const adding = { watch: (name) => watch.add(name), chart: (name) => chart.add(name).then(() => showView("chart")) };
const monitor = new Monitor(drawing, { showView, ...adding }), items = new Items(adding);
const tabs = [...document.querySelectorAll("[role=tab]")];
let version = null, course = null;

function showView(view) {
  shared.view = view;
  for (const tab of tabs) {
    tab.ariaSelected = String(tab.dataset.view === view);
    tab.tabIndex = tab.dataset.view === view ? 0 : -1;
    $(`${tab.dataset.view}-view`).hidden = tab.dataset.view !== view;
  }
}

function choosePlc(plc) {
  Object.assign(shared, { plc, frame: null });
  version = null;
  chart.reset();
  watch.load();
  inspect(null);
  showView(plc === null ? "bench" : shared.view);
}

async function greet() {
  const { title, project, plcs, help, task, course: place } = await ask("greeting");
  if (place) (course ??= new Course(program)).load(place);
  Object.assign(shared, { title, project });
  lesson.load(task);
  setText($("title"), title);
  document.title = `${title} · Rungbox`;
  document.body.classList.toggle("no-plc", !plcs.length);
  $("plc").replaceChildren(...plcs.map((name) => h("option", {}, name)));
  $("plc").hidden = plcs.length < 2;
  if (plcs.includes(shared.plc)) $("plc").value = shared.plc;
  await editor.learn(help);
  await items.load();
  bench.cursor = 0;
  choosePlc($("plc").value || null);
}

async function look() {
  const { plc, frame, view } = shared, { rows } = watch;
  const live = await ask("look", {
    plc, frame, watch: rows, chart: chart.cursor, frames: view === "bench" ? bench.cursor : null,
    positions: view === "ladder" ? monitor.ladder.positions.slice(0, 5000) : [],
  });
  if (plc !== shared.plc) return;
  header.update(live);
  panel.updateFaces(live.faces);
  plants.update(live.plants);
  lesson.update(live);
  if (live.bench && shared.view === "bench") bench.update(live); // a hidden view has no width to draw in
  items.update();
  if (plc === null) {
    watch.update(rows, live);
    return chart.update(live);
  }
  if (live.version !== version) {
    const running = await ask("panel", { plc });
    if (plc !== shared.plc) return;
    ({ version } = running);
    shared.frame = null;
    panel.load(running.panel, running.sensors);
    if (!program.isEdited) await program.open();
    drawing.refresh();
    return;
  }
  monitor.update(live);
  panel.update(live);
  watch.update(rows, live);
  chart.update(live);
}

for (const tab of tabs) {
  tab.onclick = () => showView(tab.dataset.view);
  tab.onkeydown = (event) => {
    const shown = tabs.filter((each) => each.offsetParent), step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = shown.at((shown.indexOf(tab) + step) % shown.length);
    next.click();
    next.focus();
  };
}
for (const menu of document.querySelectorAll("[popover]")) {
  menu.addEventListener("beforetoggle", () => {
    const { right, bottom } = document.querySelector(`[popovertarget=${menu.id}]`).getBoundingClientRect();
    Object.assign(menu.style, { right: `${innerWidth - right}px`, top: `${bottom}px` });
  });
}
$("file-menu").onclick = () => $("file-menu").hidePopover();
$("show-task").onclick = () => ($("show-task").ariaPressed = String(!document.body.classList.toggle("no-task")));
// Another editor may have changed the file meanwhile.
addEventListener("focus", () => program.plc !== null && !program.isEdited && $("offline").hidden && program.open());
$("plc").onchange = () => {
  if (!program.discard()) return void ($("plc").value = shared.plc);
  choosePlc($("plc").value);
};
addEventListener("keydown", (event) => {
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  const isTyping = event.target.matches("input:not([type=range]), textarea, select"), key = event.key?.toLowerCase();
  const commands = { s: "save", ...(isTyping && event.target !== $("text") ? {} : { y: "redo", z: event.shiftKey ? "redo" : "undo" }) };
  const action = isCommand ? shared.plc !== null && commands[key] : !isTyping && KEYS[event.key];
  if (!action || event.target.closest("dialog")) return;
  event.preventDefault();
  if (typeof action === "string") $(action).click();
  else action();
});

const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

/** Nothing that this page holds applies to the project that runs now. */
function startAnew() {
  setText($("offline"), "Another project runs at this address now. Copy any text that is not saved, and reload the page.");
  $("offline").hidden = false;
  program.leave();
  location.reload();
}

async function follow() {
  for (let isGreeted = false, due = 0; ; ) {
    // A class has a steady rate: a late picture brings the next ones closer together.
    due = course ? Math.max(due, performance.now() - MADE_UP_MS) + CLASS_LOOK_MS : performance.now() + LOOK_MS;
    try {
      if (!isGreeted) await greet();
      isGreeted = $("offline").hidden = true;
      $("columns").hidden = false;
      if (!document.hidden) await look();
      await sleep(due - performance.now());
    } catch (error) {
      if (error.kind === "another project") return startAnew();
      isGreeted = $("offline").hidden = false;
      const isShutOut = error.kind === "closed" || error.kind === "signed out";
      $("columns").hidden = error.kind === "signed out"; // somebody else may be at this computer now
      $("offline").replaceChildren(...(isShutOut ? [`Sorry: ${error.message}. `, h("a", { href: "/" }, "Go to the class")]
        : [`No connection with the bench: ${error.message}. Trying again…`]));
      await sleep(RETRY_MS);
    }
  }
}

follow();
