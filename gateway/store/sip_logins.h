/* sip_logins.h - the lines that have a SIP login, with their registrations. */
#pragma once
#include "gateway/model/registration.h"
#include "gateway/store/store.h"

/* Makes or replaces the login. Whatever had registered with the old one is forgotten. */
void store_save_sip_account(struct store *store, const struct sip_account *account);
/* False when there was none. */
bool store_delete_sip_account(struct store *store, const char *line);

/* A registration whose time has run out is read as absent, whatever its node last said. */
bool store_find_sip_line(struct store *store, const char *line, struct sip_line *out);
bool store_find_sip_user(struct store *store, const char *user, struct sip_line *out);
enum registration_state store_registration_state(struct store *store, const char *line);
/* Those whose number comes after `after`, in order. Each of the three may be NULL. */
struct sql_rows store_list_sip_lines(struct store *store, const char *number, const char *state,
                                     const char *after, size_t limit);
bool store_next_sip_line(struct sql_rows *row, struct sip_line *out);
void store_count_sip_lines(struct store *store, int64_t counts[REGISTRATION_STATE_COUNT]);

/* Those that the node holds and that are not absent. Free the array. */
size_t store_node_registrations(struct store *store, const char *node, struct registration **out);
void store_save_registration(struct store *store, const char *node,
                             const struct registration *registration);
