/* directory.h - the tenants and routes, kept in memory and read again when they change. */
#pragma once
#include "gateway/store/tenants.h"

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

struct directory { /* zeroed at first */
    int64_t version;
    struct tenant *tenants; /* by id */
    size_t tenant_count;
    struct route *routes; /* by prefix, then exact */
    size_t route_count;
};

/* Costs nothing unless it had changed when the transaction began. */
void store_refresh_directory(struct store *store, struct directory *directory);
void directory_clear(struct directory *directory);

/* Each gives NULL when there is none. */
const struct tenant *directory_tenant(const struct directory *directory, int id);
const struct tenant *directory_tenant_named(const struct directory *directory, const char *name);
const struct route *directory_route(const struct directory *directory, const char *number);
