/* finding.h - what `smcgw check` prints. It examines some things itself. For the rest it runs
 * the other programs with this variable set, and each then examines its own part and exits. */
#pragma once
#include <jansson.h>
#include <stdbool.h>

/* Its value is a list of words: "json" for one object a line, and "ports" to try the ports. */
#define FINDING_VARIABLE "SMCGW_CHECK"

enum finding_level { FINDING_OK, FINDING_WARNING, FINDING_PROBLEM };

/* Whether this process is only to examine, and whether it was given this word. */
bool finding_wanted(void);
bool finding_option(const char *word);

/* remedy may be NULL. */
void finding_report(enum finding_level level, const char *subject, const char *remedy,
                    const char *format, ...) __attribute__((format(printf, 4, 5)));
/* Reports on a span or trunk, from the description that a worker gives of it. */
void finding_report_port(const json_t *port);
/* 1 once a problem has been reported, otherwise 0. */
int finding_exit_code(void);
