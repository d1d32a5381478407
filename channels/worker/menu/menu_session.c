#include "channels/worker/menu/menu_session.h"

#include <stdlib.h>

#include "channels/worker/menu/question.h"
#include "gateway/base/log.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/timer.h"
#include "gateway/process/process.h"
#include "gateway/service/subscriber/on_demand.h"
#include "gateway/store/menus.h"

enum { PAGE_SERVICES = 8 }; /* with "more", one key each */

enum guide_state { LISTING, VISITING, LEAVING };

struct guide {
    struct session *session; /* NULL once the call is over */
    struct event *deadline;
    enum guide_state state;
    size_t at; /* the step */

    /* While the job is out, what follows is the runner's. */
    struct job job;
    bool job_out;
    void (*then)(struct guide *guide);
    uint32_t listed_after;
    json_t *page; /* one service more than is shown, if another page follows */
    struct visit visit;
};

static void free_when_unused(struct guide *guide)
{
    if (guide->session || guide->job_out)
        return;
    event_free(guide->deadline);
    json_decref(guide->page);
    json_decref(guide->visit.answers);
    menu_free(guide->visit.menu);
    free(guide);
}

static void leave(struct guide *guide, const char *text)
{
    const struct link_prompt notice = { .notice = LINK_NOTICE_TIMED, .text = text };
    guide->state = LEAVING;
    if (link_prompt(guide->session->link, &notice, NULL) != SMC_OK)
        link_prompt(guide->session->link, NULL, NULL);
}

static void refuse(struct guide *guide, const char *cause)
{
    log_info("refused an on-demand service", LOG_TEXT("cause", cause));
    leave(guide, process_config()->ydt.refused_text);
}

static void ask(struct guide *guide, const struct link_prompt *prompt)
{
    struct fault fault;
    if (link_prompt(guide->session->link, prompt, &fault) != SMC_OK)
        refuse(guide, fault.detail);
}

static void on_deadline(evutil_socket_t fd, short what, void *arg)
{
    (void)fd, (void)what;
    struct guide *guide = arg;
    call_hold(guide->session->call, false);
    refuse(guide, "the database did not answer in time");
}

static void on_done(struct job *job)
{
    struct guide *guide = CONTAINER_OF(job, struct guide, job);
    guide->job_out = false;
    event_del(guide->deadline);
    if (guide->session && guide->state != LEAVING) {
        call_hold(guide->session->call, false);
        if (job->fault.code == SMC_ERR_NOT_FOUND)
            leave(guide, process_config()->ydt.no_service_text);
        else if (job->fault.code)
            refuse(guide, job->fault.detail);
        else
            guide->then(guide);
    }
    free_when_unused(guide);
}

static void consult(struct guide *guide, struct job job, void (*then)(struct guide *guide))
{
    guide->job = job;
    guide->job.done = on_done;
    guide->job_out = true;
    guide->then = then;
    call_hold(guide->session->call, true);
    timer_start(guide->deadline, process_config()->centre.store_within.ms);
    runner_post(guide->session->worker->runner, &guide->job);
}

static size_t skip_contents(const struct menu *menu, size_t at)
{
    while (at < menu->step_count && menu->steps[at].kind == STEP_CONTENT)
        at = menu->steps[at].next;
    return at;
}

static void show_step(struct guide *guide)
{
    const struct menu *menu = guide->visit.menu;
    const char *options[MENU_OPTIONS_MAX];
    guide->at = skip_contents(menu, guide->at);
    if (guide->at == menu->step_count) {
        link_prompt(guide->session->link, NULL, NULL);
        return;
    }
    struct link_prompt prompt = question_prompt(&menu->steps[guide->at], options);
    ask(guide, &prompt);
}

static enum smc_err conclude(struct service *service, struct job *job, struct fault *fault)
{
    return on_demand_conclude(service, &CONTAINER_OF(job, struct guide, job)->visit, fault);
}

static void acknowledge(struct guide *guide)
{
    if (skip_contents(guide->visit.menu, guide->at) == guide->visit.menu->step_count)
        leave(guide, process_config()->ydt.accepted_text);
    else
        show_step(guide);
}

/* The answers are stored before any closing notice, which thereby acknowledges them. */
static void go_on(struct guide *guide)
{
    if (menu_runs_out(guide->visit.menu, guide->at, &guide->visit.contents))
        consult(guide, (struct job){ .run = conclude, .alone = true }, acknowledge);
    else
        show_step(guide);
}

static enum smc_err open_menu(struct service *service, struct job *job, struct fault *fault)
{
    return on_demand_open(service, &CONTAINER_OF(job, struct guide, job)->visit, fault);
}

static void visit_service(struct guide *guide, uint32_t code)
{
    guide->state = VISITING;
    guide->visit.code = code;
    consult(guide, (struct job){ .run = open_menu }, go_on);
}

static void on_step_reply(struct guide *guide, const struct link_reply *reply)
{
    const struct menu_step *step = &guide->visit.menu->steps[guide->at];
    if (step->kind == STEP_NOTICE) {
        guide->at = step->next;
        show_step(guide);
        return;
    }
    json_t *answer = question_answer(step, reply, &guide->at);
    if (!answer) {
        refuse(guide, reply->problem ? reply->problem : "the input breaks the question's rules");
        return;
    }
    json_object_set_new(guide->visit.answers, step->id, answer);
    go_on(guide);
}

static enum smc_err read_page(struct service *service, struct job *job, struct fault *fault)
{
    struct guide *guide = CONTAINER_OF(job, struct guide, job);
    json_decref(guide->page);
    guide->page = store_list_offered_menus(service->store, guide->listed_after, PAGE_SERVICES + 1);
    if (json_array_size(guide->page) == 0)
        return fault_set(fault, SMC_ERR_NOT_FOUND, NULL, "no service is listed");
    return SMC_OK;
}

static const json_t *listed(const struct guide *guide, size_t index, const char *member)
{
    return json_object_get(json_array_get(guide->page, index), member);
}

static void show_page(struct guide *guide)
{
    const struct config_ydt *settings = &process_config()->ydt;
    const char *options[PAGE_SERVICES + 1] = { [PAGE_SERVICES] = settings->more_text };
    for (size_t i = 0; i < PAGE_SERVICES; i++)
        options[i] = json_string_value(listed(guide, i, "title"));
    ask(guide, &(struct link_prompt){ .kind = LINK_PROMPT_MENU,
                                      .text = settings->services_text,
                                      .options = options,
                                      .option_count = json_array_size(guide->page) });
}

static void list_services(struct guide *guide, uint32_t after)
{
    guide->listed_after = after;
    consult(guide, (struct job){ .run = read_page }, show_page);
}

static void on_page_reply(struct guide *guide, const struct link_reply *reply)
{
    size_t choice = reply->chosen[0];
    if (reply->problem)
        refuse(guide, reply->problem);
    else if (choice > PAGE_SERVICES)
        list_services(guide,
                      (uint32_t)json_integer_value(listed(guide, PAGE_SERVICES - 1, "code")));
    else
        visit_service(guide, (uint32_t)json_integer_value(listed(guide, choice - 1, "code")));
}

struct guide *guide_start(struct session *session, const struct caller *caller, uint32_t code)
{
    struct guide *guide = MEMORY_NEW(struct guide);
    guide->session = session;
    guide->deadline = memory_checked(evtimer_new(session->worker->base, on_deadline, guide));
    guide->visit = (struct visit){ .caller = intake_submission(caller), .answers = json_object() };
    if (code == LINK_SERVICE_MENU)
        list_services(guide, 0);
    else
        visit_service(guide, code);
    return guide;
}

void guide_reply(struct guide *guide, const struct link_reply *reply)
{
    if (guide->state == LISTING)
        on_page_reply(guide, reply);
    else if (guide->state == VISITING)
        on_step_reply(guide, reply);
    else
        link_prompt(guide->session->link, NULL, NULL);
}

void guide_end(struct guide *guide)
{
    guide->session = NULL;
    event_del(guide->deadline);
    free_when_unused(guide);
}
