#include "gateway/cli/setup/instructions.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdio.h>

#include "gateway/base/json_member.h"
#include "gateway/base/text.h"
#include "gateway/cli/command.h"
#include "gateway/numbering/centre_number.h"

/* An interface that has no link, such as an idle container bridge, leads to no router. */
static json_t *own_addresses(void)
{
    json_t *list = json_array();
    struct ifaddrs *all = NULL;
    getifaddrs(&all);
    for (const struct ifaddrs *each = all; each; each = each->ifa_next) {
        char text[INET_ADDRSTRLEN];
        const struct sockaddr_in *address = (const void *)each->ifa_addr;
        if (address && address->sin_family == AF_INET && (each->ifa_flags & IFF_RUNNING) &&
            !(each->ifa_flags & IFF_LOOPBACK) &&
            inet_ntop(AF_INET, &address->sin_addr, text, sizeof text))
            json_array_append_new(list, json_string(text));
    }
    freeifaddrs(all);
    return list;
}

static json_t *registrar_json(const struct config_registrar *settings)
{
    const char *host = *settings->advertise ? settings->advertise : settings->listen.host;
    if (!*settings->listen.host)
        return json_null();
    bool is_any = text_equal(host, "0.0.0.0") || text_equal(host, "::");
    return json_pack("{so si}", "addresses", is_any ? own_addresses() : json_pack("[s]", host),
                     "port", settings->listen.port);
}

/* A telephone adds the box's digit itself, unless its country writes it into the number. */
static json_t *centre_json(const struct config_centre *centre)
{
    enum caller_id_suffix suffix = centre->default_box ? SUFFIX_BOX : SUFFIX_NONE;
    char first[NUMBER_SIZE], send[NUMBER_SIZE], receive[NUMBER_SIZE], presented[NUMBER_SIZE];
    centre_number_first(centre->number, first);
    centre_number_present(centre->calling_number, suffix, centre->default_box, receive);
    centre_number_present(centre->calling_number, SUFFIX_AS_SET, centre->default_box, presented);
    centre_number_present(first, suffix, centre->default_box, send);
    if (!*first || text_equal(first, "*")) {
        TEXT_COPY(first, receive);
        TEXT_COPY(send, receive);
    }
    return json_pack("{ss ss ss ss}", "prefix", first, "send", send, "receive", receive,
                     "caller_id", presented);
}

void instructions_complete(const struct config *config, json_t *done)
{
    json_object_set_new(done, "centre", centre_json(&config->centre));
    json_object_set_new(done, "registrar", registrar_json(&config->registrar));
}

static void print_routes(const json_t *routes)
{
    if (!json_array_size(routes))
        puts("No modem or provider takes texts for mobiles. Run this again to add one.");
    for (size_t i = 0; i < json_array_size(routes); i++) {
        const json_t *route = json_array_get(routes, i);
        printf("%-9s %-9s through the %s %s\n", i ? "" : "Mobiles",
               json_member_text(route, "pattern"), json_member_text(route, "kind"),
               json_member_text(route, "target"));
    }
}

static void print_account(const json_t *phone, const json_t *registrar)
{
    const json_t *addresses = json_object_get(registrar, "addresses");
    const char *password = json_member_text(phone, "password");
    printf("\nIn the router or adapter, add a telephone number for %s:\n"
           "  Number          %s\n"
           "  Registrar       ",
           json_member_text(phone, "dialled"), json_member_text(phone, "dialled"));
    for (size_t i = 0; i < json_array_size(addresses); i++)
        printf("%s%s", i ? " or " : "", json_string_value(json_array_get(addresses, i)));
    printf("%s\n"
           "  Port            %lld (UDP)\n"
           "  User            %s\n"
           "  Password        %s\n",
           json_array_size(addresses) ? "" : "this machine's address",
           json_member_integer(registrar, "port"), json_member_text(phone, "user"),
           *password ? password : "as before; `smcgw device add` makes a new one");
}

static void print_devices(const json_t *done)
{
    const json_t *phones = json_object_get(done, "phones");
    const json_t *centre = json_object_get(done, "centre");
    const json_t *registrar = json_object_get(done, "registrar");
    for (size_t i = 0; i < json_array_size(phones) && json_is_object(registrar); i++)
        print_account(json_array_get(phones, i), registrar);
    if (json_is_object(registrar))
        printf("\nIn the router or adapter, too:\n"
               "  Let that number ring only the telephone's port, with caller ID on.\n"
               "  Send calls to numbers that start with %s through it.\n"
               "  Add no area code, and turn off HD voice and silence suppression.\n",
               json_member_text(centre, "prefix"));
    printf("\nIn the telephone's SMS settings:\n"
           "  Send centre     %s\n"
           "  Receive centre  %s (the centre calls from %s)\n",
           json_member_text(centre, "send"), json_member_text(centre, "receive"),
           json_member_text(centre, "caller_id"));
}

static void print_tenant(const json_t *tenant)
{
    const char *key = json_member_text(tenant, "api_key");
    if (!tenant)
        return;
    printf("\nFor programs, such as Home Assistant:\n"
           "  Tenant          %s\n",
           json_member_text(tenant, "name"));
    if (*json_member_text(tenant, "number"))
        printf("  Its number      %s\n", json_member_text(tenant, "number"));
    printf("  API key         %s\n", *key ? key : "as before; `smcgw key add` makes another");
}

void instructions_print(const json_t *done, bool names_settings)
{
    const json_t *first = json_array_get(json_object_get(done, "phones"), 0);
    const char *dir = json_member_text(done, "dir");
    printf("\nSettings  %s\n", json_member_text(done, "settings"));
    if (*json_member_text(done, "backup"))
        printf("Old ones  %s\n", json_member_text(done, "backup"));
    printf("Country   %s\n", json_member_text(done, "country"));
    print_routes(json_object_get(done, "routes"));
    print_devices(done);
    print_tenant(json_object_get(done, "tenant"));
    printf("\nPasswords and keys are shown only once. Now start the centre, or restart it:\n");
    if (text_equal(dir, SERVICE_FOLDER))
        printf("  systemctl restart smcgw");
    else if (names_settings)
        printf("  smcgw up --dir %s --config %s", dir, json_member_text(done, "settings"));
    else
        printf("  smcgw up --dir %s", dir);
    if (first)
        printf("\nThen try the line:\n  smcgw test-line --dir %s '%s'", dir,
               json_member_text(first, "dialled"));
    putchar('\n');
}
