/* rig.h - calls for the links' tests: a link against a script, or two links over a faulty line. */
#pragma once
#include "channels/link/link.h"
#include "tests/unit/unit.h"

enum { RIG_BLOCK = 160, RIG_MESSAGES_MAX = 4, RIG_STAMP_S = 1773497366 }; /* 2026-03-14T14:09:26Z */

/* One link with a host that writes down what it is told, one line an event. */
struct rig_end {
    const char *protocol;
    struct config *config;
    struct link *link;
    enum link_end end;
    uint32_t now_ms;

    struct link_message outgoing[RIG_MESSAGES_MAX];
    size_t outgoing_count, outgoing_taken;
    struct link_answer answer;
    bool holds_answer;
    const struct link_prompt *prompts; /* for a centre to send in turn */
    size_t prompts_left;
    const struct link_reply *replies; /* for a telephone to give in turn; NULL never replies */

    struct writer events;
    struct writer frames; /* those sent, as hex or keys, a line each */
    size_t frames_read;
    unsigned combined;         /* frames received that were made from damaged copies */
    unsigned bursts;           /* sent so far */
    uint32_t last_sent_ms;     /* when the last one began */
    struct writer audio;       /* all that it sent */
    struct link_report report; /* the last; its pointer is stale */
    struct link_message last;  /* received; its pointers are stale */
};

struct rig_setup {
    const char *protocol;
    enum link_role role;
    bool calling;
    const char *setting; /* "section.key=value", or NULL */
    bool on_demand;
    uint32_t service_code;
    bool plain_receiver;
};

void rig_open(struct rig_end *end, struct rig_setup setup);
void rig_close(struct rig_end *end);
/* Queues a text from or to 0199000102, stamped RIG_STAMP_S at UTC+1. */
struct link_message *rig_add_text(struct rig_end *end, enum tpdu_type type, const char *text);
const char *rig_events(struct rig_end *end);

/* NULL plays silence. */
void rig_play(struct rig_end *end, const int16_t *samples, size_t count);
/* Waits for the end of the link's next burst, which must be these bytes (hex, where a final ".."
 * stands for the rest), these keys after "keys ", or "CAS". */
void rig_expect(struct rig_end *end, const char *expected);
enum link_end rig_run_out(struct rig_end *end);

/* Plays the far end, a line a step; the link must have sent nothing else by the last.
 *     < WHAT      rig_expect
 *     > HEX       a frame, where a final "+" stands for the checksum
 *     > keys D1   and  > CAS
 *     echo HEX    a frame 20 dB down
 *     quiet MS    silence
 *     answer      link_answer */
void rig_script(struct rig_end *end, const char *script);

struct rig_transcript {
    const char *name;
    struct rig_setup setup;
    const char *texts[2]; /* to send */
    void (*prepare)(struct rig_end *end);
    const char *script, *events;
    enum link_end end;
};

/* For RUN_TABLE over such rows. */
void rig_run_transcript(void **state);
/* For `prepare`. */
void rig_hold_answer(struct rig_end *end);
void rig_fill_memory(struct rig_end *end);
/* The caller frees it. */
char *rig_repeat(const char *text, size_t times);

enum rig_fault {
    RIG_NONE,
    RIG_LOSE,
    RIG_DAMAGE,
    RIG_HOLES /* a packet of every burst, in three places by turns */
};

struct rig_line {
    unsigned delay_ms; /* each way */
    float echo_ratio, noise_rms;
    struct {
        enum rig_fault fault;
        unsigned burst;        /* counted from 1 */
        unsigned damage_at_ms; /* after its start */
    } from[2];                 /* the caller, the answerer */
    float loss_ratio;          /* of packets, each way */
    unsigned seed;
};

/* Runs the call until both links have ended; one that hangs up ends the other. */
void rig_connect(struct rig_end *caller, struct rig_end *answerer, const struct rig_line *line);
