/* registration.h - a line's SIP login, and where its device has registered. The registrar and the
 * store share these types, so they depend on neither. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* It is part of every stored secret, so it can never change. */
#define REGISTRAR_REALM "smcgw"
/* The group of the lines that have a login. Every node's registrar is a port of it. The brackets
 * keep it apart from the groups that users name. */
#define REGISTRAR_GROUP "[registrar]"

enum {
    SIP_LINE_SIZE = 48,
    SIP_USER_SIZE = 64,
    SIP_SECRET_SIZE = 33,
    SIP_NODE_SIZE = 96,
    SIP_ADDRESS_SIZE = 64,
    SIP_CONTACT_SIZE = 513,
    SIP_USER_AGENT_SIZE = 96,
};

struct sip_account {
    char line[SIP_LINE_SIZE];
    char user[SIP_USER_SIZE];
    char secret[SIP_SECRET_SIZE]; /* MD5 of user:realm:password, in hexadecimal */
};

enum registration_state {
    REGISTRATION_ABSENT, /* it never registered, or withdrew, or let its time run out */
    REGISTRATION_REGISTERED,
    REGISTRATION_UNREACHABLE, /* its time has not run out, but it has stopped answering */
    REGISTRATION_STATE_COUNT,
};
extern const char *const registration_state_names[REGISTRATION_STATE_COUNT];

/* A line has one: the device that registered last is the line. */
struct registration {
    char line[SIP_LINE_SIZE];
    enum registration_state state;
    int64_t left_ms; /* until it runs out */
    char transport[4];
    char address[SIP_ADDRESS_SIZE];       /* where the REGISTER came from */
    char local_address[SIP_ADDRESS_SIZE]; /* and where it came to */
    char contact[SIP_CONTACT_SIZE];       /* the URI, with its parameters */
    char user_agent[SIP_USER_AGENT_SIZE];
};

/* Both as stored, with what only the store knows. */
struct sip_line {
    struct sip_account account;
    struct registration registration;
    char node[SIP_NODE_SIZE]; /* whose registrar holds the flow; "" if none ever did */
    int64_t created_ms;
    int64_t since_ms; /* when the state last changed, or 0 */
};

/* Whether they are the same but for the time that is left. */
bool registration_is_same(const struct registration *a, const struct registration *b);
/* The line's user name: letters and digits, which every device takes. No two lines share one. */
void sip_account_user(const char *line, char user[SIP_USER_SIZE]);
