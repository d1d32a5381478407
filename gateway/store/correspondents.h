/* correspondents.h - who has been writing to a mobile, as the messages themselves show.
 * Of a long history, only each tenant's newest hundred in each status are read, and the last
 * hundred that went late. */
#pragma once
#include "gateway/model/message.h"
#include "gateway/store/store.h"

/* One end of a conversation with a mobile. */
struct correspondent {
    int tenant_id;
    char number[DESTINATION_SIZE];
    int box;
    bool is_line; /* it was a telephone that wrote */
};

/* The sender of the last text that the peer took for the mobile since then. Returns how many
 * tenants have sent such texts, counting no further than two. */
size_t store_last_writer(struct store *store, const struct peer *peer, const char *mobile,
                         int64_t since_ms, struct correspondent *out);
/* The ids of the tenants whose own texts the peer has carried to the mobile; NULL for none. */
json_t *store_list_writers(struct store *store, const struct peer *peer, const char *mobile);
/* Whom the first parts of a long text from the mobile were given to, while it lacks the rest. */
bool store_reader_of_parts(struct store *store, const char *peer_label, const char *mobile,
                           struct correspondent *out);
