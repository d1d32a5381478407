/* verbs.h - the functions that carry out a parsed command, one for each verb.
 * One that returns an error has changed nothing in the database. */
#pragma once
#include "gateway/locale/catalogue.h"
#include "gateway/service/deliver/subscriber.h"
#include "gateway/service/subscriber/command/parse.h"
#include "gateway/store/contact_lists.h"

/* A command while it is being carried out. */
struct order {
    struct service *service;
    struct message *message;
    struct subscriber line; /* locked */
    const struct language *language;
    struct keyword_command command;
    struct writer answer; /* left empty, none is sent */
};

#define ORDER_SAY(order, ...)                                                                      \
    CATALOGUE_WRITE(&(order)->answer, (order)->language->code, __VA_ARGS__)

typedef enum smc_err verb_fn(struct order *order, struct fault *fault);

/* options.c */
verb_fn verb_status, verb_suspend, verb_transfer, verb_advertising;
/* lists.c */
verb_fn verb_create_list, verb_rename_list, verb_edit_list, verb_show_list, verb_show_lists,
    verb_delete_list, verb_delete_lists;
/* The list that the command names at this position; on success it is the caller's to clear. */
enum smc_err order_find_list(struct order *order, size_t position, struct contact_list *out,
                             struct fault *fault);
/* send.c */
verb_fn verb_send;
