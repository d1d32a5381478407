/* verbs.h - the functions that carry out a parsed command, one for each verb.
 * One that returns false has set the command's complaint, and changed nothing in the database. */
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

typedef bool verb_fn(struct order *order);

/* options.c */
verb_fn verb_status, verb_suspend, verb_transfer, verb_advertising, verb_block, verb_help,
    verb_register, verb_deregister, verb_always_speak;
/* lists.c */
verb_fn verb_create_list, verb_rename_list, verb_edit_list, verb_show_list, verb_show_lists,
    verb_delete_list, verb_delete_lists;
/* The list that the command names at this position; on success it is the caller's to clear. */
bool order_find_list(struct order *order, size_t position, struct contact_list *out);
/* send.c */
verb_fn verb_send;
/* Whether the command, or a part of it, asked for a status report. None asks afterwards. */
bool order_take_report_wishes(struct order *order);
