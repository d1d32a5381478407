#include "gateway/base/finding.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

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
    char detail[512];
    va_list args;
    va_start(args, format);
    vsnprintf(detail, sizeof detail, format, args);
    va_end(args);
    text_mend_utf8(detail);
    problem_reported |= level == FINDING_PROBLEM;

    if (finding_option("json")) {
        json_t *finding = json_pack("{ss ss ss ss?}", "level", levels[level], "subject", subject,
                                    "detail", detail, "remedy", remedy);
        json_dumpf(finding, stdout, 0);
        json_decref(finding);
    } else {
        printf("%-8s %-9s %s", levels[level], subject, detail);
        if (remedy)
            printf("\n%19s%s", "", remedy);
    }
    putchar('\n');
    fflush(stdout);
}

void finding_report_port(const json_t *port)
{
    const char *name = "", *driver = "";
    const char *detail = json_string_value(json_object_get(port, "detail"));
    int up = 0, channels = 0;
    json_unpack((json_t *)port, "{ss ss sb si}", "name", &name, "driver", &driver, "up", &up,
                "channels", &channels);
    const char *remedy =
        text_equal(driver, "sip")     ? "Check its server, user and password, and the firewall."
        : text_equal(driver, "dahdi") ? "Check the cable, dahdi_cfg, and which side is the network."
                                      : "`smcgw up --demo` runs the virtual exchange.";
    if (up)
        finding_report(FINDING_OK, "port", NULL, "%s is up, with %d channels", name, channels);
    else
        finding_report(FINDING_PROBLEM, "port", remedy, "%s is down: %s", name,
                       detail ? detail : "");
}

int finding_exit_code(void)
{
    return problem_reported ? EXIT_FAILURE : EXIT_SUCCESS;
}
