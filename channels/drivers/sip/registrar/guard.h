/* guard.h - lets a REGISTER or an INVITE in once it has proved a line's password. Signalling
 * thread only.
 *
 * An unknown user takes the same steps and gets the same answer as a wrong password. */
#pragma once
#include "channels/drivers/sip/mail.h"
#include "channels/drivers/sip/registrar/nonce.h"
#include "channels/drivers/sip/registrar/request.h"
#include "channels/drivers/sip/way.h"
#include "gateway/base/login_brake.h"

/* A request that waits for its answer. Its transaction absorbs the repeats meanwhile. */
struct sip_visit {
    struct sip_guard *guard;
    const struct sip_msg *request;
    struct sip_way way;
    struct sip_account account; /* once it is admitted */

    /* The rest is private. */
    struct le le;
    struct sip_strans *transaction; /* NULL once it is cancelled */
    struct sip_proof proof;
    struct tmr delay;
};

struct sip_guard { /* the owner sets the first part; the rest starts as zeros */
    struct sip_mail *reports;
    /* The owner ends the visit, now or later. */
    void (*admitted)(struct sip_visit *visit);
    void (*refused)(struct sip_guard *guard, const struct sip_msg *request, enum call_refusal why);

    struct list visits;
    struct login_brake brake;
    struct sip_nonces nonces;
};

void sip_guard_init(struct sip_guard *guard);
void sip_guard_check(struct sip_guard *guard, const struct sip_way *way,
                     const struct sip_msg *request);
bool sip_guard_is_idle(const struct sip_guard *guard);
/* Turns away all that wait. No ticket may be answered after this. */
void sip_guard_close(struct sip_guard *guard);

/* Each of these frees the visit. headers are whole lines. */
void sip_visit_answer(struct sip_visit *visit, uint16_t code, const char *reason,
                      const char *headers);
void sip_visit_postpone(struct sip_visit *visit);
/* Leaves the answer to another transaction. Release the request with mem_deref. */
struct sip_msg *sip_visit_hand_over(struct sip_visit *visit);
