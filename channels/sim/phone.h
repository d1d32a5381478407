/* phone.h - one line of the virtual exchange: its terminal, what it holds, and its call. */
#pragma once
#include "channels/sim/inbox.h"
#include "channels/sim/joiner.h"
#include "channels/sim/recording.h"
#include "channels/sim/submission.h"
#include "channels/sim/terminal.h"
#include "gateway/numbering/dialplan.h"

/* How the line takes calls. It can send in any state. */
enum phone_state {
    PHONE_IDLE,
    PHONE_BUSY,
    PHONE_NO_ANSWER,
    PHONE_MEMORY_FULL,
    PHONE_OUT_OF_ORDER,
    PHONE_CONGESTED,
    PHONE_NO_MODEM, /* the owner answers even the centre's text number */
    PHONE_REFUSES,
};

struct listener_habits {
    char keys[16]; /* one at each long pause, round and round */
    double greeting_s;
};

struct phone_setting {
    enum phone_state state;
    bool refuses_reports;
    bool ignores_speech; /* a call that is not for the modem rings unanswered */
    bool noisy;
    double snr_db;
    struct listener_habits listener;
    double hang_up_after_s; /* of a call that is not for the modem; 0 for never */
};

struct phone {
    struct exchange *exchange;
    const struct terminal *terminal;
    char number[NUMBER_SIZE];
    char shown[ADDRESS_TEXT_SIZE + 1]; /* the number in its national form */
    struct phone_setting setting;
    struct inbox inbox;
    struct joiner joiner;
    uint8_t next_mr;
    uint32_t life; /* differs after a restart, when the ids begin again */

    /* The dialler's. */
    STAILQ_HEAD(, submission) submissions;
    size_t submission_count;
    TAILQ_ENTRY(phone) turn;
    bool wants_line, pausing;

    struct call *call;
    bool sending;   /* the call is ours, for the first submission */
    int called_box; /* BOX_NONE unless the call is for the modem */
    char caller[NUMBER_SIZE];
    uint32_t blocks;         /* of this call so far */
    struct session *session; /* once the call is connected */
    struct line *noise_in, *noise_out;

    bool watched;
    struct recording *recording, *last_recording;
    json_int_t recordings;
};

struct phone *phone_new(struct exchange *exchange, const struct terminal *terminal,
                        const char *number);
/* It has no call and no submission by then. */
void phone_free(struct phone *phone);

/* Reads the fields of a PUT request, and closes them. What is left out goes back to normal. */
enum smc_err phone_set(struct phone *phone, struct fields *fields);
json_t *phone_json(const struct phone *phone);

void phone_receive(struct phone *phone, const struct link_message *message, int box);
/* What a listener heard or a fax printed. Takes the item and the content. */
void phone_receive_file(struct phone *phone, json_t *item, const char *extension,
                        const char *content_type, struct writer *content);
/* Only a watched telephone's calls are recorded. */
void phone_watch(struct phone *phone, bool watched);

/* The life of a call, as the port tells it. */
void phone_ring(struct phone *phone, struct call *call, const char *caller, int called_box);
void phone_connect(struct phone *phone);
void phone_audio(struct phone *phone, const int16_t *in, int16_t *out);
void phone_disconnect(struct phone *phone);
