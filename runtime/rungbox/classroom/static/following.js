// What the student's and the teacher's pages share.

import { remembered } from "./api.js";
import { $, setText } from "./dom.js";

document.documentElement.dataset.theme = remembered("looks", {}).theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");

/** Shows the class again and again, and says when it cannot. */
export async function follow(show, everyMs) {
  for (;;) {
    try {
      if (!document.hidden) await show();
      $("offline").hidden = true;
    } catch ({ message, kind }) {
      $("offline").hidden = false;
      setText($("offline"), kind === "stopped" ? `${message}. Trying again…` : message);
    }
    await new Promise((done) => setTimeout(done, everyMs));
  }
}

export const when = (seconds) => new Date(1000 * seconds).toLocaleString([], { day: "numeric", month: "short", hour: "numeric", minute: "2-digit" });
