// A student's own page: joining, and then the lessons that are open.

import { ask } from "./api.js";
import { $, h, refill, setText } from "./dom.js";
import { follow, when } from "./following.js";

const form = $("join"), { code, student, key } = form.elements;

function progress({ isBegun, checked, handedIn, hasChanged }) {
  const passes = checked && checked[0] === checked[1];
  const state = checked ? `${passes ? "✓ " : ""}${checked[0]} of ${checked[1]} passed` : isBegun ? "Begun" : "Not begun";
  return [h("span", { class: passes ? "yes" : "quiet" }, state),
    handedIn && h("span", { class: hasChanged ? "past" : "yes" }, `Handed in ${when(handedIn)}${hasChanged ? ", and changed since" : ""}`)];
}

async function show() {
  const home = await ask("home");
  form.hidden = Boolean(home);
  $("home").hidden = $("leave").hidden = !home;
  setText($("name"), home?.name ?? "");
  setText($("key"), home?.key ?? "");
  if (!home) return;
  setText($("title"), home.class);
  refill($("lessons"), home.lessons, () => (home.lessons.length ? home.lessons.map((lesson) =>
    h("li", {}, lesson.isOpen ? h("a", { href: `lesson/${encodeURIComponent(lesson.name)}/`, "data-id": lesson.name }, lesson.title)
      : h("span", { class: "spring quiet" }, `${lesson.title} (closed)`), progress(lesson)))
    : h("li", {}, "No lesson is open yet.")));
}

async function offerNames() {
  const { names } = await ask("names", { code: code.value }).catch(() => ({ names: [] }));
  $("names").replaceChildren(...names.map((name) => h("option", { value: name })));
}

form.onsubmit = async (event) => {
  event.preventDefault();
  setText($("refused"), "");
  try {
    const { needsKey } = await ask("join", { code: code.value, name: student.value, key: key.value });
    $("returning").hidden = !needsKey;
    if (needsKey) return key.focus();
    $("own-key").open = !key.value;
    student.value = key.value = "";
    await show();
  } catch ({ message }) {
    setText($("refused"), message);
  }
};

$("leave").onclick = async () => {
  await ask("leave");
  // The next person at this computer must not find this one's drafts.
  for (const name of Object.keys(localStorage).filter((each) => each.startsWith("drafts of "))) localStorage.removeItem(name);
  await show();
};

code.onchange = offerNames;
code.value = new URLSearchParams(location.hash.slice(1)).get("code") ?? "";
if (code.value) offerNames();
follow(show, 3000);
