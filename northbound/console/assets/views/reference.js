// The API reference, drawn from /openapi.json.
import { session } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { control } from "../lib/form.js";
import { prose } from "../lib/format.js";
import { loadDescription, resolve } from "../lib/schema.js";
import { card, copyable, empty, heading, link, mono, table } from "../lib/widgets.js";

const METHODS = ["get", "post", "put", "patch", "delete"];
const DEPTH_MAX = 2;

function typeName(node) {
  const schema = resolve(node);
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices) return choices.map((each) => each.$ref?.split("/").pop() ?? typeName(each)).join(" or ");
  if (schema.enum) return schema.enum.map(String).join(" | ");
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.items) return `list of ${typeName(schema.items)}`;
  return [schema.format ?? schema.type ?? "any"].flat().join(" or ");
}

// A schema's members, and theirs after them as "parent.child".
function members(node, prefix = "", depth = 0) {
  const schema = resolve(node);
  if (schema.items) return members(schema.items, prefix.replace(/\.$/, "[]."), depth);
  return Object.entries(schema.properties ?? {}).flatMap(([name, member]) => [
    { name: prefix + name, schema: member, required: schema.required?.includes(name), description: resolve(member).description },
    ...(depth < DEPTH_MAX ? members(member, `${prefix}${name}.`, depth + 1) : []),
  ]);
}

function fieldTable(rows, marksRequired) {
  return table(rows, {
    Name: (row) => [mono(row.name), h("small", {}, [row.in, marksRequired && row.required && "required"].filter(Boolean).join(", "))],
    "Type.wrap": (row) => h("span.soft", {}, typeName(row.schema)),
    "Meaning.wrap": (row) => prose(row.description),
  }, null);
}

function payload(title, { content = {}, description }, marksRequired) {
  return [
    h("h3", {}, title, " ", h("span.soft", {}, Object.keys(content).join(", "))),
    description && h("p", {}, prose(description)),
    fieldTable(members(Object.values(content)[0]?.schema), marksRequired),
  ];
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function bodyOption({ content = {} }) {
  const json = content["application/json"];
  const example = json && (json.example ?? resolve(json.schema).examples?.[0]);
  if (example) return `--json ${quoted(JSON.stringify(example))}`;
  const [type, other] = Object.entries(content).find(([name]) => name !== "application/json") ?? [];
  if (!type) return json && "--json @body.json";
  if (!(other.example instanceof Object)) return `-H 'Content-Type: ${type}' --data-binary ${other.example ? quoted(other.example) : "@FILE"}`;
  return Object.entries(other.example).map(([name, value]) => `--data-urlencode ${quoted(`${name}=${value}`)}`).join(" ");
}

// What the path leaves open becomes a variable that the shell insists on.
function curl({ method, pattern, requestBody, security }) {
  const address = pattern.slice(1).replace(/\{(\w+)\}/g, (_, name) => `\${${name.toUpperCase()}:?}`);
  return [
    `curl${method === "get" ? "" : ` -X ${method.toUpperCase()}`} "${new URL(".", location.href).href}${address}"`,
    security.length > 0 && `-H "Authorization: Bearer $${security[0].adminToken ? "ADMIN_TOKEN" : "API_KEY"}"`,
    bodyOption(resolve(requestBody)),
  ].filter(Boolean).join(" \\\n  ");
}

function explain(operation) {
  const { description, parameters, requestBody, responses } = operation;
  return h("div.stack", {},
    description && h("p", {}, prose(description)),
    copyable(curl(operation)),
    parameters.length > 0 && [h("h3", {}, "Parameters"), fieldTable(parameters.map(resolve), true)],
    requestBody && payload("Request", resolve(requestBody), true),
    Object.entries(responses).filter(([status]) => status !== "default" && status !== "4XX").map(([status, response]) => payload(`Answer ${status}`, resolve(response))));
}

function entry(operation) {
  const { method, pattern, summary } = operation;
  const node = h("details.operation", {}, h("summary", {}, h(`span.method.${method}`, {}, method.toUpperCase()), mono(pattern), h("span.soft", {}, summary)));
  node.addEventListener("toggle", () => node.append(explain(operation)), { once: true });
  return node;
}

function operationsOf({ paths, security }) {
  const all = Object.entries(paths).flatMap(([pattern, item]) => METHODS.filter((method) => item[method]).map((method) => (
    { security, ...item[method], method, pattern, parameters: [...(item.parameters ?? []), ...(item[method].parameters ?? [])] })));
  return all.filter((each) => session.me.admin || !each.pattern.startsWith("/admin/"));
}

// Sending comes first, and the operator's routes last.
const rank = ({ pattern }) => pattern.startsWith("/admin/") - pattern.startsWith("/v1/messages");

export async function reference() {
  const description = await loadDescription();
  const operations = operationsOf(description).sort((a, b) => rank(a) - rank(b));
  const search = control({ name: "search", label: "Find a route", placeholder: "Such as keys, or POST" });
  const groups = h("div.stack");

  function draw() {
    const wanted = search.read()?.toLowerCase() ?? "";
    const found = operations.filter((each) => `${each.method} ${each.pattern} ${each.summary}`.toLowerCase().includes(wanted));
    const tags = [...new Set(found.map((each) => each.tags[0]))];
    const cards = tags.map((tag) => card(tag, found.filter((each) => each.tags[0] === tag).map(entry)));
    fill(groups, cards.length ? cards : card(null, empty("No route matches.", "Try a shorter word.")));
  }

  draw();
  return [
    heading("API reference", `Version ${description.info.version}. ${description.info.description}`, link("openapi.json", "openapi.json")),
    h("div.filters", { role: "search", oninput: draw }, search.root),
    groups,
    card("Errors", h("div.stack", {}, payload("Any refusal", description.components.responses.Problem))),
  ];
}
