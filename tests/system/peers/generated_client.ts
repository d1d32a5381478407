// A client typed by what openapi-typescript makes of /openapi.json. It leaves out every field that
// has a default, and must still compile.
import createClient from "openapi-fetch";
import type { paths } from "./api.js";

export async function main(baseUrl: string, key: string, adminToken: string, to: string) {
  const as = (token: string) => createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${token}` } });
  const tenant = as(key), admin = as(adminToken);

  const sent = await tenant.POST("/v1/messages", { body: { to, text: "Typed" } });
  const read = await tenant.GET("/v1/messages/{id}", { params: { path: { id: sent.data!.id } } });
  // @ts-expect-error: the types must know that a message needs a text.
  const refused = await tenant.POST("/v1/messages", { body: { to } });
  const batch = await tenant.POST("/v1/batches", { body: { messages: [{ to, text: "In a batch" }] } });

  const params = { path: { number: "0199008500" }, header: { "If-None-Match": "*" } };
  const line = await admin.PUT("/admin/v1/subscribers/{number}", { params, body: { protocol: "p2" } });
  const again = await admin.PUT("/admin/v1/subscribers/{number}", { params, body: {} });
  const account = await admin.PUT("/admin/v1/smpp/accounts/{name}", { params: { path: { name: "typed" } }, body: {} });
  return [read.data?.text, refused.error?.field, batch.response.status, line.data?.protocol, again.error?.cause, account.data?.name];
}
