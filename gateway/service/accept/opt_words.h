/* opt_words.h - a text to a tenant's number that is only a stop, start or help word. It is obeyed
 * in the transaction that accepts it, and then delivered like any other. */
#pragma once
#include "gateway/locale/phrases.h"
#include "gateway/service/service.h"

struct opt_word {
    const struct tenant *tenant; /* NULL: the text is no such word */
    enum keyword keyword;
};

/* Writes nothing. */
struct opt_word opt_words_read(struct service *service, const struct message *message);
void opt_words_obey(struct service *service, struct opt_word word, const struct message *message);
