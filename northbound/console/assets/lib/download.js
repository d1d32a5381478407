// Saving an answer of the API as a file. A plain link would not carry the key.
import { getFile } from "./api.js";
import { h } from "./dom.js";

export async function download(name, address, query = {}) {
  const href = URL.createObjectURL(await getFile(address, query));
  h("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}
