/* trunk.c - the `sip` driver: a port for each [trunk] section. */
#include <stdlib.h>

#include "channels/drivers/sip/port.h"
#include "channels/drivers/sip/trunk/profile.h"
#include "channels/drivers/sip/trunk/signalling.h"
#include "gateway/base/memory.h"

extern const struct driver sip_driver;

/* The index-th section for this end, or NULL. */
static const struct config_trunk *find_section(const struct port_setup *setup, size_t index)
{
    for (size_t i = 0; i < setup->config->trunk.count; i++) {
        const struct config_trunk *settings = &setup->config->trunk.items[i];
        if (settings->far_end == setup->far_end && index-- == 0)
            return settings;
    }
    return NULL;
}

static size_t trunk_count(const struct port_setup *setup)
{
    size_t count = 0;
    while (find_section(setup, count))
        count++;
    return count;
}

static const char *trunk_name(const struct port_setup *setup, size_t index)
{
    return find_section(setup, index)->name;
}

static void apply(struct sip_port *trunk, const struct sip_profile *profile)
{
    trunk->settings = profile->calls;
    trunk->port.group = profile->settings->group;
    sip_port_post(trunk, (struct sip_note){ .kind = NOTE_OWN,
                                            .data = memory_copy(profile, sizeof *profile) });
}

static enum smc_err trunk_open(const struct port_setup *setup, size_t index, struct port **out,
                               struct fault *fault)
{
    struct sip_profile profile;
    enum smc_err err = sip_profile_read(setup->config, find_section(setup, index), &profile, fault);

    if (err)
        return err;
    struct sip_port *trunk = MEMORY_NEW(struct sip_port);
    trunk->port = (struct port){ .driver = &sip_driver, .name = profile.settings->name };
    err = sip_port_open(trunk, setup, fault);
    if (err) {
        free(trunk);
        return err;
    }
    trunk->signalling = trunk_signalling_new(trunk->port.name, trunk->reports);
    apply(trunk, &profile);
    *out = &trunk->port;
    return SMC_OK;
}

static enum smc_err trunk_change(struct port *port, const struct port_setup *setup, size_t index,
                                 struct fault *fault)
{
    struct sip_profile profile;
    enum smc_err err = sip_profile_read(setup->config, find_section(setup, index), &profile, fault);

    if (!err)
        apply(CONTAINER_OF(port, struct sip_port, port), &profile);
    return err;
}

static void trunk_retire(struct port *port)
{
    struct sip_port *trunk = CONTAINER_OF(port, struct sip_port, port);

    sip_port_post(trunk, (struct sip_note){ .kind = NOTE_OWN, .data = NULL });
    sip_port_retire(trunk);
}

static void trunk_close(struct port *port)
{
    struct sip_port *trunk = CONTAINER_OF(port, struct sip_port, port);

    sip_port_close(trunk);
    free(trunk);
}

const struct driver sip_driver = {
    .name = "sip",
    .count = trunk_count,
    .open = trunk_open,
    .close = trunk_close,
    .status = sip_port_status,
    .dial = sip_port_dial,
    .answer = sip_port_answer,
    .hang_up = sip_port_hang_up,
    .quality = sip_port_quality,
    .expect_fax = sip_port_expect_fax,
    .name_of = trunk_name,
    .change = trunk_change,
    .retire = trunk_retire,
};
