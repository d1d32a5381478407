#include "gateway/cli/remote/actions.h"

#include <stddef.h>

#define FIELDS "[FIELD=VALUE]..."
#define TENANT "/admin/v1/tenants/{name}"
#define SUBSCRIBER "/admin/v1/subscribers/{number}"
#define ACCOUNT "/admin/v1/smpp/accounts/{name}"
#define FILTER "[id=] [tenant=] [kind=] [peer=] [state=] [cause=] [to=]"
#define OWN_ROUTE TENANT "/routes/{pattern}"
#define LINK "/admin/v1/smpp/links/{name}"

/* clang-format off */
const struct action actions[] = {
    { "message", "list", "[status=] [direction=] [to=] [from=] [number=] [reference=] [batch=]"
      " [since=] [until=] [tenant=] [format=csv] [limit=] [cursor=]", "GET",
      "/v1/messages", INPUT_QUERY, "messages", "id direction from to status text", "status=failed" },
    { "message", "show", "ID", "GET", "/v1/messages/{id}", .input = INPUT_NONE },
    { "message", "attempts", "ID", "GET", "/v1/messages/{id}/attempts", INPUT_NONE, "attempts",
      "number started_at channel port outcome detail", NULL },
    { "message", "cancel", "ID", "DELETE", "/v1/messages/{id}", .input = INPUT_NONE },

    { "batch", "list", "[tenant=] [limit=] [cursor=]", "GET", "/v1/batches", INPUT_QUERY, "batches",
      "id created_at tenant name state accepted refused unfinished", NULL },
    { "batch", "show", "ID", "GET", "/v1/batches/{id}", .input = INPUT_NONE },
    { "batch", "results", "ID", "GET", "/v1/batches/{id}/results", .input = INPUT_NONE },
    { "batch", "pause", "ID", "POST", "/v1/batches/{id}/pause", .input = INPUT_NONE },
    { "batch", "resume", "ID", "POST", "/v1/batches/{id}/resume", .input = INPUT_NONE },
    { "batch", "cancel", "ID", "DELETE", "/v1/batches/{id}", .input = INPUT_NONE },

    { "tenant", "list", "", "GET", "/admin/v1/tenants", INPUT_NONE, "tenants",
      "name numbers rate_limit monthly_quota quota_used suspended", NULL },
    { "tenant", "add", "NAME " FIELDS, "POST", "/admin/v1/tenants", INPUT_NAME,
      .example = "acme rate_limit=20 monthly_quota=100000" },
    { "tenant", "show", "NAME", "GET", TENANT, .input = INPUT_NONE },
    { "tenant", "set", "NAME " FIELDS, "PATCH", TENANT, INPUT_BODY,
      .example = "acme 'destinations=+33*,+44*' rate_limit=" },
    { "tenant", "remove", "NAME", "DELETE", TENANT, .input = INPUT_NONE },

    { "key", "list", "TENANT", "GET", TENANT "/keys", INPUT_NONE, "keys",
      "id prefix label scopes created_at expires_at revoked_at", NULL },
    { "key", "add", "TENANT [label=] [scopes=] [expires_at=]", "POST", TENANT "/keys", INPUT_BODY,
      .example = "acme label=shop scopes=send,read" },
    { "key", "revoke", "TENANT ID", "DELETE", TENANT "/keys/{id}", .input = INPUT_NONE },

    { "price", "list", "TENANT [format=csv]", "GET", TENANT "/prices", INPUT_QUERY, "prices",
      "range channel per_part", NULL },
    { "price", "import", "TENANT FILE", "PUT", TENANT "/prices", INPUT_CSV, "prices",
      "range channel per_part", "acme prices.csv" },
    { "price", "set", "TENANT prices=JSON", "PUT", TENANT "/prices", INPUT_BODY, "prices",
      "range channel per_part", "acme 'prices=[{\"range\": \"*\", \"per_part\": \"0.05\"}]'" },
    { "price", "quote", "TENANT to= text= " FIELDS, "POST", TENANT "/quotes", INPUT_BODY,
      .example = "acme to=0199000001 text=Bonjour" },

    { "credit", "add", "TENANT amount= [reference=]", "POST", TENANT "/credit", INPUT_BODY,
      .example = "acme amount=50 reference=invoice-17" },
    { "credit", "show", "TENANT", "GET", TENANT "/balance", .input = INPUT_NONE },
    { "credit", "ledger", "TENANT [limit=] [cursor=]", "GET", TENANT "/ledger", INPUT_QUERY,
      "entries", "at kind amount message_id reference", NULL },
    { "credit", "statement", "TENANT MONTH", "GET", TENANT "/statements/{month}", INPUT_NONE,
      .example = "acme 2030-01" },

    { "optout", "list", "TENANT [format=csv] [limit=] [cursor=]", "GET", TENANT "/opt-outs",
      INPUT_QUERY, "opt_outs", "number source created_at", "acme format=csv" },
    { "optout", "add", "TENANT NUMBER", "PUT", TENANT "/opt-outs/{number}", .input = INPUT_NONE },
    { "optout", "remove", "TENANT NUMBER", "DELETE", TENANT "/opt-outs/{number}",
      .input = INPUT_NONE },
    { "optout", "import", "TENANT FILE", "POST", TENANT "/opt-outs", INPUT_CSV,
      .example = "acme stops.csv" },

    { "admin", "list", "", "GET", "/admin/v1/keys", INPUT_NONE, "keys",
      "id prefix label scopes created_at expires_at revoked_at", NULL },
    { "admin", "add", "NAME [scopes=] [expires_at=]", "POST", "/admin/v1/keys", INPUT_LABEL,
      .example = "support scopes=read expires_at=2030-01-01T00:00Z" },
    { "admin", "revoke", "ID", "DELETE", "/admin/v1/keys/{id}", .input = INPUT_NONE },

    { "webhook", "list", "TENANT", "GET", TENANT "/webhooks", INPUT_NONE, "webhooks",
      "id url events", NULL },
    { "webhook", "add", "TENANT url=URL " FIELDS, "POST", TENANT "/webhooks", INPUT_BODY,
      .example = "acme url=https://shop.example/sms events=message.received,message.failed" },
    { "webhook", "show", "TENANT ID", "GET", TENANT "/webhooks/{id}", .input = INPUT_NONE },
    { "webhook", "set", "TENANT ID " FIELDS, "PATCH", TENANT "/webhooks/{id}", .input = INPUT_BODY },
    { "webhook", "remove", "TENANT ID", "DELETE", TENANT "/webhooks/{id}", .input = INPUT_NONE },
    { "webhook", "secret", "TENANT", "GET", TENANT "/webhook-secret", .input = INPUT_NONE },
    { "webhook", "rotate", "TENANT", "POST", TENANT "/webhook-secret", .input = INPUT_NONE },
    { "webhook", "deliveries", "TENANT [status=] [message_id=] [limit=] [cursor=]", "GET",
      TENANT "/webhook-deliveries", INPUT_QUERY, "deliveries",
      "id event status attempts response_status error", "acme status=failed" },
    { "webhook", "replay", "TENANT DELIVERY", "POST", TENANT "/webhook-deliveries/{id}/replay",
      .input = INPUT_NONE },

    { "subscriber", "list", "[tenant=] [limit=] [cursor=]", "GET", "/admin/v1/subscribers",
      INPUT_QUERY, "subscribers", "number tenant subscribed protocol alphabet suspended", NULL },
    { "subscriber", "add", "NUMBER " FIELDS, "PUT", SUBSCRIBER, INPUT_BODY,
      .example = "0199000042 protocol=p1 alphabet=ucs2" },
    { "subscriber", "show", "NUMBER", "GET", SUBSCRIBER, .input = INPUT_NONE },
    { "subscriber", "set", "NUMBER " FIELDS, "PATCH", SUBSCRIBER, INPUT_BODY,
      .example = "0199000042 suspended=yes" },
    { "subscriber", "remove", "NUMBER", "DELETE", SUBSCRIBER, .input = INPUT_NONE },
    { "subscriber", "import", "FILE", "POST", "/admin/v1/subscribers", INPUT_CSV,
      .example = "lines.csv" },
    { "subscriber", "erase", "NUMBER", "POST", "/admin/v1/erasures", .input = INPUT_NUMBER },

    { "device", "list", "[state=] [limit=] [cursor=]", "GET", "/admin/v1/registrations", INPUT_QUERY,
      "registrations", "number user state since address transport user_agent", "state=absent" },
    { "device", "add", "NUMBER", "POST", SUBSCRIBER "/sip-credentials", INPUT_NONE,
      .example = "0199000042" },
    { "device", "show", "NUMBER", "GET", SUBSCRIBER "/sip-credentials", .input = INPUT_NONE },
    { "device", "remove", "NUMBER", "DELETE", SUBSCRIBER "/sip-credentials", .input = INPUT_NONE },

    { "number", "list", "", "GET", "/admin/v1/numbers", INPUT_NONE, "numbers", "number tenant",
      NULL },
    { "number", "add", "NUMBER tenant=NAME", "PUT", "/admin/v1/numbers/{number}", INPUT_BODY,
      .example = "3601 tenant=acme" },
    { "number", "remove", "NUMBER", "DELETE", "/admin/v1/numbers/{number}", .input = INPUT_NONE },

    { "route", "list", "", "GET", "/admin/v1/routes", INPUT_NONE, "routes",
      "pattern kind target tenant via", NULL },
    { "route", "add", "PATTERN " FIELDS, "PUT", "/admin/v1/routes/{pattern}", INPUT_BODY,
      .example = "'+336*' kind=smpp target=carrier" },
    { "route", "show", "PATTERN", "GET", "/admin/v1/routes/{pattern}", .input = INPUT_NONE },
    { "route", "set", "PATTERN " FIELDS, "PATCH", "/admin/v1/routes/{pattern}", INPUT_BODY,
      .example = "'+336*' via=smpp:carrier:3,smpp:spare:1,modem:attic" },
    { "route", "remove", "PATTERN", "DELETE", "/admin/v1/routes/{pattern}", .input = INPUT_NONE },
    { "route", "test", "NUMBER [tenant=] [from=] [channel=]", "GET", "/admin/v1/route-tests/{number}",
      INPUT_QUERY, "ways", "kind target weight chosen standing why", "0639980001 tenant=acme" },
    { "route", "list-own", "TENANT", "GET", TENANT "/routes", INPUT_NONE, "routes", "pattern via",
      NULL },
    { "route", "add-own", "TENANT PATTERN " FIELDS, "PUT", OWN_ROUTE, INPUT_BODY,
      .example = "acme '*' via=smpp:acme-carrier" },
    { "route", "set-own", "TENANT PATTERN " FIELDS, "PATCH", OWN_ROUTE, .input = INPUT_BODY },
    { "route", "remove-own", "TENANT PATTERN", "DELETE", OWN_ROUTE, .input = INPUT_NONE },

    { "peer", "list", "", "GET", "/admin/v1/peers", INPUT_NONE, "peers",
      "kind name state waiting oldest_s last_error", "" },

    { "queue", "show", FILTER, "GET", "/admin/v1/queue", INPUT_QUERY, "groups",
      "count kind peer tenant state cause oldest_at", NULL },
    { "queue", "list", FILTER " [limit=] [cursor=]", "GET", "/admin/v1/queued-messages", INPUT_QUERY,
      "messages", "id tenant to state next_attempt_at waiting_for", "cause=busy" },
    { "queue", "hold", "FILTER... | all=yes", "POST", "/admin/v1/queue/hold", INPUT_FILTER,
      .example = "tenant=acme" },
    { "queue", "release", "FILTER... | all=yes", "POST", "/admin/v1/queue/release", .input = INPUT_FILTER },
    { "queue", "retry", "FILTER... | all=yes", "POST", "/admin/v1/queue/retry", .input = INPUT_FILTER },
    { "queue", "reroute", "via=KIND[:TARGET] FILTER... | all=yes", "POST", "/admin/v1/queue/reroute",
      INPUT_FILTER, .example = "peer=carrier via=smpp:spare --yes" },
    { "queue", "cancel", "FILTER... | all=yes", "POST", "/admin/v1/queue/cancel", .input = INPUT_FILTER },

    { "protect", "list", "[limit=] [cursor=]", "GET", "/admin/v1/protected-numbers", INPUT_QUERY,
      "numbers", "number subscribed", NULL },
    { "protect", "add", "NUMBER", "PUT", "/admin/v1/protected-numbers/{number}", INPUT_NONE,
      .example = "0199006001" },
    { "protect", "remove", "NUMBER", "DELETE", "/admin/v1/protected-numbers/{number}",
      .input = INPUT_NONE },

    { "account", "list", "", "GET", "/admin/v1/smpp/accounts", INPUT_NONE, "accounts",
      "name tenant system_id enabled window rate", NULL },
    { "account", "add", "NAME " FIELDS, "PUT", ACCOUNT, INPUT_BODY,
      .example = "kannel tenant=acme window=64" },
    { "account", "show", "NAME", "GET", ACCOUNT, .input = INPUT_NONE },
    { "account", "set", "NAME " FIELDS, "PATCH", ACCOUNT, .input = INPUT_BODY },
    { "account", "remove", "NAME", "DELETE", ACCOUNT, .input = INPUT_NONE },

    { "link", "list", "", "GET", "/admin/v1/smpp/links", INPUT_NONE, "links",
      "name tenant host port system_id enabled", NULL },
    { "link", "add", "NAME " FIELDS, "PUT", LINK, INPUT_BODY,
      .example = "carrier host=smsc.example.net port=2775 system_id=us password=secret" },
    { "link", "show", "NAME", "GET", LINK, .input = INPUT_NONE },
    { "link", "set", "NAME " FIELDS, "PATCH", LINK, .input = INPUT_BODY },
    { "link", "remove", "NAME", "DELETE", LINK, .input = INPUT_NONE },

    { "report", "usage", "[tenant=] [from=] [to=] [format=csv]", "GET", "/admin/v1/usage",
      INPUT_QUERY, "usage", "day tenant direction channel outcome messages parts",
      "tenant=acme format=csv" },
    { "report", "audit", "[tenant=] [limit=] [cursor=]", "GET", "/admin/v1/audit", INPUT_QUERY,
      "entries", "at address key_id key_label method path fields changes", NULL },
    { 0 },
};
/* clang-format on */
