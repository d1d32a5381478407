// Choosing a tenant, which only the operator does.
import { get, session, tenantNames, tenantRoot } from "./api.js";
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

// Each tenant that this user may send for, with its default sender.
export async function defaultSenders() {
  const tenants = session.me.admin ? (await get("/admin/v1/tenants")).tenants : [(await get("/v1/me")).tenant];
  return new Map(tenants.map((tenant) => [session.me.admin ? tenant.name : undefined, tenant.default_sender]));
}

export const senderWarning = (senders) => ({ tenant, from }) => !from && !senders.get(tenant)
  && "Who is it from? This tenant has no default sender, so the message would be anonymous: nobody can answer it, and some lines refuse it.";
