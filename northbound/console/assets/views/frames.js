// The frames of one call, as a dialogue between the centre and the telephone.
import { h } from "../lib/dom.js";
import { octet, words } from "../lib/format.js";
import { badge, facts } from "../lib/widgets.js";

const OCTETS = ["toa", "pid", "dcs", "fcs", "status"];

function shown(name, value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value === null) return null;
  return h("bdi", {}, OCTETS.includes(name) ? octet(value) : value);
}

function gist({ type, text, meaning, part, parts }) {
  return [type, parts && `part ${part} of ${parts}`, meaning, text].filter(Boolean).join(" · ");
}

function rung({ at_ms: atMs, from, type, ok, combined, hex, tpdu }) {
  const fields = Object.entries(tpdu ?? {}).map(([name, value]) => [words(name), shown(name, value)]);
  return h("li", { class: from }, h("details", {},
    h("summary", {},
      h("span.soft.at", {}, `${(atMs / 1000).toFixed(2)} s`),
      h("span.from", {}, from),
      h("strong", {}, type),
      !ok && badge("damaged"),
      combined && h("span.soft", {}, `combined from ${combined} copies`),
      tpdu && h("span.soft.gist", {}, gist(tpdu))),
    facts({ ...Object.fromEntries(fields), Bytes: h("code", {}, hex.replace(/..(?!$)/g, "$& ")) })));
}

export const frameLadder = (frames) => h("ol.frames", {}, frames.map(rung));
