/* fault.h - the one error enum, and the explanation that goes with it. */
#pragma once

enum smc_err {
    SMC_OK,
    SMC_ERR_TRUNCATED,   /* the input ends too early */
    SMC_ERR_TOO_LONG,    /* past a stated limit */
    SMC_ERR_INVALID,     /* malformed or impossible */
    SMC_ERR_UNSUPPORTED, /* well formed, but not something we do */
    SMC_ERR_NOT_FOUND,
    SMC_ERR_CONFLICT,    /* too late, or already there */
    SMC_ERR_STALE,       /* the thing is not as the request supposed it to be */
    SMC_ERR_DUPLICATE,   /* a repeat that must not be taken again */
    SMC_ERR_FORBIDDEN,   /* the caller may not do this */
    SMC_ERR_THROTTLED,   /* over a rate; the same request can succeed soon */
    SMC_ERR_FULL,        /* over a quota or a queue's cap */
    SMC_ERR_NO_CREDIT,   /* a prepaid tenant cannot pay */
    SMC_ERR_OPTED_OUT,   /* the recipient has told the tenant to stop */
    SMC_ERR_UNAVAILABLE, /* the database or a peer does not answer */
    SMC_ERR_SYSTEM,      /* our fault, or the machine's */
};

/* An explanation for the person who must mend the problem. It may quote their input, and is always
 * valid UTF-8. It never holds a secret or the text of a message. */
struct fault {
    enum smc_err code;
    char field[48]; /* the input at fault, by its public name; may be empty */
    char detail[320];
    int retry_after_s; /* 0: no advice */
};

/* fault and field may be NULL. */
void fault_describe(struct fault *fault, enum smc_err code, const char *field, const char *format,
                    ...) __attribute__((format(printf, 4, 5)));

/* `return fault_set(fault, SMC_ERR_INVALID, "to", "...")`. A macro, so that the analyser sees the
 * result; code is evaluated twice. */
#define fault_set(fault, code, ...) (fault_describe(fault, code, __VA_ARGS__), (code))
