// Choosing a tenant, which only the operator does.
import { session, tenantNames, tenantRoot } from "./api.js";
import { choiceFilter, filters } from "./form.js";

export const tenantFilter = async () => session.me.admin && choiceFilter("tenant", await tenantNames());
export const tenantField = async () => ({ kind: "choice", choices: await tenantNames(), required: true });

// For a page about one tenant: its name, the root of its routes, and the operator's chooser.
export async function chooseTenant(page, query) {
  const field = await tenantField();
  const name = (session.me.admin && query.tenant) || field.choices[0];
  const chooser = session.me.admin && filters(page, [{ name: "tenant", ...field }], { tenant: name });
  return { name, root: tenantRoot(name), chooser };
}
