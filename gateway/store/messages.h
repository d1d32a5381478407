/* messages.h - storing and finding messages. What is returned is the caller's to clear. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* Inserts that follow one another travel together. */
void store_insert_message(struct store *store, const struct message *message);
/* Writes where it stands, and its parent_id. */
void store_save_message(struct store *store, const struct message *message);
/* Writes its body, its box, its times and its report wish. */
void store_rewrite_message(struct store *store, const struct message *message);

/* Has the scheduler plan again whatever waits in a queue for this recipient. */
void store_replan_recipient(struct store *store, const char *recipient);
void store_replan_recipients(struct store *store, const json_t *recipients);
/* The same for a tenant's messages that are ready, or wait for certain hours. */
void store_replan_tenant(struct store *store, int tenant_id);

bool store_find_message(struct store *store, const char *id, struct message *out);
/* The same, except that the id of a part gives the whole message, once that is joined. */
bool store_find_whole_message(struct store *store, const char *id, struct message *out);
/* As store_find_message, and no other transaction can change it until ours ends. */
bool store_lock_message(struct store *store, const char *id, struct message *out);
/* One for each id. It is all zeros where the message is gone, or its id stands earlier too. */
struct messages store_lock_messages(struct store *store, const char *const *ids, size_t count);

/* For this folder: the rows of a `SELECT * FROM message`. */
struct messages store_read_messages(struct sql_rows rows);
/* The current row alone. */
void store_read_message(const struct sql_rows *row, struct message *m);
