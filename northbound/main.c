/* smcgw-north - the side that applications talk to. Its parts share one loop and the runners. */
#include <malloc.h>
#include <stdlib.h>

#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/numbering/numbering_check.h"
#include "gateway/process/finding.h"
#include "gateway/process/process.h"
#include "gateway/runtime/heartbeat.h"
#include "northbound/http/rest.h"
#include "northbound/mail/mail.h"
#include "northbound/mail/smtp.h"
#include "northbound/modem/examine.h"
#include "northbound/modem/modem.h"
#include "northbound/provider/providers.h"
#include "northbound/smpp/smpp.h"
#include "northbound/webhook/webhook.h"

enum { QUERY_THREADS = 4, BATCH_THREADS = 2 };

static const struct north_part *const parts[] = {
    &rest_part, &smpp_part, &modem_part, &provider_part, &mail_part, &webhook_part,
};
enum { PART_COUNT = COUNT_OF(parts) };

struct program {
    struct north north;
    struct heartbeat *heartbeat;
    void *parts[PART_COUNT];
    size_t draining;
};

static void on_drained(void *arg)
{
    struct program *program = arg;
    if (--program->draining == 0)
        process_quit();
}

static void stop(void *arg)
{
    struct program *program = arg;
    program->draining = 1; /* our own, since a part may be drained at once */
    for (size_t i = 0; i < PART_COUNT; i++)
        if (program->parts[i] && parts[i]->drain) {
            program->draining++;
            parts[i]->drain(program->parts[i], on_drained, program);
        }
    on_drained(program);
}

static bool start_parts(struct program *program)
{
    struct fault fault;
    for (size_t i = 0; i < PART_COUNT; i++)
        if (parts[i]->start(&program->north, &program->parts[i], &fault) != SMC_OK) {
            log_error("cannot start", LOG_TEXT("cause", fault.detail));
            return false;
        }
    return true;
}

static void finish(struct program *program)
{
    struct north *north = &program->north;
    north->closing = true;
    runner_free(north->logins);
    runner_free(north->queries);
    runner_free(north->batches);
    runner_free(north->accepts);
    watcher_free(north->watcher);
    heartbeat_free(program->heartbeat);
    for (size_t i = PART_COUNT; i-- > 0;)
        if (program->parts[i])
            parts[i]->free(program->parts[i]);
    process_finish();
}

/* A large request is parsed on one thread and answered on another. With a heap for each thread,
 * every one of them would grow to its size and stay there. */
static void share_one_heap(void)
{
    enum { LARGE_BYTES = 1 << 20 };
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, LARGE_BYTES);
    mallopt(M_TRIM_THRESHOLD, 4 * LARGE_BYTES);
}

int main(int argc, char **argv)
{
    share_one_heap();
    struct event_base *base = process_start("north", argc, argv, numbering_check);
    if (finding_wanted()) {
        smtp_examine(process_config());
        modem_examine(process_config());
        webhook_examine(process_config());
        process_finish();
        return finding_exit_code();
    }
    struct program program = { .north = { .base = base,
                                          .accepts = runner_new_shared(base),
                                          .logins = runner_new_shared(base),
                                          .queries = runner_new_pool(base, QUERY_THREADS),
                                          .batches = runner_new_pool(base, BATCH_THREADS),
                                          .watcher = watcher_new(base) } };
    program.heartbeat = heartbeat_new(base, program.north.logins, "north", NULL, NULL);
    bool started = start_parts(&program);
    if (started) {
        process_ready();
        process_run(stop, &program);
    }
    finish(&program);
    return started ? EXIT_SUCCESS : EXIT_FAILURE;
}
