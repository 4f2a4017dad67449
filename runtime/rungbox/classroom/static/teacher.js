// The teacher's page: students against lessons, and the class's switches.

import { ask, send } from "./api.js";
import { $, h, refill, setText, toast } from "./dom.js";
import { base64Of, download } from "./files.js";
import { follow, when } from "./following.js";

const watching = (student, lesson) => `../watch/${student.id}/${encodeURIComponent(lesson.name)}/`;

/** A cell's first line, its second, and its class. */
function stateOf(work) {
  const { checked, handedIn, isStuck, hasChanged } = work ?? {}, mark = handedIn?.mark;
  if (mark) return [`Handed in: ${mark.score} of ${mark.out_of}`, (hasChanged ? "Changed since. " : "") + (mark.failing[0] ?? when(handedIn.time)), mark.failing.length ? "partly" : "done"];
  if (handedIn) return ["Handed in", "marking…", "partly"];
  if (checked?.failing) return [`${isStuck ? "Stuck: " : ""}${checked.passed} of ${checked.total}`, checked.failing, isStuck ? "stuck" : "busy"];
  if (checked) return ["✓ Passes", "not handed in", "busy"];
  return work ? ["Begun", "", "busy"] : ["–", "", "untouched"];
}

function cell(student, lesson) {
  const work = student.work[lesson.name], [state, detail, kind] = stateOf(work), isHere = student.at === lesson.name;
  const title = ["Look at the ladder", ...(work?.handedIn?.mark?.failing ?? [detail])].filter(Boolean).join("\n");
  return h("td", { class: kind }, h("a", { href: watching(student, lesson), title, "data-id": `${student.id} ${lesson.name}` },
    h("b", {}, isHere && h("span", { role: "img", "aria-label": "Here now:" }, "● "), state),
    h("small", {}, detail), h("span", { class: "unseen" }, ` ${student.name}, ${lesson.title}`)));
}

function table(students, lessons) {
  if (!students.length) return h("p", { class: "quiet" }, "Nobody has joined yet.");
  return h("table", {},
    h("thead", {}, h("tr", {}, h("th", { scope: "col" }, `${students.length} student${students.length > 1 ? "s" : ""}`),
      lessons.map(({ title, isOpen }) => h("th", { scope: "col" }, title, !isOpen && h("small", {}, "closed"))))),
    h("tbody", {}, students.map((student) => h("tr", {},
      h("th", { scope: "row" }, h("button", { class: "link", "data-id": student.id, onclick: () => manage(student) }, student.name),
        !student.hasJoined && h("small", {}, "has not joined")),
      lessons.map((lesson) => cell(student, lesson))))));
}

function manage({ id, name }) {
  setText($("student-name"), name);
  setText($("new-key"), "");
  $("reset").onclick = async () => {
    const key = await change("reset_access", { student: id });
    if (key) $("new-key").replaceChildren("The new key is ", h("b", { class: "display" }, key));
  };
  $("rename").onclick = () => {
    const other = prompt("The student's name", name);
    if (other) change("rename", { student: id, name: other }).then(() => $("student").close());
  };
  $("remove").onclick = () => confirm(`Remove ${name} from the class?`) && change("remove", { student: id }).then(() => $("student").close());
  $("student").showModal();
}

async function change(command, body) {
  const result = await send(command, body);
  await show();
  return result;
}

async function show() {
  const { students, lessons, problems, ...room } = await ask("grid");
  $("columns").hidden = $("invitation").hidden = false;
  for (const [id, text] of Object.entries({ title: room.class, address: room.address, code: room.code, folder: room.folder })) setText($(id), text);
  $("new-names").checked = room.takesNewNames;
  const shown = lessons.filter(({ name, isOpen }) => isOpen || students.some(({ work }) => work[name]));
  refill($("grid"), [students, shown], () => table(students, shown));
  const stuck = students.flatMap((student) => shown.filter(({ name, isOpen }) => isOpen && student.work[name]?.isStuck).map((lesson) => [student, lesson]));
  $("stuck-view").hidden = !stuck.length;
  refill($("stuck"), stuck, () => stuck.map(([student, lesson]) => {
    const { failing, tries, since } = student.work[lesson.name].checked;
    return h("li", {}, h("a", { href: watching(student, lesson) }, student.name),
      ` in ${lesson.title}: “${failing}”, ${tries} ${tries > 1 ? "tries" : "try"} since ${when(since)}`);
  }));
  refill($("shelf"), lessons, () => lessons.map(({ name, title, isOpen }) => h("label", {}, h("input", {
    type: "checkbox", checked: isOpen ? "" : null, "data-id": name,
    onchange: ({ target }) => change("open_lesson", { lesson: name, is_open: target.checked }),
  }), " ", title, /^\d\d-/.test(name) ? "" : h("small", { class: "quiet" }, ` (${name})`))));
  refill($("problems"), problems, () => Object.entries(problems).map(([name, problem]) =>
    h("div", { class: "no" }, h("b", {}, `${name} is left out:`), h("pre", {}, problem))));
}

$("new-names").onchange = ({ target }) => change("take_new_names", { is_on: target.checked });
$("read-lessons").onclick = async () => {
  const { leftOut, toMark } = await change("read_lessons");
  if (leftOut?.length) $("problems").scrollIntoView({ block: "center" });
  else if (leftOut) toast(`The lessons have been read.${toMark ? ` Hand-ins that are being marked again, and may change: ${toMark}.` : ""}`);
};
// A tab that this page opens inherits the token; one that the browser opens does not.
for (const name of ["click", "auxclick"]) {
  addEventListener(name, (event) => {
    const link = event.target.closest("a[href*=watch]");
    if (!link || !(event.button === 1 || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    open(link.href);
  });
}
$("roster").onclick = () => $("roster-file").click();
$("roster-file").onchange = async ({ target }) => {
  const added = target.files[0] ? await change("roster", { data: await base64Of(target.files[0]) }) : false;
  if (added !== false) toast(`New names: ${added}. Now only the names in the list can join.`);
  target.value = "";
};
$("export").onclick = async () => {
  const marks = await send("marks");
  if (marks) download("marks.csv", `\ufeff${marks}`); // the mark tells a spreadsheet that it is Unicode
};
follow(show, 1000);
