#include "channels/worker/call/session.h"

#include <stdlib.h>
#include <string.h>

#include "channels/worker/call/tuning.h"
#include "channels/worker/record/packets.h"
#include "gateway/base/clock.h"
#include "gateway/process/metrics.h"

/* Half of the four seconds that a telephone waits for our next frame. */
enum { PAUSE_BLOCKS_MAX = LINK_MS(2000) / DRIVER_BLOCK_SAMPLES };

void session_init(struct session *session, struct worker *worker,
                  void (*ended)(struct session *, enum call_cause, const char *))
{
    *session = (struct session){ .worker = worker, .ended = ended, .started_ms = clock_wall_ms() };
    worker->sessions++;
}

bool session_open_link(struct session *session, const char *protocol, struct link_setup setup,
                       const struct line_tuning *tuning)
{
    session->tuned = tuning_apply(setup.config, tuning);
    if (session->tuned)
        setup.config = session->tuned;
    setup.plain_receiver = !setup.config->centre.combine;
    session->link = link_new(protocol, &setup);
    return session->link != NULL;
}

void session_pause(struct session *session, enum session_pause pause)
{
    session->pause = session->pause_ran_out ? session->pause : pause;
    session->paused_blocks = 0;
    call_hold(session->call, pause != PAUSE_NONE);
}

void session_clear(struct session *session)
{
    if (session->link)
        link_free(session->link);
    free(session->tuned);
    if (session->tape)
        tape_finish(session->tape);
    json_decref(trace_take(&session->trace));
    session->worker->sessions--;
}

void session_on_frame(void *session, const struct link_frame *frame)
{
    trace_add(&((struct session *)session)->trace, frame);
}

void session_on_answered(struct call *call)
{
    struct session *session = call->user;
    session->answered = true;
    call->keyless = true; /* in every protocol, only the telephone presses keys */
}

void session_on_audio(struct call *call, const int16_t *in, int16_t *out)
{
    struct session *session = call->user;
    if (session->pause == PAUSE_LINK) {
        memset(out, 0, DRIVER_BLOCK_SAMPLES * sizeof *out);
        session->pause_ran_out = ++session->paused_blocks >= PAUSE_BLOCKS_MAX;
    } else {
        session->link_end = link_step(session->link, in, out, DRIVER_BLOCK_SAMPLES);
    }
    session->blocks++;
    trace_add_audio(&session->trace, in, DRIVER_BLOCK_SAMPLES);
    if (session->tape)
        tape_add(session->tape, in, out, DRIVER_BLOCK_SAMPLES);
    if (session->link_end != LINK_RUNNING || session->pause_ran_out)
        call_hang_up(call, CALL_NORMAL);
}

void session_on_lost(struct call *call)
{
    link_mark_lost(((struct session *)call->user)->link);
}

void session_on_key(struct call *call, char key)
{
    struct session *session = call->user;
    if (session && session->answered)
        link_key(session->link, key);
}

static void measure(const struct session *session, struct call *call)
{
    const struct call_quality quality = call_quality(call);
    const char *port = call->port->name;

    packets_measure(&quality, port);
    metrics_observe(METRIC_CALL_SECONDS, port, session->blocks * DRIVER_BLOCK_SAMPLES / 8000.0);
    if (session->trace.level_dbm0 != 0) {
        metrics_observe(METRIC_SNR_DB, port, session->trace.snr_db);
        metrics_observe(METRIC_LOSS_DB, port, -session->trace.level_dbm0);
    }
}

void session_on_ended(struct call *call, enum call_cause cause, const char *detail)
{
    struct session *session = call->user;
    if (!session)
        return;
    struct worker *worker = session->worker;
    if (session->answered) {
        link_hang_up(session->link);
        measure(session, call);
    }
    session->ended(session, cause, detail);
    agent_wake(worker->agent);
}
