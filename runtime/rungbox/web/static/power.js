// The power through a drawn rung. What each element did is the scan's own record.

import { setText } from "./dom.js";

const ON = 1, HAS_RUN = 2, ENABLED = 4, FORCED = 8;

/** Where the running program has a cell's instruction; undefined unless the rung is applied. */
export const positionOf = (rung, cell) => (rung.at === null || cell.n === undefined ? undefined : rung.at + cell.n);

/** Power runs left to right and along the uprights. */
export function light({ rung, parts, wires, rail }, flow, { running, fault, isPicked }) {
  const recordOf = (cell) => flow[positionOf(rung, cell)] ?? [0, ""];
  const ran = parts.some(({ cell }) => recordOf(cell)[0] & HAS_RUN), live = ran && (running || Boolean(fault));
  const powered = new Set(), outer = new Map();
  const at = (row, column) => live && (column === 0 || powered.has(`${row} ${column}`));
  const feed = (row, column, on) => on && powered.add(`${row} ${column}`);
  for (let column = 0; column <= rung.columns; column++) {
    rung.wires.forEach(([row, from, toRow, to], n) => {
      if (from !== column || to !== column) return;
      const rows = Array.from({ length: toRow - row + 1 }, (_, k) => row + k);
      const on = rows.some((each) => at(each, column));
      rows.forEach((each) => feed(each, column, on));
      wires[n].classList.toggle("on", on);
    });
    rung.wires.forEach(([row, from, , to], n) => {
      if (from !== column || to === column) return;
      feed(row, to, at(row, column));
      wires[n].classList.toggle("on", at(row, column));
    });
    for (const part of parts.filter(({ cell }) => cell.column === column)) {
      const { cell } = part, [state, values] = recordOf(cell), on = live && Boolean(state & ON);
      const into = cell.isMark ? on : at(cell.row, column);
      let out = cell.passes ? into : cell.decides ? on : into && on;
      if (cell.inside === "{") outer.set(cell.row, [...(outer.get(cell.row) ?? []), into]);
      if (cell.shape === "bracket") out = cell.inside === "{" ? live : outer.get(cell.row).pop() && into;
      const isOff = live && cell.n !== undefined && !(state & ENABLED);
      if (cell.shape !== "pin") feed(cell.row, column + 1, out && !isOff);
      for (const wire of [part.lead, part.into]) wire.classList.toggle("on", into);
      part.out.classList.toggle("on", out && !isOff);
      const classes = {
        lit: (cell.shape === "pin" || cell.passes ? into : on) && !isOff, held: state & FORCED,
        picked: cell.entry && isPicked(cell), skipped: isOff || (running && !ran && rung.at !== null),
      };
      for (const [name, has] of Object.entries(classes)) part.group.classList.toggle(name, Boolean(has));
      part.plain ??= part.value.textContent;
      setText(part.value, state & FORCED ? `FORCED ${values}` : cell.shape === "box" ? values : part.plain);
    }
  }
  rail.classList.toggle("on", live);
}
