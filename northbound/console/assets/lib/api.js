// The REST API, and who is logged in. The token lives in this tab's sessionStorage and travels
// only in the Authorization header. Addresses are relative, so a proxy may add a prefix.

export const session = { me: null };

export class ApiError extends Error {
  constructor(message, status, field, errors = []) {
    super(message);
    this.status = status;
    this.field = field;
    this.errors = errors;
  }
}

// path`/v1/messages/${id}` escapes what it inserts.
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export function withQuery(address, query) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value)).toString();
  return search ? `${address}?${search}` : address;
}

async function request(method, address, body, headers) {
  const isFile = body instanceof Blob;
  if (body) headers["Content-Type"] = isFile ? "text/csv" : "application/json";
  const options = { method, headers, body: isFile ? body : JSON.stringify(body), cache: "no-store" };
  const response = await fetch(`.${address}`, options).catch(() => {
    throw new ApiError("The centre does not answer. Is it running, and can you reach it?", 0);
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({ detail: `The server answered ${response.status}.` }));
  throw new ApiError(problem.detail, response.status, problem.field, problem.errors);
}

async function authorised(method, address, body, headers) {
  try {
    return await request(method, address, body, { ...headers, Authorization: `Bearer ${sessionStorage.getItem("token")}` });
  } catch (error) {
    if (error.status === 401) logOut("This key is no longer valid. Log in again.");
    throw error;
  }
}

export async function api(method, address, body, headers) {
  const response = await authorised(method, address, body, headers);
  return response.status === 204 ? null : response.json();
}

export const get = (address, query = {}) => api("GET", withQuery(address, query));

// A PUT that leaves alone whatever is there already.
export const create = (address, body) => api("PUT", address, body, { "If-None-Match": "*" });

// A PATCH that does not make the record again if somebody has removed it.
export const amend = (address, changes) => api("PATCH", address, changes, { "If-Match": "*" });

// Reads a record in order to change it. `save` is refused if somebody else has changed it since.
export async function revise(address) {
  const response = await authorised("GET", address);
  const condition = { "If-Match": response.headers.get("ETag") };
  return { record: await response.json(), save: (method, body) => api(method, address, body, condition) };
}

export const getFile = async (address, query) => (await authorised("GET", withQuery(address, query))).blob();

export async function logIn(token) {
  const unknown = new ApiError("This is not a valid token or key.", 401, "token");
  if (!/^[!-~]+$/.test(token)) throw unknown;
  const response = await request("GET", "/v1/me", undefined, { Authorization: `Bearer ${token}` }).catch((error) => {
    throw error.status === 401 ? unknown : error;
  });
  session.me = await response.json();
  sessionStorage.setItem("token", token);
}

export async function resume() {
  if (!session.me && sessionStorage.getItem("token")) session.me = await get("/v1/me");
  return session.me;
}

// Loading afresh leaves nothing of this user's data for the next.
export function logOut(reason) {
  sessionStorage.clear();
  if (reason) sessionStorage.setItem("reason", reason);
  else history.replaceState(null, "", location.pathname);
  location.reload();
}

// A scope, or "admin". This only hides what the server would refuse.
export const may = (need) => session.me.scopes.includes(need) || (session.me.admin && need === "admin");

// Where a tenant's own things are, for this user.
export const tenantRoot = (name) => (session.me.admin ? path`/admin/v1/tenants/${name}` : "/v1");

export async function tenantNames() {
  if (!session.me.admin) return [session.me.tenant.name];
  const names = (await get("/admin/v1/tenants")).tenants.map((tenant) => tenant.name);
  // The built-in tenant is seldom the one wanted, so it goes last.
  return names.sort((a, b) => (a === "operator") - (b === "operator"));
}
