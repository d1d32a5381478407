/* search.h - the conditions of a search for messages, as a query gives them. */
#pragma once
#include "gateway/admin/operation.h"
#include "gateway/store/search.h"

struct search {
    struct message_filter filter; /* points into the rest, and into the operation's fields */
    struct number to, from, number;
};

/* Reports to the operation's fields, and leaves them open. */
void search_read(struct operation *op, struct search *out);
