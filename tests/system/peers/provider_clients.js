// Drives the providers' official clients against the mocks. The job comes as JSON on standard
// input, and what the clients made of the answers goes out as JSON.
const { readFileSync } = require("node:fs");

const job = JSON.parse(readFileSync(0, "utf8"));
const { to, from, text, secret } = job;
const failure = (promise) => promise.then(() => null, (error) => error);

async function twilio({ settings, callbacks, callback_url }) {
  const library = require("twilio");
  const connect = (password) => {
    const client = library(settings.user, password);
    client.api.baseUrl = settings.url;
    return client;
  };
  const { messages } = connect(settings.password);
  const message = { to, from, body: text, statusCallback: callback_url };
  const { sid } = await messages.create(message);
  return {
    id: sid,
    status: (await messages(sid).fetch()).status,
    texts: (await messages.list({ to: from, dateSentAfter: new Date(), pageSize: 100 })).map((each) => each.body),
    wrong_login: (await failure(connect("wrong").messages.create(message))).code,
    signed: callbacks.map(([url, headers, body]) => library.validateRequest(
      settings.password, headers["X-Twilio-Signature"], url, Object.fromEntries(new URLSearchParams(body)))),
  };
}

async function vonage({ settings, callbacks, callback_url }) {
  const { AlgorithmTypes } = require("@vonage/auth");
  const { SMS } = require("@vonage/sms");
  const connect = (apiSecret) => new SMS({ apiKey: settings.user, apiSecret }, { restHost: settings.url });
  const client = connect(settings.password);
  const message = { to: to.slice(1), from: from.slice(1), text, type: "unicode", callback: callback_url };
  return {
    id: (await client.send(message)).messages[0].messageId,
    wrong_login: (await failure(connect("wrong").send(message))).getFailedMessages()[0].status,
    signed: callbacks.map(([, , body]) => JSON.parse(body))
      .map((fields) => client.verifySignature(fields.sig, fields, secret, AlgorithmTypes.sha256hmac)),
  };
}

async function seven({ settings, callbacks }) {
  const library = await import("@seven.io/client");
  library.Client.BASE_URL = settings.url;
  const client = new library.Client({ apiKey: settings.password });
  const send = (through) => new library.SmsResource(through).dispatch({ to: [to], from, text });
  const { id } = (await send(client)).messages[0];
  const verifier = new library.WebhookVerifier({ signingSecret: secret });
  const since = new Date().toISOString().slice(0, 10);
  return {
    id,
    status: (await new library.StatusResource(client).get([id]))[0].status,
    texts: (await new library.JournalResource(client).inbound({ dateFrom: since, limit: 100, offset: 0 }))
      .map((each) => each.text),
    wrong_login: (await failure(send(new library.Client({ apiKey: "wrong" })))).message,
    signed: await Promise.all(callbacks.map(async ([url, headers, body]) =>
      (await verifier.verify({ url, headers, body, method: "POST" })).valid)),
  };
}

async function android({ settings }) {
  const { default: Client } = await import("android-sms-gateway");
  const call = async (url, options) => (await fetch(url, options)).json();
  const client = new Client(settings.user, settings.password, {
    get: (url, headers) => call(url, { headers }),
    post: (url, body, headers) => call(url, { method: "POST", headers, body: JSON.stringify(body) }),
  }, settings.url);
  const { id } = await client.send({ id: "an-id", message: text, phoneNumbers: [to], ttl: 60, withDeliveryReport: true });
  return { id, status: (await client.getState(id)).state };
}

async function main() {
  const print = console.log;
  console.log = () => {}; // seven's client logs its answers
  const results = {};
  for (const run of [twilio, vonage, seven, android]) results[run.name] = await run(job[run.name]);
  print(JSON.stringify(results));
}

main();
