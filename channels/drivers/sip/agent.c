#include "channels/drivers/sip/agent.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "channels/drivers/library_clock.h"
#include "channels/drivers/sip/listener.h"
#include "gateway/base/log.h"
#include "gateway/base/text.h"

#define DEBUG_MODULE "sip" /* libre's header insists on both */
#define DEBUG_LEVEL 0
#include <re/re_dbg.h>

enum { DESCRIPTORS_MAX = 65536 }; /* libre keeps a table, by default of 1024 */

static struct {
    unsigned holders;
    pthread_t thread;
    struct sip_mail *orders;
} agent;

static void on_orders(int flags, void *arg)
{
    struct sip_note order;
    (void)flags, (void)arg;

    while (sip_mail_take(agent.orders, &order)) {
        if (order.recipient)
            order.recipient->obey(order.recipient, &order);
        else
            re_cancel();
    }
}

static void *run(void *arg)
{
    int orders = sip_mail_fd(agent.orders);
    (void)arg;

    int err = re_thread_init();
    if (!err)
        err = fd_setsize((int)MIN(sysconf(_SC_OPEN_MAX), DESCRIPTORS_MAX));
    if (!err)
        err = fd_listen(orders, FD_READ, on_orders, NULL);
    if (!err)
        err = re_main(NULL);
    if (err) { /* out of memory or descriptors; the supervisor starts the process again */
        log_error("SIP loop failed", LOG_TEXT("reason", strerror(err)));
        abort();
    }
    fd_close(orders);
    sip_listeners_close();
    re_thread_close();
    return NULL;
}

static void log_from_libre(int level, const char *text, size_t len, void *arg)
{
    char line[SIP_DETAIL_SIZE];
    (void)level;
    (void)arg;

    TEXT_FORMAT(line, "%.*s", (int)len, text);
    line[strcspn(line, "\n")] = '\0';
    log_debug("libre", LOG_TEXT("says", line));
}

static void start_libre(void)
{
    library_clock_link();
    libre_init();
    dbg_init(DBG_WARNING, DBG_NONE);
    dbg_handler_set(log_from_libre, NULL);
}

/* Signals stay with the main thread. */
static int start_thread(void)
{
    sigset_t all, before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int err = pthread_create(&agent.thread, NULL, run, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return err;
}

int sip_agent_hold(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    if (agent.holders == 0) {
        pthread_once(&once, start_libre);
        agent.orders = sip_mail_new();
        int err = agent.orders ? start_thread() : errno;
        if (err) {
            sip_mail_free(agent.orders);
            return err;
        }
    }
    agent.holders++;
    return 0;
}

void sip_agent_release(void)
{
    if (--agent.holders > 0)
        return;
    sip_agent_post(&(struct sip_note){ .kind = NOTE_STOP });
    pthread_join(agent.thread, NULL);
    sip_mail_free(agent.orders);
}

void sip_agent_post(const struct sip_note *order)
{
    sip_mail_post(agent.orders, order);
}
