#include "channels/drivers/sip/registrar/bindings.h"

#include <stdlib.h>

#include "channels/drivers/sip/registrar/ticket.h"
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { BUCKETS = 1024, TELL_AGAIN_MS = 2000, TOKEN_SIZE = 33 };

struct binding {
    struct le le;
    struct sip_bindings *bindings;
    struct registration registration;
    enum sip_transp transport;
    struct sa address, local;
    int64_t ends_ms;
    bool answers_probes; /* otherwise its silence says nothing */
    struct sip_request *probe;
    struct tmr next_probe, end, tell_again;
};

static bool is_for_line(struct le *le, void *line)
{
    return text_equal(((struct binding *)le->data)->registration.line, line);
}

static struct binding *find(const struct sip_bindings *bindings, const char *line)
{
    return list_ledata(
        hash_lookup(bindings->by_line, hash_joaat_str(line), is_for_line, (void *)line));
}

static void binding_free(struct binding *binding)
{
    hash_unlink(&binding->le);
    tmr_cancel(&binding->next_probe);
    tmr_cancel(&binding->end);
    tmr_cancel(&binding->tell_again);
    mem_deref(binding->probe);
    free(binding);
}

static struct registration as_it_stands(const struct binding *binding)
{
    struct registration registration = binding->registration;

    registration.left_ms = MAX(binding->ends_ms - clock_steady_ms(), 0);
    return registration;
}

static void tell(void *binding);

/* An end that was not stored needs no second try: the stored time runs out too. */
static void on_told(void *bindings, const struct login_request *update)
{
    struct binding *binding = find(bindings, update->registration.line);

    if (binding && update->result == LOGIN_FAILED)
        tmr_start(&binding->tell_again, TELL_AGAIN_MS, tell, binding);
}

static void post_update(struct sip_bindings *bindings, struct registration registration)
{
    const struct login_request update = { .kind = LOGIN_UPDATE, .registration = registration };

    sip_ticket_post(bindings->reports, &update, on_told, bindings);
}

static void tell(void *binding)
{
    post_update(((struct binding *)binding)->bindings, as_it_stands(binding));
}

static void log_state(const struct registration *registration)
{
    log_info("SIP device", LOG_TEXT("line", registration->line),
             LOG_TEXT("state", registration_state_names[registration->state]),
             LOG_TEXT("address", registration->address),
             LOG_TEXT("transport", registration->transport));
}

static void change_state(struct binding *binding, enum registration_state state)
{
    if (binding->registration.state == state)
        return;
    binding->registration.state = state;
    log_state(&binding->registration);
    tell(binding);
}

static void on_end(void *binding)
{
    change_state(binding, REGISTRATION_ABSENT);
    binding_free(binding);
}

static bool find_target(const struct binding *binding, struct sip_target *out)
{
    out->contact = binding->registration.contact;
    sip_hop_format(out->hop, &binding->address, binding->transport);
    return sip_sockets_way(binding->bindings->sockets, binding->transport, &binding->local,
                           &out->way);
}

static void send_probe(void *arg);

static void probe_after(struct binding *binding, int64_t wait_ms)
{
    tmr_start(&binding->next_probe, (uint64_t)wait_ms, send_probe, binding);
}

static bool read_contact(const struct binding *binding, struct uri *contact)
{
    struct pl text;

    pl_set_str(&text, binding->registration.contact);
    return uri_decode(contact, &text) == 0;
}

/* Once its TCP connection has closed, a device that is not behind NAT can still be reached at the
 * port in its Contact. The host stays the one that the REGISTER came from. */
static bool turn_to_listening_port(struct binding *binding)
{
    struct uri contact;
    struct sa listening;

    if (binding->transport != SIP_TRANSP_TCP || !read_contact(binding, &contact) ||
        sa_set(&listening, &contact.host, sip_transp_port(SIP_TRANSP_TCP, contact.port)) ||
        !sa_cmp(&listening, &binding->address, SA_ADDR) ||
        sa_cmp(&listening, &binding->address, SA_ALL))
        return false;
    binding->address = listening;
    return true;
}

static void fall_silent(struct binding *binding)
{
    change_state(binding, REGISTRATION_UNREACHABLE);
    mem_deref(binding->probe); /* libre clears the pointer */
    probe_after(binding, turn_to_listening_port(binding) ? 0 : binding->bindings->keep_alive_ms);
}

/* Any answer shows that the device is there. */
static void on_probed(int err, const struct sip_msg *response, void *arg)
{
    struct binding *binding = arg;

    if (!err && response->scode < 200)
        return;
    if (!err) {
        binding->answers_probes = true;
        change_state(binding, REGISTRATION_REGISTERED);
    }
    if (err && (err != ETIMEDOUT || binding->answers_probes))
        fall_silent(binding);
    else
        probe_after(binding, binding->bindings->keep_alive_ms);
}

static void send_probe(void *arg)
{
    struct binding *binding = arg;
    struct sip_target target;
    char call_id[TOKEN_SIZE], tag[TOKEN_SIZE];
    struct pl hop_text;
    struct uri hop;

    if (!find_target(binding, &target)) {
        fall_silent(binding);
        return;
    }
    rand_str(call_id, sizeof call_id);
    rand_str(tag, sizeof tag);
    pl_set_str(&hop_text, target.hop);
    uri_decode(&hop, &hop_text);
    if (sip_requestf(&binding->probe, target.way.sip, true, "OPTIONS", target.contact, &hop, NULL,
                     NULL, on_probed, binding,
                     "To: <%s>\r\nFrom: <%s>;tag=%s\r\nCall-ID: %s\r\nCSeq: 1 OPTIONS\r\n"
                     "User-Agent: " SIP_SOFTWARE "\r\n" SIP_NO_BODY,
                     target.contact, target.way.contact, tag, call_id))
        fall_silent(binding);
}

static struct binding *put(struct sip_bindings *bindings, const struct registration *registration)
{
    struct binding *old = find(bindings, registration->line);
    struct binding *binding = MEMORY_NEW(struct binding);

    binding->bindings = bindings;
    binding->registration = *registration;
    binding->transport = sip_transport_of(registration->transport);
    sip_address_read(registration->address, &binding->address);
    sip_address_read(registration->local_address, &binding->local);
    binding->ends_ms = clock_steady_ms() + registration->left_ms;
    tmr_start(&binding->end, (uint64_t)registration->left_ms, on_end, binding);
    hash_append(bindings->by_line, hash_joaat_str(registration->line), &binding->le, binding);

    bool same = old && registration_is_same(&old->registration, registration);
    binding->answers_probes = same && old->answers_probes;
    if (!same)
        log_state(registration);
    if (old)
        binding_free(old);
    return binding;
}

/* Its NAT has been left alone for a while. The probes are spread, as there may be thousands. */
void sip_bindings_restore(struct sip_bindings *bindings, const struct registration *registration)
{
    probe_after(put(bindings, registration), rand_u32() % (bindings->keep_alive_ms / 5));
}

static void withdraw(struct sip_bindings *bindings, const struct registration *registration)
{
    struct binding *binding = find(bindings, registration->line);

    if (!binding || (*registration->contact &&
                     !text_equal(registration->contact, binding->registration.contact)))
        return;
    binding->registration.state = REGISTRATION_ABSENT;
    log_state(&binding->registration);
    binding_free(binding);
}

/* News of the old binding may have reached the host after this did, and must not be its last. */
void sip_bindings_apply(struct sip_bindings *bindings, const struct registration *registration)
{
    const struct binding *old = find(bindings, registration->line);
    bool undisturbed = old && old->registration.state == REGISTRATION_REGISTERED;

    if (registration->state == REGISTRATION_ABSENT) {
        withdraw(bindings, registration);
        return;
    }
    struct binding *binding = put(bindings, registration);
    probe_after(binding, bindings->keep_alive_ms);
    if (!undisturbed)
        tell(binding);
}

bool sip_bindings_find(const struct sip_bindings *bindings, const char *line,
                       struct registration *out)
{
    const struct binding *binding = find(bindings, line);

    if (binding)
        *out = as_it_stands(binding);
    return binding != NULL;
}

static bool is_sender(struct le *le, void *arg)
{
    const struct binding *binding = le->data;
    const struct sip_msg *request = arg;
    const struct sip_hdr *header = sip_msg_hdr(request, SIP_HDR_CONTACT);
    struct sip_addr given;
    struct uri registered;

    return sa_cmp(&binding->address, &request->src, SA_ALL) && header &&
           !sip_addr_decode(&given, &header->val) && read_contact(binding, &registered) &&
           !pl_cmp(&given.uri.user, &registered.user);
}

bool sip_bindings_know(const struct sip_bindings *bindings, const struct sip_msg *request)
{
    return hash_apply(bindings->by_line, is_sender, (void *)request) != NULL;
}

bool sip_bindings_target(struct sip_bindings *bindings, const char *line, struct sip_target *out)
{
    struct binding *binding = find(bindings, line);
    struct registration absent = { .state = REGISTRATION_ABSENT };

    if (!binding) {
        TEXT_COPY(absent.line, line);
        post_update(bindings, absent);
    } else if (binding->registration.state != REGISTRATION_REGISTERED) {
        tell(binding);
    } else if (!find_target(binding, out)) {
        fall_silent(binding);
    } else {
        return true;
    }
    return false;
}

static bool silence_if_at_hop(struct le *le, void *hop)
{
    struct binding *binding = le->data;
    char its_hop[SIP_HOST_SIZE];

    sip_hop_format(its_hop, &binding->address, binding->transport);
    if (text_equal(its_hop, hop))
        fall_silent(binding);
    return false;
}

void sip_bindings_lost(struct sip_bindings *bindings, const char *hop)
{
    hash_apply(bindings->by_line, silence_if_at_hop, (void *)hop);
}

void sip_bindings_init(struct sip_bindings *bindings)
{
    hash_alloc(&bindings->by_line, BUCKETS);
    memory_checked(bindings->by_line);
}

static bool free_each(struct le *le, void *arg)
{
    (void)arg;
    binding_free(le->data);
    return false;
}

void sip_bindings_close(struct sip_bindings *bindings)
{
    hash_apply(bindings->by_line, free_each, NULL);
    bindings->by_line = mem_deref(bindings->by_line);
}
