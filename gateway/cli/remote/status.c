/* smcgw status */
#include <stdlib.h>

#include "gateway/base/json_member.h"
#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/cli/remote/api.h"
#include "gateway/cli/remote/show.h"

enum { ROWS_MAX = 6 }; /* of each table, so that it all fits on a screen */

static const char help[] =
    "Usage: smcgw status [OPTION]...\n\n"
    "Shows the processes, the queue, the last hour, the ways out,\n"
    "the spans and trunks, the SMPP binds,\n"
    "and the devices that register.\n\n"
    "Options:\n" API_OPTIONS_HELP
    "\nExit status: 0 all is well; 1 a port is down, a way out that is needed is not up, or no\n"
    "scheduler runs; 3 no answer.\n\n"
    "Example:\n  smcgw status --dir /var/lib/smcgw\n";

static long long total(const json_t *rows, const char *key)
{
    long long sum = 0;
    for (size_t i = 0; i < json_array_size(rows); i++)
        sum += json_member_integer(json_array_get(rows, i), key);
    return sum;
}

static int count_role(const json_t *status, const char *role)
{
    const json_t *processes = json_object_get(status, "processes");
    int count = 0;
    for (size_t i = 0; i < json_array_size(processes); i++)
        count += text_equal(json_member_text(json_array_get(processes, i), "role"), role);
    return count;
}

/* Those that are down come first. */
static json_t *gather_ports(const json_t *status)
{
    const json_t *processes = json_object_get(status, "processes");
    json_t *all = json_array();
    for (size_t i = 0; i < json_array_size(processes); i++) {
        const json_t *ports = json_object_get(json_array_get(processes, i), "ports");
        for (size_t k = 0; k < json_array_size(ports); k++) {
            json_t *port = json_array_get(ports, k);
            json_array_insert(
                all, json_is_true(json_object_get(port, "up")) ? json_array_size(all) : 0, port);
        }
    }
    return all;
}

/* Those in trouble come first. An idle account that nothing leads to is left out. */
static json_t *gather_peers(const json_t *status)
{
    const json_t *peers = json_object_get(status, "peers");
    json_t *shown = json_array();
    for (size_t i = 0, troubled = 0; i < json_array_size(peers); i++) {
        json_t *peer = json_array_get(peers, i);
        if (json_is_true(json_object_get(peer, "trouble")))
            json_array_insert(shown, troubled++, peer);
        else if (json_is_true(json_object_get(peer, "up")) ||
                 json_is_true(json_object_get(peer, "routed")) ||
                 json_member_integer(peer, "waiting"))
            json_array_append(shown, peer);
    }
    return shown;
}

static void show_first(json_t *rows, const char *columns)
{
    size_t count = json_array_size(rows);
    while (json_array_size(rows) > ROWS_MAX)
        json_array_remove(rows, ROWS_MAX);
    if (count > 0) {
        putchar('\n');
        show_table(rows, columns);
    }
    if (count > ROWS_MAX)
        printf("and %zu more; --json has them all\n", count - ROWS_MAX);
}

static void show_devices(const json_t *status)
{
    const json_t *counts = json_object_get(status, "counts");
    if (json_array_size(json_object_get(status, "registrations")) == 0)
        return;
    printf("Devices    %lld registered, %lld unreachable, %lld absent\n",
           json_member_integer(counts, "registered"), json_member_integer(counts, "unreachable"),
           json_member_integer(counts, "absent"));
}

static void show_modems(const json_t *peers)
{
    json_t *modems = json_array();
    for (size_t i = 0; i < json_array_size(peers); i++) {
        const json_t *peer = json_array_get(peers, i);
        if (!text_equal(json_member_text(peer, "kind"), "modem"))
            continue;
        json_t *row = json_pack("{ss}", "modem", json_member_text(peer, "name"));
        json_object_update(row, json_object_get(peer, "details"));
        json_array_append_new(modems, row);
    }
    show_first(modems, "modem registration network signal_dbm");
    json_decref(modems);
}

static void show_troubles(const json_t *peers)
{
    for (size_t i = 0; json_is_true(json_object_get(json_array_get(peers, i), "trouble")); i++) {
        show_value(json_object_get(json_array_get(peers, i), "name"));
        fputs(": ", stdout);
        show_value(json_object_get(json_array_get(peers, i), "last_error"));
        putchar('\n');
    }
}

static void show_status(const json_t *status, json_t *ports, json_t *peers)
{
    const json_t *queue = json_object_get(status, "queue");
    const json_t *minutes = json_object_get(status, "minutes");
    json_t *binds = json_object_get(status, "binds");
    printf("Processes  %d north, %d scheduler, %d channel\n", count_role(status, "north"),
           count_role(status, "scheduler"), count_role(status, "channel"));
    printf("Queue      %lld queued (oldest %lld s), %lld scheduled, %lld sent\n",
           json_member_integer(queue, "queued"), json_member_integer(queue, "oldest_s"),
           json_member_integer(queue, "scheduled"), json_member_integer(queue, "sent"));
    printf("Last hour  %lld accepted, %lld delivered, %lld failed, %lld received\n",
           total(minutes, "accepted"), total(minutes, "delivered"), total(minutes, "failed"),
           total(minutes, "received"));
    printf("Channels   %lld of %lld in use\n", total(ports, "in_use"), total(ports, "channels"));
    printf("SMPP       %zu bound\n", json_array_size(binds));
    show_devices(status);
    show_first(peers, "kind name state waiting oldest_s");
    show_troubles(peers);
    show_modems(json_object_get(status, "peers"));
    show_first(ports, "name driver group up in_use channels detail");
    show_first(binds, "peer mode address bound_at");
    show_first(json_object_get(status, "registrations"), "number state address user_agent");
    if (json_is_string(json_object_get(status, "next")))
        puts("`smcgw device list` shows the other devices");
}

static enum smc_err fetch(struct api *api, json_t *status, struct fault *fault)
{
    static const char *const paths[] = { "/admin/v1/status", "/v1/traffic", "/admin/v1/peers",
                                         "/admin/v1/smpp/binds",
                                         "/admin/v1/registrations?limit=6" };
    enum smc_err err = api_open(api, false, fault);
    for (size_t i = 0; i < COUNT_OF(paths) && !err; i++) {
        json_t *answer;
        err = api_call(api, &(struct api_request){ .method = "GET", .path = paths[i] }, &answer,
                       fault);
        json_object_update_new(status, answer);
    }
    return err;
}

int status_command(int argc, char **argv)
{
    struct api api = { 0 };
    options_read_only(argc, argv, help, (struct option_row[]){ API_OPTIONS(&api), { 0 } });

    struct fault fault;
    json_t *status = json_object();
    enum smc_err err = fetch(&api, status, &fault);
    json_t *ports = gather_ports(status), *peers = gather_peers(status);
    bool well = !json_is_true(json_object_get(json_array_get(peers, 0), "trouble")) &&
                count_role(status, "scheduler") > 0 &&
                !json_is_false(json_object_get(json_array_get(ports, 0), "up"));
    if (!err && api.json)
        show_json(status);
    else if (!err)
        show_status(status, ports, peers);
    json_decref(ports);
    json_decref(peers);
    json_decref(status);
    api_close(&api);
    return err ? api_failed(&fault) : well ? EXIT_SUCCESS : EXIT_FAILURE;
}
