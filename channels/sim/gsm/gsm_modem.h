/* gsm_modem.h - a GSM modem with its SIM, on a pseudo-terminal (TS 27.005, PDU mode). It shares
 * only the TPDU codec with the centre's side of that dialogue. */
#pragma once
#include <sys/queue.h>

#include "gateway/http/fields.h"
#include "gateway/sms/tpdu.h"

enum { GSM_PLACES_MAX = 255, GSM_WAITING_MAX = 100000, GSM_COMMAND_MAX = 600 };

enum gsm_state { GSM_WORKING, GSM_NO_NETWORK, GSM_SILENT, GSM_UNPLUGGED };
enum gsm_refusal { GSM_REFUSES_NOTHING, GSM_REFUSES_DIRECT_REPORTS, GSM_REFUSES_INDICATIONS };
enum gsm_memory { GSM_SM, GSM_ME, GSM_SR, GSM_MEMORY_COUNT };
extern const char *const gsm_memory_names[GSM_MEMORY_COUNT];

/* How it misbehaves. */
struct gsm_setting {
    int state, refusal;
    int capacity; /* of each memory */
    int error;    /* the +CMS ERROR that every text gets; 0 for none */
    bool chatty;  /* it echoes whatever it is told, and puts unsolicited lines everywhere */
    bool keeps;   /* it refuses to delete */
};

struct gsm_pdu {
    uint8_t tpdu[UINT8_MAX];
    size_t len; /* 0: an empty place */
    bool is_report, was_read;
    STAILQ_ENTRY(gsm_pdu) entry;
};

struct gsm_modem {
    struct event_base *base;
    char *path;
    /* The network's part. Gives 0, or the number of a +CMS ERROR. */
    int (*submit)(void *arg, const struct tpdu *tpdu);
    void *arg;

    struct gsm_setting setting;
    char pin[9]; /* "" once it is unlocked */
    int wrong_pins;
    json_int_t sent;
    uint8_t last_mr;
    struct gsm_pdu places[GSM_MEMORY_COUNT][GSM_PLACES_MAX];
    STAILQ_HEAD(, gsm_pdu) waiting; /* in the network, for room or for coverage */
    size_t waiting_count;

    struct gsm_session { /* what unplugging resets */
        bool quiet;
        int memories[3]; /* for reading, writing and receiving */
        int indications[5];
        char charset[8];
        size_t prompted_len; /* not 0: a PDU is being typed */
        char typed[GSM_COMMAND_MAX + 1];
        size_t typed_len;
    } session;

    struct bufferevent *stream; /* NULL while it is unplugged */
    int terminal_fd;
};

/* Makes `path` a link to the terminal. The caller then sets `submit` and `arg`. */
enum smc_err gsm_modem_open(struct event_base *base, const char *path, struct gsm_modem **out,
                            struct fault *fault);
/* NULL is allowed. */
void gsm_modem_free(struct gsm_modem *modem);

/* Reads the fields of a PUT request, and closes them. What is left out goes back to normal. */
enum smc_err gsm_modem_set(struct gsm_modem *modem, struct fields *fields, struct fault *fault);
json_t *gsm_modem_json(const struct gsm_modem *modem);

/* gsm_memory.c. The network has a TPDU for the SIM; false when too many wait already. */
bool gsm_memory_offer(struct gsm_modem *modem, const uint8_t *tpdu, size_t len, bool is_report);
/* Takes in what waits, as far as there is room, and announces it. */
void gsm_memory_fill(struct gsm_modem *modem);
int gsm_memory_used(const struct gsm_modem *modem, int memory);

/* gsm_commands.c. Each answers in full. */
void gsm_commands_obey(struct gsm_modem *modem, const char *line);
void gsm_commands_submit(struct gsm_modem *modem, const char *hex);

/* One line of an answer. */
void gsm_modem_say(struct gsm_modem *modem, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A header line, to which the TPDU's length is added, and the PDU. */
void gsm_modem_say_pdu(struct gsm_modem *modem, const char *header, const struct gsm_pdu *pdu);
void gsm_modem_write(struct gsm_modem *modem, const char *bytes, size_t len);
