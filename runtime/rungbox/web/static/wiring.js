// The bench as wires, each with a card for every member on it, and for every station that was asked and is not there.

import { h } from "./dom.js";

const MOST_ABSENT = 6; // cards on one wire, since a program may scan every number

export function wiresOf({ members, lines, cables, calls }) {
  const named = new Map(members.map((member) => [member.name, member]));
  const drop = (name, details, own) => {
    const { model, fault, halt } = named.get(name);
    return { name, model, fault, halt, details, calls: own, isFailing: own.some((call) => call.is_failing) };
  };
  const onLan = calls.filter(({ line }) => line === null);
  const lan = members.filter(({ address }) => address).map(({ name, address, states }) => ({
    ...drop(name, [[address]], onLan.filter(({ partner }) => partner === name)),
    states: states.filter(([, text]) => !text.startsWith("COM")),
  }));
  const serial = [...lines, ...cables].map(({ name, ports, outlets, settings, fault, collisions, is_failing: isFailing }, n) => {
    const isNamed = n < lines.length;
    const own = calls.filter(({ line, member }) => line === name && (isNamed || member === ports[0].member));
    const isFor = (port) => ({ partner, station }) => (station === null ? partner === port.member : station === port.station
      && (partner !== null || port.shares_station));
    const drops = ports.map((port) => ({
      ...drop(port.member, portDetails(port), own.filter(isFor(port))), title: port.name, ...(port.problem && { isFailing: true }),
    }));
    const others = own.filter((call) => !ports.some((port) => isFor(port)(call)));
    const remark = [settings, ...outlets.map((outlet) => `to ${outlet}`)].join(", ");
    return {
      name: isNamed ? name : "Cable", remark, fault: isNamed && fault, collisions, isFailing, ports: ports.length,
      drops: [...drops, ...absent(others, outlets.length)],
    };
  });
  const wired = new Set([...lan, ...serial.flatMap(({ drops }) => drops)].map(({ name }) => name));
  return [
    { name: "Ethernet", showsModel: true, drops: [...lan, ...absent(onLan.filter(({ partner }) => partner === null), true)] },
    ...serial.sort((one, other) => one.ports - other.ports), // short ones fit beside the LAN
    { name: "On no wire", isLoose: true, showsModel: true, drops: members.filter(({ name }) => !wired.has(name)).map(({ name }) => drop(name, [], [])) },
  ].filter(({ drops }) => drops.length);
}

/** Each is a text, and whether it is wrong. */
function portDetails({ protocol, station, settings, differs, link, shares_station: isShared, problem }) {
  return [
    [station === null ? `${protocol},` : `station ${station}${isShared ? " twice" : ""},`, isShared],
    [`${differs ? "≠ " : ""}${settings}`, differs],
    ...(problem ? [["not receiving", true]] : []),
    ...link,
  ];
}

const absent = (calls, mayBeReal) => calls.slice(0, MOST_ABSENT).map((call) => ({
  title: call.line === null ? `Partner of ${call.master}` : `Station ${call.station ?? "?"}`,
  details: [[mayBeReal ? "not on the bench" : "nobody"]], calls: [call], isFailing: call.is_failing,
}));

export function counted(calls) {
  const sum = (value, some = calls) => some.reduce((total, call) => total + value(call), 0);
  const timed = calls.filter((call) => call.is_timed), rpis = new Set(calls.map((call) => call.rpi_ms).filter(Boolean));
  const requests = sum((call) => call.requests), replies = sum((call) => call.replies, timed);
  if (!requests) return "";
  const ms = (time) => time.toFixed(time < 10 ? 1 : 0);
  const mean = sum((call) => call.mean_ms * call.replies, timed) / replies, longest = Math.max(...timed.map((call) => call.longest_ms));
  const counts = `${requests} asked, ${sum((call) => call.errors)} failed`;
  if (rpis.size) return `${counts}\nRPI ${[...rpis].join(", ")} ms`;
  if (!timed.length) return counts;
  return `${counts}\n${replies ? `reply ${ms(mean)} ms, max ${ms(longest)}` : "no reply"}`;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

function plug(name, place, { cable_out: isOut }, pull) {
  const label = `${isOut ? "Plug in" : "Pull"} the cable of ${name}`;
  return h("button", { type: "button", class: classes({ no: isOut }), title: label, "aria-label": label, "data-id": `${place} ${name}`,
    onclick: () => pull(name, !isOut) }, isOut ? "✕ out" : "pull");
}

export function drawWire({ name: place, remark, fault, isFailing, isLoose, showsModel, drops }, pull) {
  const card = ({ name, title, model, fault: own, halt, details, states = [], isFailing: fails }) =>
    h("li", { class: classes({ failing: fails, absent: !name, cut: own?.cable_out || own?.power_off }) },
      h("div", { class: classes({ member: true, wide: states.length > 1 }), title: model },
        h("div", { class: "name" }, h("b", { class: classes({ no: fails }) }, fails && "✕ ", title ?? name),
          showsModel && h("span", { class: "quiet" }, model), own && plug(name, place, own, pull)),
        h("div", { class: "states" }, details.map(([text, isWrong]) => h("span", { class: classes({ no: isWrong }) }, text)),
          own?.power_off && h("span", { class: "no" }, "power off"),
          halt && h("span", { class: "no" }, halt),
          ["missing", "protected", "full"].filter((how) => own?.[`card_${how}`]).map((how) => h("span", { class: "no" }, `card ${how}`)),
          states.map(([isUp, text]) => h("span", { class: isUp ? "yes" : "quiet" }, `${isUp ? "●" : "○"} ${text}`))),
        h("div", { class: "counts quiet" })));
  return h("div", { class: classes({ wire: true, cut: fault?.cable_out, none: isLoose }) },
    h("h2", {}, place, remark && h("span", { class: "quiet" }, remark), fault && plug(place, "", fault, pull),
      isFailing && h("span", { class: "no" }, "✕"), h("span", { class: `counts ${isFailing ? "no" : "quiet"}` })),
    h("ul", {}, drops.map(card)));
}
