/* route.h - where the messages for a number, or for a range of numbers, are sent. */
#pragma once
#include "gateway/model/message.h"

enum { ROUTE_WAYS_MAX = 64, WAY_WEIGHT_MAX = 1000000 };

struct way {
    enum peer_kind kind;    /* any but mail */
    char target[NAME_SIZE]; /* the peer's name; "" for the default group of lines */
    int weight;             /* 0: none. Neighbours that have weights share the traffic */
};

enum route_kind { ROUTE_VIA, ROUTE_INBOX };
#define ROUTE_INBOX_NAME "inbox"

struct route {
    int for_tenant_id; /* whose messages take it; 0: everybody's */
    char prefix[NUMBER_SIZE];
    bool exact; /* the whole number, not a prefix */
    enum route_kind kind;

    struct way *ways; /* at least one, in order of preference; none for an inbox */
    size_t way_count;

    int tenant_id;          /* whose inbox */
    char target[NAME_SIZE]; /* the SMPP peer that gets a copy of what arrives there, or "" */
};

struct peer way_peer(const struct way *way);
/* Its place among the ways, or -1. */
int route_way_index(const struct route *route, const struct peer *peer);
/* Whether it sends anything to that peer, copies included. */
bool route_uses(const struct route *route, const struct peer *peer);
