/* erasure.h - removing text and numbers, when their time is up or on request. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* Each deals with up to `limit` rows older than age_ms, and returns how many there were. */
size_t store_erase_texts(struct store *store, int64_t age_ms, size_t limit);
size_t store_forget_messages(struct store *store, int64_t age_ms, size_t limit);
size_t store_forget_deliveries(struct store *store, int64_t age_ms, size_t limit);
size_t store_forget_audit(struct store *store, int64_t age_ms, size_t limit);

/* Takes the text and the number out of its messages, and returns how many there are.
 * *unfinished is an array of the ids of those that the caller must still end. */
int64_t store_erase_messages_about(struct store *store, const char *number, json_t **unfinished);
/* Subscribers' commands and the centre's answers that still have their text, in the order of their
 * ids. after_id is "" at first. */
struct messages store_list_command_texts(struct store *store, const char *commands_number,
                                         const char *after_id, size_t limit);
void store_erase_text(struct store *store, const char *id);
/* Erases the parts of each command whose joined text has been erased. */
void store_erase_orphan_parts(struct store *store, const char *commands_number);
/* Takes it out of other lines' lists and transfers, and returns how many changed. */
int64_t store_erase_contact(struct store *store, const char *number);
void store_erase_from_audit(struct store *store, const char *number);
