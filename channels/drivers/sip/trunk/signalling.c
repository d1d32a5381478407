#include "channels/drivers/sip/trunk/signalling.h"

#include <stdlib.h>

#include "channels/drivers/sip/leg.h"
#include "channels/drivers/sip/response.h"
#include "channels/drivers/sip/trunk/peer.h"
#include "gateway/base/clock.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"

enum { LEAVE_WITHIN_MS = 1000, LEAVE_POLL_MS = 10 };

struct signalling {
    struct sip_recipient recipient;
    struct sip_legs legs;
    struct sip_profile profile;
    struct sip_peer *peer; /* NULL when the trunk has no profile */
    char down[SIP_DETAIL_SIZE];

    /* While the peer is being left. */
    struct tmr leave_timer;
    int64_t leave_by_ms;
    struct sip_profile *next;
    bool stopping;
};

static void report(struct signalling *trunk, const char *down)
{
    struct sip_note note = { .kind = NOTE_STATUS };

    if (text_equal(down, trunk->down))
        return;
    TEXT_COPY(trunk->down, down);
    TEXT_COPY(note.detail, down);
    sip_mail_post(trunk->legs.reports, &note);
}

static void on_checked(void *arg, const char *down)
{
    struct signalling *trunk = arg;

    report(trunk, down);
    if (*down)
        sip_legs_give_up(&trunk->legs);
    else
        sip_legs_redial(&trunk->legs, sip_peer_way(trunk->peer), sip_peer_hop(trunk->peer));
}

static void on_invited(void *arg, const struct sip_msg *invite)
{
    struct signalling *trunk = arg;
    struct sip_parties parties;

    sip_parties_read(invite, trunk->profile.contact_user, &parties);
    sip_legs_invited(&trunk->legs, sip_peer_way(trunk->peer), invite, &parties);
}

static void on_turned_down(void *arg, const struct sip_msg *invite, enum call_refusal why)
{
    struct signalling *trunk = arg;
    struct sip_parties parties;

    sip_parties_read(invite, trunk->profile.contact_user, &parties);
    sip_legs_refused(&trunk->legs, &parties, why);
}

static const char *current_hop(const struct signalling *trunk)
{
    return trunk->peer ? sip_peer_hop(trunk->peer) : NULL;
}

/* A call from before a change of server says nothing about the present one. */
static void on_lost(struct sip_legs *legs, const char *hop, int err)
{
    struct signalling *trunk = CONTAINER_OF(legs, struct signalling, legs);

    if (current_hop(trunk) && text_equal(hop, current_hop(trunk)))
        sip_peer_lost(trunk->peer, err);
}

static bool on_refused(struct sip_legs *legs, const struct sip_msg *response, bool final)
{
    struct signalling *trunk = CONTAINER_OF(legs, struct signalling, legs);
    char detail[SIP_DETAIL_SIZE];

    if (!current_hop(trunk))
        return false;
    if (!final && sip_peer_doubt(trunk->peer, response))
        return true;
    if (sip_response_cause(response, detail, sizeof detail) == CALL_PORT_DOWN)
        sip_peer_refused(trunk->peer, response);
    return false;
}

static void dial(struct signalling *trunk, const struct sip_note *order)
{
    struct sip_addressing addressing;

    if (!current_hop(trunk)) {
        sip_legs_decline(&trunk->legs, order, CALL_PORT_DOWN, "trunk down");
        return;
    }
    sip_parties_write(&order->parties, trunk->profile.settings, trunk->profile.domain, &addressing);
    sip_legs_dial(&trunk->legs, order, sip_peer_way(trunk->peer), current_hop(trunk), &addressing);
}

static void adopt_next(struct signalling *trunk)
{
    trunk->profile = *trunk->next;
    trunk->legs.settings = trunk->profile.calls;
    free(trunk->next);
    trunk->next = NULL;
}

/* The old registration is withdrawn first, or that could undo the new one. */
static void go_on_once_left(void *arg)
{
    static const struct sip_peer_handler handler = { on_checked, on_invited, on_turned_down };
    struct signalling *trunk = arg;

    if (trunk->peer && sip_peer_busy(trunk->peer) && clock_steady_ms() < trunk->leave_by_ms) {
        tmr_start(&trunk->leave_timer, LEAVE_POLL_MS, go_on_once_left, trunk);
        return;
    }
    tmr_cancel(&trunk->leave_timer);
    sip_peer_free(trunk->peer);
    trunk->peer = NULL;
    if (trunk->stopping) {
        sip_mail_post(trunk->legs.reports, &(struct sip_note){ .kind = NOTE_STOPPED });
        free(trunk->next);
        free(trunk);
    } else if (trunk->next) {
        adopt_next(trunk);
        trunk->peer = sip_peer_new(&trunk->profile, &handler, trunk);
    }
}

static void leave(struct signalling *trunk)
{
    sip_legs_give_up(&trunk->legs);
    if (trunk->peer)
        sip_peer_leave(trunk->peer);
    trunk->leave_by_ms = clock_steady_ms() + LEAVE_WITHIN_MS;
    go_on_once_left(trunk);
}

static void change(struct signalling *trunk, struct sip_profile *profile)
{
    free(trunk->next);
    trunk->next = profile;
    if (profile && trunk->peer && !tmr_isrunning(&trunk->leave_timer) &&
        sip_profile_same_account(&trunk->profile, profile)) {
        adopt_next(trunk);
        return;
    }
    report(trunk, "starting");
    leave(trunk);
}

static void obey(struct sip_recipient *recipient, const struct sip_note *order)
{
    struct signalling *trunk = CONTAINER_OF(recipient, struct signalling, recipient);

    if (order->kind == NOTE_OWN) {
        change(trunk, order->data);
    } else if (order->kind == NOTE_DIAL) {
        dial(trunk, order);
    } else if (order->kind == NOTE_STOP) {
        trunk->stopping = true;
        sip_legs_clear(&trunk->legs);
        leave(trunk);
    } else {
        sip_legs_obey(&trunk->legs, order);
    }
}

struct sip_recipient *trunk_signalling_new(const char *name, struct sip_mail *reports)
{
    struct signalling *trunk = MEMORY_NEW(struct signalling);

    trunk->recipient.obey = obey;
    trunk->legs = (struct sip_legs){
        .name = name, .reports = reports, .lost = on_lost, .refused = on_refused
    };
    TEXT_COPY(trunk->down, "starting");
    return &trunk->recipient;
}
