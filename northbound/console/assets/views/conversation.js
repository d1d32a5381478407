// The latest texts between a tenant and the other end of one of its messages.
import { get, withQuery } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { time } from "../lib/format.js";
import { live, POLL_MS } from "../lib/live.js";
import { badge, card, link, messageLink } from "../lib/widgets.js";
import { content } from "./messages.js";

const SHOWN_MAX = 20;
const EXCERPT_MAX = 500;

// Null for a text between telephones, which is no tenant's conversation, and without a number.
export function conversation(shown, signal) {
  const number = { in: shown.from, out: shown.to }[shown.direction];
  if (!number || number === "erased") return null;
  const query = { number, tenant: shown.tenant };
  const turn = (row) => h(`li.${row.direction}`, { "aria-current": row.id === shown.id && "true" },
    h("p.bubble", {}, content(row, EXCERPT_MAX)),
    h("small", {}, messageLink(row.id, time(row.created_at)), " ", badge(row.status)));
  const draw = ({ messages }) => h("ol.conversation", {}, messages.filter((row) => row.direction !== "internal").reverse().map(turn));
  const latest = live({ load: () => get("/v1/messages", { ...query, limit: SHOWN_MAX }), draw, signal, everyMs: POLL_MS });
  return card("Conversation", latest, link("All of it", withQuery("#/messages", query), "quiet"));
}
