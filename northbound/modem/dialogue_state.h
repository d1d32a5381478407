/* dialogue_state.h - the types of dialogue.h, which the dialogue's parts share. */
#pragma once
#include "gateway/config/config.h"
#include "gateway/sms/tpdu.h"
#include "northbound/modem/at_error.h"

enum {
    DIALOGUE_HELD_MAX = 64,
    DIALOGUE_NOTICES_MAX = 32,
    DIALOGUE_NOT_STORED = -1,
    DIALOGUE_NO_SIGNAL = 0,
};

struct modem_status {
    bool ready;               /* it can send */
    bool reports;             /* it will pass status reports on */
    int signal_dbm;           /* or DIALOGUE_NO_SIGNAL */
    const char *registration; /* "home", "roaming", "searching", "denied", "none" or "unknown" */
    char network[32];         /* the operator's name or code */
    char error[200];          /* why it is not ready, or else what last went wrong */
};

/* A text or a status report, as the modem gave it. */
struct modem_arrival {
    const char *pdu; /* hexadecimal, unless it is garbled */
    int tpdu_len;    /* as announced, or AT_NO_NUMBER */
    int index;       /* its place in the modem's memory, or DIALOGUE_NOT_STORED */
    unsigned ticket; /* for dialogue_release */
};

struct dialogue_ops {
    void (*write)(void *arg, const char *bytes, size_t len);
    /* A stored one stays in the modem until dialogue_release. */
    void (*arrived)(void *arg, const struct modem_arrival *arrival);
    /* Once for each dialogue_send. error is NULL when the network took it, under `reference`,
     * which may be AT_NO_NUMBER. */
    void (*sent)(void *arg, int reference, const struct at_error *error);
    /* The SIM is locked. Answer with dialogue_answer_pin. */
    void (*wants_pin)(void *arg);
    void (*unlocked)(void *arg);
    void (*changed)(void *arg); /* the status */
    /* The modem has stopped answering, and the dialogue is over. */
    void (*silent)(void *arg);
};

struct dialogue_step;

/* The caller's storage. Only `status` is public. */
struct dialogue {
    struct modem_status status;

    const struct config_modem *settings; /* it outlives the dialogue, as ops and arg do */
    const struct dialogue_ops *ops;
    void *arg;
    int64_t now_ms;
    struct at_splitter splitter;
    struct modem_status told;
    unsigned tickets;
    bool over;

    const struct dialogue_step *step; /* whose answer is awaited */
    const struct dialogue_step *next; /* of the setup or the check that is under way */
    int64_t deadline_ms, next_at_ms;
    char command[32]; /* the step's name in errors */

    struct dialogue_setup {
        bool done, must_acknowledge;
        enum { PIN_UNASKED, PIN_ASKED, PIN_ALLOWED, PIN_DENIED } pin;
        char sim[24];
        size_t memory, indications; /* the choices that are being tried, or were taken */
        unsigned clogged;           /* a bit for each memory that is full of what is not ours */
        int registration, answer;
    } setup;

    struct dialogue_outgoing {
        uint8_t tpdu[TPDU_MAX];
        size_t len; /* 0: none */
        bool written;
        int reference;
    } outgoing;

    struct dialogue_inbox {
        struct dialogue_notice {
            int memory, index;
            bool is_report;
        } notices[DIALOGUE_NOTICES_MAX];
        size_t notice_count;
        struct dialogue_held {
            int index;
            unsigned ticket;
            bool committed;
        } held[DIALOGUE_HELD_MAX];
        size_t held_count;
        unsigned unswept; /* a bit for each memory */
        int64_t sweep_at_ms;
        int selected, wanted, capacity, drafts;
        bool selection_tried, left_some, found;
        unsigned owed_acknowledgements;
        struct dialogue_header {
            bool open, ours;
            int index, tpdu_len;
            char garbled[AT_LINE_MAX + 1];
        } stored, direct;
    } inbox;
};
