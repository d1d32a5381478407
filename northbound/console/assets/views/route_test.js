// "Where would it go?": the choice of route and way for a number, with nothing sent.
import { get, path } from "../lib/api.js";
import { ask, inform } from "../lib/dialog.js";
import { h } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { badge, table } from "../lib/widgets.js";

// As the API takes it: KIND[:TARGET[:WEIGHT]].
export const wayText = ({ kind, target, weight }) => [kind, target, weight].join(":").replace(/:+$/, "");

function explain({ to, explanation, ways }) {
  inform(`A message to ${to}`, h("p", {}, explanation), table(ways, {
    Way: (way) => (way.chosen ? h("strong", {}, `${wayText(way)} (chosen)`) : wayText(way)),
    Standing: (way) => badge(way.standing),
    "Why.wrap": (way) => way.why && sentence(way.why),
  }, null));
}

export const testRoute = (tenant) => ask({
  title: "Test a number",
  about: "Nothing is sent.",
  fields: [{ name: "number", required: true }, { name: "tenant", ...tenant }, { name: "from", hint: "The tenant's default if empty." }],
  label: "Explain",
  submit: ({ number, ...query }) => get(path`/admin/v1/route-tests/${number}`, query),
  done: explain,
});
