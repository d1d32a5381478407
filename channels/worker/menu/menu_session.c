#include "channels/worker/menu/menu_session.h"

#include <stdlib.h>

#include "channels/worker/menu/question.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/locale/catalogue.h"
#include "gateway/model/subscription.h"
#include "gateway/process/metrics.h"
#include "gateway/process/process.h"
#include "gateway/service/subscriber/on_demand.h"
#include "gateway/store/menus.h"

enum { PAGE_SERVICES = 8 }; /* with "more", one key each */

enum menu_session_state { LISTING, VISITING, LEAVING };

struct menu_session {
    struct session *session; /* NULL once the call is over */
    struct event *deadline;
    enum menu_session_state state;
    size_t at;          /* the step */
    const char *result; /* for the metrics; NULL while the caller may still give up */

    /* While the job is out, what follows is the runner's. */
    struct job job;
    bool job_out;
    void (*then)(struct menu_session *visit);
    uint32_t listed_after;
    struct {
        uint32_t code;
        char title[4 * SUBSCRIPTION_TITLE_MAX + 1];
    } page[PAGE_SERVICES + 1]; /* one service more than is shown, if another page follows */
    size_t page_count;
    struct visit visit;
};

static void free_when_unused(struct menu_session *visit)
{
    if (visit->session || visit->job_out)
        return;
    metrics_count(METRIC_MENU_VISITS, visit->result ? visit->result : "abandoned", NULL);
    event_free(visit->deadline);
    json_decref(visit->visit.answers);
    menu_free(visit->visit.menu);
    free(visit);
}

static void leave(struct menu_session *visit, const char *text)
{
    const struct link_prompt notice = { .notice = LINK_NOTICE_TIMED, .text = text };
    visit->state = LEAVING;
    if (link_prompt(visit->session->link, &notice, NULL) != SMC_OK)
        link_prompt(visit->session->link, NULL, NULL);
}

static void refuse(struct menu_session *visit, const char *cause)
{
    log_info("refused an on-demand service", LOG_TEXT("cause", cause));
    visit->result = "refused";
    leave(visit, catalogue_ydt_notice(&process_config()->ydt, PHRASE_YDT_REFUSED));
}

static void turn_away(struct menu_session *visit)
{
    visit->result = "no_service";
    leave(visit, catalogue_ydt_notice(&process_config()->ydt, PHRASE_YDT_NO_SERVICE));
}

static void ask(struct menu_session *visit, const struct link_prompt *prompt)
{
    struct fault fault;
    if (link_prompt(visit->session->link, prompt, &fault) != SMC_OK)
        refuse(visit, fault.detail);
}

static void on_deadline(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct menu_session *visit = arg;
    call_hold(visit->session->call, false);
    refuse(visit, "the database did not answer in time");
}

static void on_done(struct job *job)
{
    struct menu_session *visit = CONTAINER_OF(job, struct menu_session, job);
    visit->job_out = false;
    event_del(visit->deadline);
    if (visit->session && visit->state != LEAVING) {
        call_hold(visit->session->call, false);
        if (job->fault.code == SMC_ERR_NOT_FOUND)
            turn_away(visit);
        else if (job->fault.code)
            refuse(visit, job->fault.detail);
        else
            visit->then(visit);
    }
    free_when_unused(visit);
}

static void consult(struct menu_session *visit, struct job job,
                    void (*then)(struct menu_session *visit))
{
    visit->job = job;
    visit->job.done = on_done;
    visit->job_out = true;
    visit->then = then;
    call_hold(visit->session->call, true);
    timer_start(visit->deadline, process_config()->centre.store_within.ms);
    runner_post(visit->session->worker->runner, &visit->job);
}

static size_t skip_contents(const struct menu *menu, size_t at)
{
    while (at < menu->step_count && menu->steps[at].kind == STEP_CONTENT)
        at = menu->steps[at].next;
    return at;
}

static void show_step(struct menu_session *visit)
{
    const struct menu *menu = visit->visit.menu;
    const char *options[MENU_OPTIONS_MAX];
    visit->at = skip_contents(menu, visit->at);
    if (visit->at == menu->step_count) {
        link_prompt(visit->session->link, NULL, NULL);
        return;
    }
    struct link_prompt prompt = question_prompt(&menu->steps[visit->at], options);
    ask(visit, &prompt);
}

static enum smc_err conclude(struct service *service, struct job *job, struct fault *fault)
{
    return on_demand_conclude(service, &CONTAINER_OF(job, struct menu_session, job)->visit, fault);
}

static void acknowledge(struct menu_session *visit)
{
    visit->result = "completed";
    if (skip_contents(visit->visit.menu, visit->at) == visit->visit.menu->step_count)
        leave(visit, catalogue_ydt_notice(&process_config()->ydt, PHRASE_YDT_ACCEPTED));
    else
        show_step(visit);
}

/* The answers are stored before any closing notice, which thereby acknowledges them. */
static void go_on(struct menu_session *visit)
{
    if (menu_runs_out(visit->visit.menu, visit->at, &visit->visit.contents))
        consult(visit, (struct job){ .run = conclude, .alone = true }, acknowledge);
    else
        show_step(visit);
}

static enum smc_err open_menu(struct service *service, struct job *job, struct fault *fault)
{
    return on_demand_open(service, &CONTAINER_OF(job, struct menu_session, job)->visit, fault);
}

static void visit_service(struct menu_session *visit, uint32_t code)
{
    visit->state = VISITING;
    visit->visit.code = code;
    consult(visit, (struct job){ .run = open_menu }, go_on);
}

static void on_step_reply(struct menu_session *visit, const struct link_reply *reply)
{
    const struct menu_step *step = &visit->visit.menu->steps[visit->at];
    if (step->kind == STEP_NOTICE) {
        visit->at = step->next;
        show_step(visit);
        return;
    }
    json_t *answer = question_answer(step, reply, &visit->at);
    if (!answer) {
        refuse(visit, reply->problem ? reply->problem : "the input breaks the question's rules");
        return;
    }
    json_object_set_new(visit->visit.answers, step->id, answer);
    go_on(visit);
}

static enum smc_err read_page(struct service *service, struct job *job, struct fault *fault)
{
    struct menu_session *visit = CONTAINER_OF(job, struct menu_session, job);
    struct sql_rows rows =
        store_list_offered_menus(service->store, visit->listed_after, PAGE_SERVICES + 1);
    visit->page_count = 0;
    for (struct menu_entry menu; store_next_menu(&rows, &menu); visit->page_count++) {
        visit->page[visit->page_count].code = menu.code;
        TEXT_COPY(visit->page[visit->page_count].title, menu.title);
    }
    if (!visit->page_count)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "no service is listed");
    return SMC_OK;
}

static void show_page(struct menu_session *visit)
{
    const struct config_ydt *settings = &process_config()->ydt;
    const char *options[PAGE_SERVICES + 1] = { [PAGE_SERVICES] = catalogue_ydt_notice(
                                                   settings, PHRASE_YDT_MORE) };
    for (size_t i = 0; i < PAGE_SERVICES; i++)
        options[i] = visit->page[i].title;
    ask(visit, &(struct link_prompt){ .kind = LINK_PROMPT_MENU,
                                      .text = catalogue_ydt_notice(settings, PHRASE_YDT_SERVICES),
                                      .options = options,
                                      .option_count = visit->page_count });
}

static void list_services(struct menu_session *visit, uint32_t after)
{
    visit->listed_after = after;
    consult(visit, (struct job){ .run = read_page }, show_page);
}

static void on_page_reply(struct menu_session *visit, const struct link_reply *reply)
{
    size_t choice = reply->chosen[0];
    if (reply->problem)
        refuse(visit, reply->problem);
    else if (choice > PAGE_SERVICES)
        list_services(visit, visit->page[PAGE_SERVICES - 1].code);
    else
        visit_service(visit, visit->page[choice - 1].code);
}

struct menu_session *menu_session_start(struct session *session, const struct caller *caller,
                                        uint32_t code)
{
    struct menu_session *visit = MEMORY_NEW(struct menu_session);
    visit->session = session;
    visit->deadline = memory_checked(evtimer_new(session->worker->base, on_deadline, visit));
    visit->visit = (struct visit){ .caller = submit_submission(caller), .answers = json_object() };
    if (code == LINK_SERVICE_MENU)
        list_services(visit, 0);
    else
        visit_service(visit, code);
    return visit;
}

void menu_session_reply(struct menu_session *visit, const struct link_reply *reply)
{
    if (visit->state == LISTING)
        on_page_reply(visit, reply);
    else if (visit->state == VISITING)
        on_step_reply(visit, reply);
    else
        link_prompt(visit->session->link, NULL, NULL);
}

void menu_session_end(struct menu_session *visit)
{
    visit->session = NULL;
    event_del(visit->deadline);
    free_when_unused(visit);
}
