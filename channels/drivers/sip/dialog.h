/* dialog.h - a dialog's state (RFC 3261 12), and the requests that we send in it. A registration
 * is kept as a dialog that no response ever confirms. Signalling thread only.
 *
 * libre's own dialogs are not used: their requests can answer only an MD5 challenge, and cannot be
 * sent before the 200, as PRACK must. */
#pragma once
#include "channels/drivers/sip/login.h"

/* The far end of a dialog. */
struct dialog_path {
    char *to;     /* the header's value */
    char *tag;    /* NULL until the peer has given one */
    char *target; /* the requests' URI */
    char *routes; /* whole header lines */
    char *hop;    /* the URI of the first route; NULL: the target */
};

struct dialog {
    struct sip_way way;
    char *call_id, *from, *tag;
    struct dialog_path first, current; /* as it began, and as responses have made it */
    uint32_t sequence, peer_sequence;
    struct sip_login login;
};

/* Where a first request goes. All are URIs. */
struct dialog_start {
    const char *uri, *to, *from;
    const char *hop;
    bool routed; /* the hop is named in a Route header too */
};

void dialog_open(struct dialog *dialog, const struct sip_way *way,
                 const struct dialog_start *start);
/* False when the INVITE lacks what a dialog needs. Close the dialog either way. */
bool dialog_accept(struct dialog *dialog, const struct sip_way *way, const struct sip_msg *invite);
void dialog_close(struct dialog *dialog);

/* Takes the peer's tag, Contact and routes from a response to the first INVITE. */
void dialog_follow(struct dialog *dialog, const struct sip_msg *response);
/* Takes a new Contact, from a message within the dialog. */
void dialog_retarget(struct dialog *dialog, const struct sip_msg *msg);
/* Aims the first request at the first Contact of a 3xx. False when there is none. */
bool dialog_redirect(struct dialog *dialog, const struct sip_msg *response);
bool dialog_owns(const struct dialog *dialog, const struct sip_msg *msg);
/* False for a request that a later one has overtaken. */
bool dialog_in_order(struct dialog *dialog, const struct sip_msg *request);

/* One request, which is sent again with our password when it is challenged. It starts as zeros. */
struct dialog_request {
    struct dialog *dialog;
    struct sip_request *pending; /* NULL once it has had its final response */
    const char *method;
    char *headers, *credentials;
    struct mbuf *sdp;
    uint32_t sequence;
    bool opening, cancelled;
    sip_resp_h *report;
    void *arg;
};

/* Replaces what the request was. headers are whole lines; sdp and report may be NULL. 0 or an
 * errno. */
int dialog_send(struct dialog *dialog, struct dialog_request *request, const char *method,
                const char *headers, struct mbuf *sdp, sip_resp_h *report, void *arg);
/* The same request with the next sequence number. */
int dialog_send_again(struct dialog_request *request);
/* For an INVITE, which still gets its final response. */
void dialog_cancel(struct dialog_request *request);
/* For each copy of a 2xx to this INVITE. */
void dialog_acknowledge(const struct dialog_request *invite, const struct sip_msg *response);
/* No response is reported after this. */
void dialog_request_clear(struct dialog_request *request);
