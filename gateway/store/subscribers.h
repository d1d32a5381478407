/* subscribers.h - reading and writing subscribers' records. */
#pragma once
#include "gateway/model/subscriber.h"
#include "gateway/store/store.h"

/* When there is no record, returns false and gives subscriber_blank. */
bool store_find_subscriber(struct store *store, const char *number, struct subscriber *out);
/* The same for each number. Returns how many have a record. */
size_t store_find_subscribers(struct store *store, const char *const *numbers, size_t count,
                              struct subscriber *out);
/* Those of an array of numbers that have a record, as the keys of an object; NULL for none. */
json_t *store_find_known_lines(struct store *store, const json_t *numbers);
void store_save_subscriber(struct store *store, const struct subscriber *subscriber);
void store_mark_lossy(struct store *store, const char *number, int64_t until_ms);
/* Its lists are deleted too. */
void store_delete_subscriber(struct store *store, const char *number);
/* Those whose number comes after `after`, which may be NULL, in order. tenant_id 0 is any. */
struct sql_rows store_list_subscribers(struct store *store, int tenant_id, const char *after,
                                       size_t limit);
struct sql_rows store_list_protected(struct store *store, const char *after, size_t limit);
bool store_next_subscriber(struct sql_rows *row, struct subscriber *out);

/* How far ahead of UTC an IANA zone is at that moment, by PostgreSQL's copy of the rules.
 * An unknown zone is logged, and counts as UTC. */
int32_t store_utc_offset_s(struct store *store, const char *zone, int64_t at_ms);
bool store_knows_zone(struct store *store, const char *zone);
