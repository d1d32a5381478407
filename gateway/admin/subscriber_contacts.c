#include "gateway/admin/subscriber_contacts.h"

#include "gateway/base/text.h"
#include "gateway/http/fields.h"
#include "gateway/model/contact_list.h"
#include "gateway/service/accept/boxes.h"
#include "gateway/service/subscriber/command/words.h"
#include "gateway/sms/dialplan_address.h"
#include "gateway/store/contact_lists.h"

/* Turns "to" into "transfer.to". */
static enum smc_err within(const char *outer, enum smc_err err, struct fault *fault)
{
    char inner[sizeof fault->field];
    if (!err)
        return SMC_OK;
    TEXT_COPY(inner, fault->field);
    TEXT_FORMAT(fault->field, "%s%s%s", outer, *inner ? "." : "", inner);
    return err;
}

static enum smc_err read_contact(const struct config *config, json_t *json, struct contact *out,
                                 struct fault *fault)
{
    struct fields fields;
    int medium = CHANNEL_NONE;
    int64_t box = BOX_NONE;
    fields_open(&fields, json, false, fault);
    const char *to = fields_text(&fields, "to", FIELD_REQUIRED);
    bool chosen = fields_choice(&fields, "medium", contact_medium_names, CHANNEL_COUNT, &medium);
    fields_int(&fields, "box", 0, 9, &box);
    enum smc_err err = fields_close(&fields);
    if (!err)
        err = contact_parse(config, (enum channel)medium, to, out, fault);
    if (!err && chosen && (int)out->medium != medium)
        return fault_set(fault, SMC_ERR_INVALID, "medium", "a mail address needs the medium mail");
    if (err || box == BOX_NONE)
        return err;
    if (out->medium != CHANNEL_NONE || (out->box != BOX_NONE && out->box != box))
        return fault_set(fault, SMC_ERR_INVALID, "box", "only a telephone has a box, and only one");
    out->box = (int)box;
    return SMC_OK;
}

enum smc_err subscribers_read_contact(const struct config *config, json_t *json, const char *field,
                                      struct contact *out, struct fault *fault)
{
    return within(field, read_contact(config, json, out, fault), fault);
}

static enum smc_err read_list(struct service *service, json_t *json, struct contact_list *out,
                              struct fault *fault)
{
    struct fields fields;
    char field[sizeof fault->field], name[DESTINATION_SIZE];
    fields_open(&fields, json, false, fault);
    const char *typed = fields_text(&fields, "name", FIELD_REQUIRED);
    json_t *contacts = fields_array(&fields, "contacts", FIELD_REQUIRED);
    enum smc_err err = fields_close(&fields);
    if (err)
        return err;
    TEXT_COPY(name, typed);
    err = word_to_list_name(text_trim(name), &out->name, fault);
    for (size_t i = 0; i < json_array_size(contacts) && !err; i++) {
        struct contact contact;
        TEXT_FORMAT(field, "contacts[%zu]", i);
        err = subscribers_read_contact(service->config, json_array_get(contacts, i), field,
                                       &contact, fault);
        if (err)
            break;
        boxes_split_contact(service, &contact);
        err = contact_add(out, &contact, fault);
    }
    return err;
}

static enum smc_err add_list(struct service *service, const char *number, json_t *json,
                             struct fault *fault)
{
    struct contact_list list = { 0 }, rival = { 0 };
    enum smc_err err = read_list(service, json, &list, fault);
    if (!err && store_find_list(service->store, number, list.name.key, &rival))
        err = fault_set(fault, SMC_ERR_INVALID, "name", "the same name as the list \"%s\"",
                        rival.name.shown);
    if (!err)
        store_save_list(service->store, number, &list);
    contact_list_clear(&list);
    contact_list_clear(&rival);
    return err;
}

enum smc_err subscribers_replace_lists(struct service *service, const char *number, json_t *lists,
                                       struct fault *fault)
{
    if (json_array_size(lists) > LISTS_MAX)
        return fault_set(fault, SMC_ERR_TOO_LONG, "lists", "a line has at most %d lists",
                         LISTS_MAX);
    store_delete_lists(service->store, number);
    enum smc_err err = SMC_OK;
    for (size_t i = 0; i < json_array_size(lists) && !err; i++) {
        char field[sizeof fault->field];
        TEXT_FORMAT(field, "lists[%zu]", i);
        err = within(field, add_list(service, number, json_array_get(lists, i), fault), fault);
    }
    return err;
}

void subscribers_read_blocked(const struct config *config, struct fields *fields,
                              struct blocked_senders *out)
{
    json_t *senders = fields_array(fields, "blocked", FIELD_OPTIONAL);
    if (senders || fields_is_null(fields, "blocked"))
        out->count = 0;
    for (size_t i = 0; i < json_array_size(senders); i++) {
        const char *typed = json_string_value(json_array_get(senders, i));
        struct number sender;
        struct fault fault;
        if (!typed)
            fields_refuse(fields, "blocked", "holds numbers and names, in quotes");
        else if (dialplan_parse_sender(&config->dialplan, typed, NULL, &sender, &fault))
            fields_refuse(fields, "blocked", "%s", fault.detail);
        else if (!blocked_add(out, sender.text))
            fields_refuse(fields, "blocked", "a line blocks at most %d senders", BLOCKED_MAX);
    }
}
