/* driver.h - how calls are carried. A port is one span, one trunk or the virtual exchange.
 *
 * Everything here, callbacks included, runs on the thread of the given event loop. No callback
 * is made from inside a call to the driver, and a callback may call the driver. Audio is 8 kHz
 * linear, 20 ms at a time. Arguments are borrowed. */
#pragma once
#include "gateway/config/config.h"

enum { DRIVER_BLOCK_SAMPLES = 160 };

struct event_base;
struct login_request;
struct port;

enum call_cause {
    CALL_NORMAL,
    CALL_BUSY,
    CALL_NO_ANSWER,
    CALL_UNASSIGNED,
    CALL_UNREACHABLE, /* the line is out of order or absent */
    CALL_REJECTED,
    CALL_CONGESTION, /* no way through the network just now */
    CALL_FAILED,     /* any other fault beyond our port */
    CALL_PORT_DOWN,  /* a fault on our side, or glare: it costs the message no retry */
};

/* Why an incoming call was not answered. */
enum call_refusal {
    REFUSAL_NO_CHANNEL,
    REFUSAL_UNKNOWN_NUMBER,
    REFUSAL_STRANGER,
    REFUSAL_LOGIN,
    REFUSAL_UNCHECKED, /* the login could not be checked just now */
    REFUSAL_MEDIA,
    REFUSAL_PROTOCOL,
    REFUSAL_PORT_DOWN,
    REFUSAL_STOPPING,
};

/* The start of a driver's own call struct. The driver frees it after `ended`. */
struct call {
    struct port *port;
    void *user;   /* the host's */
    bool keyless; /* a host that will play no DTMF may set this, which saves work and delay */
};

struct call_numbers {
    const char *calling; /* digits, with + if international; "" when there is none */
    const char *called;
    bool withheld; /* the caller asked for secrecy, yet the number may be there */
};

struct dial_order {
    struct call_numbers numbers;
    int64_t ring_ms;  /* then CALL_NO_ANSWER; raised to the least that the port's lines need */
    bool extension;   /* the called number is inside a PBX, and needs no outside line */
    const char *line; /* the called number as it is stored, for a port whose lines log in */
};

/* How a call's packets have fared since it began. */
struct call_quality {
    const char *media;                 /* "rtp", "srtp" or "t38"; NULL on a line without packets */
    bool redundant;                    /* each packet repeats some before it */
    unsigned expected, lost, repaired; /* of the far end's; those repaired were lost too */
    float jitter_ms;
    unsigned far_expected, far_lost; /* of ours, as the far end last reported; 0 until it has */
    float far_jitter_ms;
};

struct port_host {
    /* The host answers with call_answer or call_hang_up, now or later. */
    void (*incoming)(void *arg, struct call *call, const struct call_numbers *numbers);
    /* The call is connected, whoever made it. */
    void (*answered)(struct call *call);
    /* One block heard, silence if it was lost; the host fills the block to send. */
    void (*audio)(struct call *call, const int16_t *in, int16_t *out);
    /* A DTMF key signalled outside the audio. */
    void (*key)(struct call *call, char key);
    /* Exactly once for every call, after call_hang_up too. detail is the network's own word,
     * such as "Q.850 17" or "SIP 486", or "". */
    void (*ended)(struct call *call, enum call_cause cause, const char *detail);
    /* port_status may give another answer now. */
    void (*changed)(void *arg, struct port *port);
    /* Optional: the driver itself turned a call down, so `incoming` will not see it. */
    void (*refused)(void *arg, struct port *port, const struct call_numbers *numbers,
                    enum call_refusal why);
    /* Only for a port whose lines log in; see login_request.h. */
    void (*login)(void *arg, struct login_request *request);
    /* Optional: the next block for `audio` lacks a lost packet, and has zeros in its place. */
    void (*lost)(struct call *call);
};

struct port_status {
    bool up;
    const char *detail; /* why it is down, or "" */
    unsigned channels;
    unsigned outgoing; /* how many of them are not held back for incoming calls */
    unsigned in_use;
    unsigned free_to_dial; /* 0 when down; leaves out those held back for incoming calls */
    bool gone; /* it was retired, and closing it now ends no call and waits for nothing */
};

struct port_setup {
    struct event_base *base;
    const struct config *config;
    const struct port_host *host; /* these outlive the port */
    void *arg;
    bool far_end; /* we are the telephones, not the centre */
};

struct driver {
    const char *name;
    /* How many ports of this driver the settings describe for this end. */
    size_t (*count)(const struct port_setup *setup);
    /* A port whose peer is merely absent opens as down, and comes up by itself. */
    enum smc_err (*open)(const struct port_setup *setup, size_t index, struct port **out,
                         struct fault *fault);
    /* Ends its calls, each with `ended`: the one exception to the rule on callbacks. */
    void (*close)(struct port *port);
    struct port_status (*status)(const struct port *port);
    /* Optional: false when the port's lines have numbers of their own and this is not one. */
    bool (*reaches)(const struct port *port, const char *called);
    /* NULL when no channel is free. */
    struct call *(*dial)(struct port *port, const struct dial_order *order, void *user);
    void (*answer)(struct call *call);
    /* Audio already given is played out first, and no more is asked for. */
    void (*hang_up)(struct call *call, enum call_cause cause);
    /* Optional: stops or restarts the call's clock, where time is simulated. */
    void (*hold)(struct call *call, bool held);
    /* Optional, for lines that carry packets. */
    struct call_quality (*quality)(struct call *call);
    void (*expect_fax)(struct call *call);

    /* Optional, all three or none: for ports that follow a reload. name_of is the name that `open`
     * would give. Calls that are under way outlast `change` and `retire`. */
    const char *(*name_of)(const struct port_setup *setup, size_t index);
    enum smc_err (*change)(struct port *port, const struct port_setup *setup, size_t index,
                           struct fault *fault);
    void (*retire)(struct port *port);
};

/* The start of a driver's own port struct. */
struct port {
    const struct driver *driver;
    const char *name;
    const char *group; /* routes choose lines by it; "default" unless set */
    struct port *next; /* a ring of the ports that were opened together; ports_open sets it */
    bool retired;      /* the settings have it no more */
};

/* Opens every port that the settings describe, or none. */
enum smc_err ports_open(const struct port_setup *setup, struct port ***ports, size_t *count,
                        struct fault *fault);
/* Opens, changes and retires ports as new settings say. A section with a mistake is logged, and
 * its port stays as it was. The settings of any earlier setup must still be valid. */
void ports_reload(const struct port_setup *setup, struct port ***ports, size_t *count);
/* Closes the retired ports whose calls are over. True while others remain. Not from a callback. */
bool ports_sweep(struct port **ports, size_t *count);
void ports_close(struct port **ports, size_t count);

struct port_status port_status(const struct port *port);
/* A number that one port has as its own is not reached through the others of its group. */
bool port_reaches(const struct port *port, const char *called);
struct call *port_dial(struct port *port, const struct dial_order *order, void *user);
/* For drivers: calls the host's `refused`, if it has one. */
void port_refuse(const struct port_host *host, void *arg, struct port *port,
                 const struct call_numbers *numbers, enum call_refusal why);
void call_answer(struct call *call);
/* Does nothing on a call that is already being cleared. */
void call_hang_up(struct call *call, enum call_cause cause);
void call_hold(struct call *call, bool held);
/* May be asked inside `ended` too. */
struct call_quality call_quality(struct call *call);
/* The call is one between fax machines, so the driver may carry it in another way than as audio. */
void call_expect_fax(struct call *call);
const char *call_cause_name(enum call_cause cause);
