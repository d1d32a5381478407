// The server's OpenAPI document. Forms take their fields from it, so they follow the API.
import { get } from "./api.js";

let description;

export async function loadDescription() {
  description ??= await get("/openapi.json");
  return description;
}

// Follows $ref, and joins the properties of both ends.
export function resolve(node = {}) {
  if (!node.$ref) return node;
  const { $ref, ...own } = node;
  const base = resolve($ref.split("/").slice(1).reduce((parent, key) => parent[key], description));
  return { ...base, ...own, ...(own.properties && { properties: { ...base.properties, ...own.properties } }) };
}

function fieldOf(name, schema, required) {
  const types = [schema.type].flat();
  const field = {
    name,
    required,
    hint: schema.description,
    nullable: types.includes("null") || schema.enum?.includes(null),
    min: schema.minimum,
    max: schema.maximum,
  };
  if (schema.enum) return { ...field, kind: "choice", choices: schema.enum.filter(Boolean) };
  if (types.includes("boolean")) return { ...field, kind: "boolean" };
  if (types.includes("integer")) return { ...field, kind: "integer" };
  if (types.includes("number")) return { ...field, kind: "number" };
  if (types.includes("string")) return { ...field, kind: schema.format === "date-time" ? "time" : "text" };
  const items = resolve(schema.items);
  if (items.enum) return { ...field, kind: "set", choices: items.enum };
  return items.type === "string" ? { ...field, kind: "list" } : null;
}

// The plain fields of an operation's JSON body, as form.js takes them. `changes` amends some by
// name; null leaves one out.
export async function bodyFields(method, pattern, changes = {}) {
  const operation = (await loadDescription()).paths[pattern][method];
  const schema = resolve(resolve(operation.requestBody).content["application/json"].schema);
  return Object.entries(schema.properties).flatMap(([name, property]) => {
    const field = fieldOf(name, resolve(property), schema.required?.includes(name));
    return field && changes[name] !== null ? [{ ...field, ...changes[name] }] : [];
  });
}
