/* route.h - where the messages for a number, or for a range of numbers, are sent. */
#pragma once
#include "gateway/model/message.h"

enum route_kind { ROUTE_LINES, ROUTE_INBOX, ROUTE_SMPP, ROUTE_KIND_COUNT };
extern const char *const route_kind_names[ROUTE_KIND_COUNT];

struct route {
    char prefix[NUMBER_SIZE];
    bool exact; /* the whole number, not a prefix */
    enum route_kind kind;
    char target[NAME_SIZE]; /* the group of lines, or the SMPP peer; an inbox may have one too */
    int tenant_id;          /* whose inbox */
    bool has_second;        /* for when the first is down */
    enum route_kind second_kind;
    char second_target[NAME_SIZE];
};
