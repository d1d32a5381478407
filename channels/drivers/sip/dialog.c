#include "channels/drivers/sip/dialog.h"

#include <inttypes.h>
#include <stdlib.h>

#include "channels/drivers/sip/body.h"
#include "channels/drivers/sip/secure.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

static char *copy(const struct pl *part)
{
    return memory_format("%.*s", (int)part->l, part->l ? part->p : "");
}

static void replace(char **text, char *with)
{
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it overlooks that a request is zeroed. */
    free(*text);
    *text = with;
}

static void path_clear(struct dialog_path *path)
{
    free(path->to);
    free(path->tag);
    free(path->target);
    free(path->routes);
    free(path->hop);
    *path = (struct dialog_path){ 0 };
}

/* Forgets what provisional responses have taught. */
static void start_afresh(struct dialog *dialog)
{
    const struct dialog_path *first = &dialog->first;

    path_clear(&dialog->current);
    dialog->current = (struct dialog_path){ .to = memory_text(first->to),
                                            .target = memory_text(first->target),
                                            .routes = memory_text(first->routes),
                                            .hop = memory_text(first->hop) };
}

void dialog_open(struct dialog *dialog, const struct sip_way *way, const struct dialog_start *start)
{
    *dialog = (struct dialog){
        .way = *way,
        .call_id = memory_format("%016" PRIx64 "%016" PRIx64, rand_u64(), rand_u64()),
        .tag = memory_format("%016" PRIx64, rand_u64()),
        .first = { .to = memory_format("<%s>", start->to),
                   .target = memory_text(start->uri),
                   .routes = start->routed ? memory_format("Route: <%s;lr>\r\n", start->hop)
                                           : memory_text(""),
                   .hop = memory_text(start->hop) },
    };
    dialog->from = memory_format("<%s>;tag=%s", start->from, dialog->tag);
    start_afresh(dialog);
}

/* NULL when the message has none that can be read. */
static char *read_contact(const struct sip_msg *msg)
{
    const struct sip_hdr *header = sip_msg_hdr(msg, SIP_HDR_CONTACT);
    struct sip_addr address;

    return header && sip_addr_decode(&address, &header->val) == 0 ? copy(&address.auri) : NULL;
}

struct route_set {
    struct writer lines;
    char *first;
};

static bool add_route(const struct sip_hdr *header, const struct sip_msg *msg, void *arg)
{
    struct route_set *set = arg;
    struct sip_addr address;
    (void)msg;

    if (sip_addr_decode(&address, &header->val))
        return false;
    writer_format(&set->lines, "Route: %.*s\r\n", (int)header->val.l, header->val.p);
    if (!set->first)
        set->first = copy(&address.auri);
    return false;
}

/* RFC 3261 12.1.1 for a request, and 12.1.2 for a response. */
static void learn_path(struct dialog *dialog, const struct sip_msg *msg, char *contact)
{
    const struct sip_taddr *peer = msg->req ? &msg->from : &msg->to;
    struct dialog_path *path = &dialog->current;
    struct route_set set = { 0 };

    replace(&path->to, copy(&peer->val));
    replace(&path->tag, copy(&peer->tag));
    if (!contact)
        return;
    sip_msg_hdr_apply(msg, msg->req, SIP_HDR_RECORD_ROUTE, add_route, &set);
    replace(&path->target, contact);
    replace(&path->routes, writer_string(&set.lines));
    if (dialog->way.symmetric)
        free(set.first);
    else
        replace(&path->hop, set.first);
}

bool dialog_accept(struct dialog *dialog, const struct sip_way *way, const struct sip_msg *invite)
{
    char source[SIP_HOST_SIZE];

    /* libre puts the message's own random number in the To of each reply. */
    *dialog = (struct dialog){ .way = *way,
                               .call_id = copy(&invite->callid),
                               .tag = memory_format("%016" PRIx64, invite->tag),
                               .peer_sequence = invite->cseq.num };
    if (!pl_isset(&invite->callid) || !pl_isset(&invite->to.val) || !pl_isset(&invite->from.val))
        return false;
    dialog->from =
        memory_format("%.*s;tag=%s", (int)invite->to.val.l, invite->to.val.p, dialog->tag);
    sip_hop_format(source, &invite->src, invite->tp);
    dialog->current.hop = memory_text(source);
    learn_path(dialog, invite, read_contact(invite));
    return dialog->current.target != NULL;
}

void dialog_close(struct dialog *dialog)
{
    free(dialog->call_id);
    free(dialog->from);
    free(dialog->tag);
    path_clear(&dialog->first);
    path_clear(&dialog->current);
    sip_login_clear(&dialog->login);
    *dialog = (struct dialog){ 0 };
}

void dialog_follow(struct dialog *dialog, const struct sip_msg *response)
{
    if (pl_isset(&response->to.val))
        learn_path(dialog, response, read_contact(response));
}

void dialog_retarget(struct dialog *dialog, const struct sip_msg *msg)
{
    char *contact = read_contact(msg);

    if (contact)
        replace(&dialog->current.target, contact);
}

bool dialog_redirect(struct dialog *dialog, const struct sip_msg *response)
{
    char *contact = read_contact(response);

    if (contact)
        replace(&dialog->first.target, contact);
    return contact != NULL;
}

static bool is_text(const struct pl *part, const char *text)
{
    return text && (part->l ? pl_strcmp(part, text) == 0 : !*text);
}

bool dialog_owns(const struct dialog *dialog, const struct sip_msg *msg)
{
    const struct sip_taddr *ours = msg->req ? &msg->to : &msg->from;
    const struct sip_taddr *theirs = msg->req ? &msg->from : &msg->to;

    return is_text(&ours->tag, dialog->tag) && is_text(&msg->callid, dialog->call_id) &&
           is_text(&theirs->tag, dialog->current.tag);
}

bool dialog_in_order(struct dialog *dialog, const struct sip_msg *request)
{
    if (request->cseq.num < dialog->peer_sequence)
        return false;
    dialog->peer_sequence = request->cseq.num;
    return true;
}

static void on_response(int err, const struct sip_msg *response, void *arg);

/* With no `pending` there is no transaction, as for an ACK. */
static int transmit(const struct dialog_request *request, struct sip_request **pending)
{
    const struct dialog *dialog = request->dialog;
    const struct dialog_path *path = &dialog->current;
    struct pl hop_text;
    struct uri hop;

    pl_set_str(&hop_text, path->hop ? path->hop : path->target);
    if (uri_decode(&hop, &hop_text))
        return EBADMSG;
    if (dialog->way.secure)
        sip_secure_expect(dialog->way.secure, dialog->way.tls_name);
    return sip_requestf(pending, dialog->way.sip, pending != NULL, request->method, path->target,
                        &hop, NULL, NULL, pending ? on_response : NULL, (void *)request,
                        "%s%sTo: %s\r\nFrom: %s\r\nCall-ID: %s\r\nCSeq: %u %s\r\n"
                        "User-Agent: " SIP_SOFTWARE "\r\n%s%H",
                        request->credentials, path->routes, path->to, dialog->from, dialog->call_id,
                        request->sequence, request->method, request->headers, sip_body_print,
                        request->sdp);
}

int dialog_send_again(struct dialog_request *request)
{
    struct dialog *dialog = request->dialog;

    if (request->opening)
        start_afresh(dialog);
    request->sequence = ++dialog->sequence;
    replace(&request->credentials,
            sip_login_write(&dialog->login, &dialog->way, request->method, dialog->current.target));
    return transmit(request, &request->pending);
}

static void on_response(int err, const struct sip_msg *response, void *arg)
{
    struct dialog_request *request = arg;
    struct dialog *dialog = request->dialog;
    bool challenged = !err && (response->scode == 401 || response->scode == 407);

    if (challenged && !request->cancelled && str_isset(dialog->way.password) &&
        sip_login_learn(&dialog->login, response)) {
        err = dialog_send_again(request);
        if (!err)
            return;
    }
    if (request->report)
        request->report(err, err ? NULL : response, request->arg);
}

int dialog_send(struct dialog *dialog, struct dialog_request *request, const char *method,
                const char *headers, struct mbuf *sdp, sip_resp_h *report, void *arg)
{
    bool is_plain = text_equal(method, "BYE") || text_equal(method, "PRACK");

    dialog_request_clear(request);
    *request = (struct dialog_request){
        .dialog = dialog,
        .method = method,
        .headers = is_plain ? memory_text(headers)
                            : memory_format("Contact: <%s>\r\n%s", dialog->way.contact, headers),
        .sdp = mem_ref(sdp),
        .opening = !dialog->current.tag,
        .report = report,
        .arg = arg,
    };
    sip_login_begin(&dialog->login);
    return dialog_send_again(request);
}

void dialog_cancel(struct dialog_request *request)
{
    request->cancelled = true;
    sip_request_cancel(request->pending);
}

/* It carries the INVITE's credentials (RFC 3261 13.2.2.4). */
void dialog_acknowledge(const struct dialog_request *invite, const struct sip_msg *response)
{
    char no_headers[] = "";

    transmit(&(struct dialog_request){ .dialog = invite->dialog,
                                       .method = "ACK",
                                       .headers = no_headers,
                                       .credentials = invite->credentials,
                                       .sequence = response->cseq.num },
             NULL);
}

void dialog_request_clear(struct dialog_request *request)
{
    mem_deref(request->pending); /* libre lets the transaction run out, and cancels an INVITE */
    free(request->headers);
    free(request->credentials);
    mem_deref(request->sdp);
    *request = (struct dialog_request){ 0 };
}
