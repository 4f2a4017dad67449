// The task beside the work, and the Check button.

import { ask } from "./api.js";
import { $, h, setText } from "./dom.js";

const inline = (text) => text.split(/(`[^`]*`|\*\*.*?\*\*)/).map((part, n) =>
  n % 2 === 0 ? part : part[0] === "`" ? h("code", {}, part.slice(1, -1)) : h("b", {}, part.slice(2, -2)));

/** Headings, paragraphs, lists and code: as much Markdown as a task needs. */
function markdown(text) {
  return text.split(/^```.*\n?/m).flatMap((part, n) => n % 2 ? h("pre", {}, part)
    : part.trim().split(/\n\s*\n/).filter(Boolean).map((block) => {
      if (block.startsWith("#")) return h("h3", {}, inline(block.replace(/^#+ */, "")));
      if (!block.startsWith("- ")) return h("p", {}, inline(block));
      return h("ul", {}, block.split(/^- /m).slice(1).map((item) => h("li", {}, inline(item))));
    }));
}

export class Lesson {
  constructor(editor) {
    $("check").onclick = async () => {
      if (editor.isEdited && !(await editor.apply(true))) return;
      $("verdict-view").hidden = false;
      $("check").disabled = true;
      $("results").replaceChildren();
      setText($("verdict"), "Checking…");
      const [passed, text] = await ask("test").catch((error) => [false, error.message]);
      $("check").disabled = false;
      setText($("verdict"), passed ? "✓ Every scenario passes." : "✗ Not yet.");
      $("verdict").className = passed ? "yes" : "no";
      $("results").replaceChildren(...text.split("\n").map((line) =>
        h("div", { class: { PASS: "yes", FAIL: "no" }[line.slice(0, 4)] }, line)));
    };
  }

  update() {}

  load(task) {
    $("check").hidden = task === null;
    $("task-view").hidden = !task;
    $("task").replaceChildren(...markdown(task ?? ""));
  }
}
