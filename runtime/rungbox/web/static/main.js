// Puts the views together, and asks the bench for one picture after another.

import { ask, shared } from "./api.js";
import { Bench } from "./bench.js";
import { Chart } from "./chart.js";
import { $, h, setText } from "./dom.js";
import { Editor } from "./editor.js";
import { Header } from "./header.js";
import { Lesson } from "./lesson.js";
import { Monitor } from "./monitor.js";
import { Panel } from "./panel.js";
import { Plants } from "./plants.js";
import { Watch } from "./watch.js";

const LOOK_MS = 66, RETRY_MS = 1000;
const KEYS = { "/": () => $("search").focus(), "[": "back", "]": "forward", ".": "step", p: "pause" };

const inspect = (device) => monitor.inspector.open(device);
const header = new Header(), chart = new Chart(), editor = new Editor(), bench = new Bench();
const panel = new Panel(inspect), watch = new Watch(inspect), plants = new Plants();
const lesson = new Lesson(editor);
const monitor = new Monitor({
  showView, watch: (name) => watch.add(name), chart: (name) => chart.add(name).then(() => showView("chart")),
});
const tabs = [...document.querySelectorAll("[role=tab]")];
let version = null;

function showView(view) {
  shared.view = view;
  for (const tab of tabs) {
    tab.ariaSelected = String(tab.dataset.view === view);
    $(`${tab.dataset.view}-view`).hidden = tab.dataset.view !== view;
  }
  if (view === "editor" && !editor.isEdited) editor.open();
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
  const { title, project, plcs, help, task } = await ask("hello");
  Object.assign(shared, { title, project });
  lesson.load(task);
  setText($("title"), title);
  document.title = `${title} · Rungbox`;
  document.body.classList.toggle("no-plc", !plcs.length);
  $("plc").replaceChildren(...plcs.map((name) => h("option", {}, name)));
  $("plc").hidden = plcs.length < 2;
  if (plcs.includes(shared.plc)) $("plc").value = shared.plc;
  editor.learn(help);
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
  if (plc === null) return;
  if (live.version !== version) {
    const program = await ask("program", { plc });
    if (plc !== shared.plc) return;
    ({ version } = program);
    shared.frame = null;
    monitor.ladder.load(program.rungs);
    panel.load(program.panel, program.sensors);
    return;
  }
  monitor.update(live);
  panel.update(live);
  watch.update(rows, live);
  chart.update(live);
}

for (const tab of tabs) tab.onclick = () => showView(tab.dataset.view);
$("plc").onchange = () => {
  if (!editor.discard()) return void ($("plc").value = shared.plc);
  choosePlc($("plc").value);
};
addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s" && shared.view === "editor") {
    event.preventDefault();
    editor.apply(true);
  }
  const action = KEYS[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.target.matches("input:not([type=range]), textarea, select")) return;
  event.preventDefault();
  if (typeof action === "string") $(action).click();
  else action();
});

const sleep = (ms) => new Promise((done) => setTimeout(done, ms));

/** Nothing that this page holds applies to the project that runs now. */
function startAnew() {
  setText($("offline"), "Another project runs at this address now. Copy any text that is not saved, and reload the page.");
  $("offline").hidden = false;
  editor.leave();
  location.reload();
}

async function follow() {
  for (let isGreeted = false; ; ) {
    const began = performance.now();
    try {
      if (!isGreeted) await greet();
      isGreeted = $("offline").hidden = true;
      if (!document.hidden) await look();
      await sleep(LOOK_MS - (performance.now() - began));
    } catch (error) {
      if (error.kind === "another project") return startAnew();
      isGreeted = $("offline").hidden = false;
      setText($("offline"), `No connection with the bench: ${error.message}. Trying again…`);
      await sleep(RETRY_MS);
    }
  }
}

follow();
