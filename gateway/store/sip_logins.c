#include "gateway/store/sip_logins.h"

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/store/secrets.h"
#include "gateway/store/sql.h"

/* A node that has died cannot say that its registrations have run out. */
#define STATE "CASE WHEN expires_at > now() THEN state ELSE 'absent' END"
#define SIP_LINES                                                                                  \
    "SELECT *, " STATE " AS present_state,"                                                        \
    " CASE WHEN state <> " STATE " THEN expires_at ELSE since END AS present_since,"               \
    " now() AS read_at FROM sip_login"

static enum registration_state read_state(const struct sql_rows *row)
{
    return sql_enum(row, "present_state", registration_state_names, REGISTRATION_STATE_COUNT);
}

static void read_registration(const struct sql_rows *row, struct registration *out)
{
    *out = (struct registration){ .state = read_state(row) };
    if (out->state != REGISTRATION_ABSENT)
        out->left_ms = sql_time(row, "expires_at") - sql_time(row, "read_at");
    TEXT_COPY(out->line, sql_text(row, "number"));
    TEXT_COPY(out->transport, sql_text(row, "transport"));
    TEXT_COPY(out->address, sql_text(row, "address"));
    TEXT_COPY(out->local_address, sql_text(row, "local_address"));
    TEXT_COPY(out->contact, sql_text(row, "contact"));
    TEXT_COPY(out->user_agent, sql_text(row, "user_agent"));
}

bool store_next_sip_line(struct sql_rows *row, struct sip_line *out)
{
    if (!sql_next(row))
        return false;
    read_registration(row, &out->registration);
    TEXT_COPY(out->account.line, out->registration.line);
    TEXT_COPY(out->account.user, sql_text(row, "sip_user"));
    out->account.secret[0] = '\0';
    TEXT_COPY(out->node, sql_text(row, "node"));
    out->created_ms = sql_time(row, "created_at");
    out->since_ms = sql_time(row, "present_since");
    return true;
}

void store_save_sip_account(struct store *store, const struct sip_account *account)
{
    struct writer sealed = secret_seal(store, account->secret, strlen(account->secret));
    store_delete_sip_account(store, account->line);
    sql_run(store, "INSERT INTO sip_login (number, sip_user, secret) VALUES ($1, $2, $3)",
            SQL_TEXT(account->line), SQL_TEXT(account->user), SQL_TEXT(writer_string(&sealed)));
    writer_free(&sealed);
}

bool store_delete_sip_account(struct store *store, const char *line)
{
    return sql_count(sql_run(store, "DELETE FROM sip_login WHERE number = $1", SQL_TEXT(line))) > 0;
}

static bool read_with_secret(struct store *store, struct sql_rows row, struct sip_line *out)
{
    if (!store_next_sip_line(&row, out))
        return false;
    secret_open_text(store, sql_bytes(&row, "secret"), out->account.secret,
                     sizeof out->account.secret);
    return true;
}

bool store_find_sip_line(struct store *store, const char *line, struct sip_line *out)
{
    return read_with_secret(store, sql_run(store, SIP_LINES " WHERE number = $1", SQL_TEXT(line)),
                            out);
}

bool store_find_sip_user(struct store *store, const char *user, struct sip_line *out)
{
    return read_with_secret(store, sql_run(store, SIP_LINES " WHERE sip_user = $1", SQL_TEXT(user)),
                            out);
}

enum registration_state store_registration_state(struct store *store, const char *line)
{
    struct sql_rows row = sql_run(store, SIP_LINES " WHERE number = $1", SQL_TEXT(line));
    return sql_next(&row) ? read_state(&row) : REGISTRATION_ABSENT;
}

struct sql_rows store_list_sip_lines(struct store *store, const char *number, const char *state,
                                     const char *after, size_t limit)
{
    return sql_run(store,
                   SIP_LINES " WHERE number > coalesce($3, '') AND number = coalesce($1, number)"
                             " AND ($2 IS NULL OR $2 = " STATE ") ORDER BY number LIMIT $4",
                   SQL_TEXT(number), SQL_TEXT(state), SQL_TEXT(after), SQL_INT(limit));
}

void store_count_sip_lines(struct store *store, int64_t counts[REGISTRATION_STATE_COUNT])
{
    struct sql_rows rows =
        sql_run(store, "SELECT " STATE " AS present_state, count(*) FROM sip_login GROUP BY 1");
    for (size_t state = 0; state < REGISTRATION_STATE_COUNT; state++)
        counts[state] = 0;
    while (sql_next(&rows))
        counts[read_state(&rows)] = sql_int(&rows, "count");
}

size_t store_node_registrations(struct store *store, const char *node, struct registration **out)
{
    struct sql_rows rows =
        sql_run(store, SIP_LINES " WHERE node = $1 AND " STATE " <> 'absent'", SQL_TEXT(node));
    size_t count = 0;
    *out = memory_zeroed(sql_count(rows) + 1, sizeof **out);
    while (sql_next(&rows))
        read_registration(&rows, &(*out)[count++]);
    return count;
}

void store_save_registration(struct store *store, const char *node,
                             const struct registration *registration)
{
    sql_send(store,
             "UPDATE sip_login SET since = CASE WHEN $2 = " STATE " THEN since ELSE now() END,"
             " state = $2, expires_at = now() + $3 * interval '1 ms', node = $4, transport = $5,"
             " address = $6, local_address = $7, contact = $8, user_agent = $9 WHERE number = $1",
             SQL_TEXT(registration->line), SQL_TEXT(registration_state_names[registration->state]),
             SQL_INT(registration->left_ms), SQL_TEXT(node), SQL_TEXT(registration->transport),
             SQL_TEXT(registration->address), SQL_TEXT(registration->local_address),
             SQL_TEXT(registration->contact), SQL_TEXT(registration->user_agent));
}
