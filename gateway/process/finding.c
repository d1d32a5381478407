#include "gateway/process/finding.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"

static bool problem_reported;

bool finding_wanted(void)
{
    return getenv(FINDING_VARIABLE) != NULL;
}

bool finding_option(const char *word)
{
    const char *words = getenv(FINDING_VARIABLE);
    return words && strstr(words, word);
}

void finding_report(enum finding_level level, const char *subject, const char *remedy,
                    const char *format, ...)
{
    static const char *const levels[] = { "ok", "warning", "problem" };
    char detail[512], advice[512];
    va_list args;
    va_start(args, format);
    vsnprintf(detail, sizeof detail, format, args);
    va_end(args);
    TEXT_COPY(advice, remedy ? remedy : "");
    text_mend_utf8(detail);
    text_mend_utf8(advice);
    problem_reported |= level == FINDING_PROBLEM;

    if (finding_option("json")) {
        json_t *finding = json_pack("{ss ss ss ss?}", "level", levels[level], "subject", subject,
                                    "detail", detail, "remedy", remedy ? advice : NULL);
        json_dumpf(finding, stdout, 0);
        json_decref(finding);
    } else {
        printf("%-8s %-9s %s", levels[level], subject, detail);
        if (remedy)
            printf("\n%19s%s", "", advice);
    }
    putchar('\n');
    fflush(stdout);
}

/* Only the peer's refusal of the login speaks against the password. */
static const char *sip_remedy(const char *detail)
{
    return strstr(detail, "password")       ? "Check its user and password."
           : text_equal(detail, "starting") ? "Its server has not answered yet. If this lasts, "
                                              "check the server's address and the firewall."
                                            : "Check its server, and the firewall.";
}

void finding_report_port(const json_t *port)
{
    const char *name = json_member_text(port, "name"), *driver = json_member_text(port, "driver");
    const char *remedy = text_equal(driver, "sip") ? sip_remedy(json_member_text(port, "detail"))
                         : text_equal(driver, "dahdi")
                             ? "Check the cable, dahdi_cfg, and which side is the network."
                             : "`smcgw up --demo` runs the virtual exchange.";
    if (json_member_integer(port, "up"))
        finding_report(FINDING_OK, "port", NULL, "%s is up, with %lld channels", name,
                       json_member_integer(port, "channels"));
    else
        finding_report(FINDING_PROBLEM, "port", remedy, "%s is down: %s", name,
                       json_member_text(port, "detail"));
}

int finding_exit_code(void)
{
    return problem_reported ? EXIT_FAILURE : EXIT_SUCCESS;
}
