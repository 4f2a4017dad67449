// Files to and from the user's computer.

import { h } from "./dom.js";

export const download = (name, text) => h("a", { href: URL.createObjectURL(new Blob([text])), download: name }).click();

/** Its bytes, since the server finds out its encoding. */
export async function base64Of(file) {
  const reader = new FileReader();
  await new Promise((done) => Object.assign(reader, { onloadend: done }).readAsDataURL(file));
  return reader.result?.split(",")[1] ?? "";
}
