/* submission.h - one text on its way from a telephone to the centre, over as many calls as it
 * takes. This file decides what each call's outcome means; dialler.c makes the calls. */
#pragma once
#include <sys/queue.h>

#include "channels/drivers/driver.h"
#include "channels/link/link.h"
#include "channels/sim/script.h"

enum { SUBMISSION_TPDU_MAX = 255 };

enum submission_result {
    SUBMISSION_UNDER_WAY,
    SUBMISSION_ACCEPTED,
    SUBMISSION_REFUSED,
    SUBMISSION_FAILED,  /* calls were made, and the centre gave no verdict */
    SUBMISSION_NO_LINE, /* its turn did not come */
};

struct submission {
    struct link_message message;
    uint8_t tpdu[SUBMISSION_TPDU_MAX];
    bool withheld, anonymous;
    char centre[ADDRESS_DIGITS_MAX + 1]; /* dialled in place of the family's access number */
    struct script *script;               /* not NULL: it asks for a service, and has no message */

    enum submission_result result;
    uint8_t fcs;
    char detail[480]; /* the text of a refusal, or why it failed */
    int calls, failures;
    bool reported; /* the link has given its report, on this call */
    bool in_doubt; /* the centre may have stored the next unit without our knowing */

    /* Called once, when the result is final. The submission is freed afterwards. */
    void (*done)(const struct submission *submission, void *arg);
    /* Called at each question that a live script has no answer to. */
    void (*waits)(struct submission *submission);
    void *arg;

    /* The dialler's. */
    struct phone *phone;
    STAILQ_ENTRY(submission) entry;
    struct event *timer;
    int64_t wait_until_ms;
};

/* Reads the fields of a `send` request, and closes them. *mr is the telephone's next TP-MR. */
enum smc_err submission_read(struct fields *fields, const struct config *config, const char *family,
                             uint8_t *mr, struct submission **out, struct fault *fault);
/* The same for a `dial` request. */
enum smc_err submission_read_service(struct fields *fields, struct submission **out);
void submission_free(struct submission *submission);

void submission_note_report(struct submission *submission, const struct link_report *report);
/* Leaves the result SUBMISSION_UNDER_WAY when another call is to be made. */
void submission_note_call_end(struct submission *submission, enum call_cause cause, bool connected,
                              int attempts);
