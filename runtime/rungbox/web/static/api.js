// The way to the bench, and the little state that the views share.

import { hideToast, toast } from "./dom.js";

const token = new URLSearchParams(location.hash.slice(1)).get("token") ?? sessionStorage.getItem("token") ?? "";
// A teacher's goes from page to page of one tab, and leaves the address bar, which a projector may show.
if (token && location.pathname.startsWith("/teacher")) {
  sessionStorage.setItem("token", token);
  history.replaceState(null, "", location.pathname);
}

export const shared = { plc: null, view: "ladder", frame: null, title: "", project: "" };

const failure = (message, kind) => Object.assign(new Error(message), { kind });

export async function ask(command, body = {}) {
  const response = await fetch(`api/${command}`, {
    method: "POST", headers: { "X-Token": token, "X-Project": shared.project }, body: JSON.stringify(body),
  }).catch(() => {
    throw failure("Rungbox has stopped, or cannot be reached", "stopped");
  });
  const { result, error, kind } = await response.json();
  if (error) throw failure(error, kind);
  return result;
}

let queue = Promise.resolve();
const failures = new Map(); // by command, until it succeeds

/** In order, so that a button's release cannot overtake its press. A failure is shown, and gives false. */
export function send(command, body = {}, show = toast) {
  queue = queue.then(() => ask(command, body)).then((result) => {
    hideToast(failures.get(command));
    failures.delete(command);
    return result;
  }, (error) => {
    failures.set(command, error.message);
    show(error.message, error.kind);
    return false;
  });
  return queue;
}

export const toPlc = (command, body = {}, show = toast) => send(command, { plc: shared.plc, ...body }, show);

export function remembered(key, fallback) {
  try {
    return JSON.parse(localStorage.getItem(key)) ?? fallback;
  } catch {
    return fallback;
  }
}

export const remember = (key, value) => localStorage.setItem(key, JSON.stringify(value));
