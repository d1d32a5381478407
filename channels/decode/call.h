/* call.h - what each burst means, given those around it. A meaning is a JSON object with the
 * members that docs/reference/decode.md lists. */
#pragma once
#include <jansson.h>

#include "channels/decode/listener.h"
#include "channels/link/ydt/packet.h"

enum call_protocol { CALL_UNKNOWN, CALL_P1, CALL_P2, CALL_YDT };

struct call { /* a zeroed one is new */
    enum call_protocol protocol;
    const char *caller, *answerer; /* "phone", "centre", or NULL while that is not known */
    struct writer segments;        /* of Protocol 2 */
    struct ydt_packet command;     /* the last of YD/T, to which responses refer */
};

/* A new object, or NULL for a burst that is only noise. */
json_t *call_explain(struct call *call, const struct burst *burst);
void call_free(struct call *call);

/* For each protocol's part. */
void etsi_explain_p1(struct call *call, const struct burst *burst, json_t *out);
void etsi_explain_p2(struct call *call, const struct burst *burst, json_t *out);
void ydt_explain(struct call *call, const struct burst *burst, json_t *out);

/* NULL sets nothing. */
void meaning_set(json_t *out, const char *name, const char *text);
void meaning_set_int(json_t *out, const char *name, json_int_t value);
void meaning_set_hex(json_t *out, const uint8_t *bytes, size_t len);
/* Of a plain-text protocol. */
void meaning_set_message(json_t *out, const struct link_message *message);
