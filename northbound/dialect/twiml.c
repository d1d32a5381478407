#include "northbound/dialect/twiml.h"

#include <expat.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"
#include "gateway/base/writer.h"

enum depth { IN_RESPONSE = 1, IN_MESSAGE, IN_NOUN };

struct reading {
    XML_Parser parser;
    int depth;
    json_t *messages, *message;
    struct writer text;
    enum smc_err err;
    struct fault *fault;
};

static void refuse(struct reading *reading, const char *what)
{
    reading->err = fault_set(reading->fault, SMC_ERR_UNSUPPORTED, NULL,
                             "the TwiML has <%.32s>, which is not obeyed there", what);
    XML_StopParser(reading->parser, XML_FALSE);
}

static void begin_message(struct reading *reading, const char **attributes)
{
    static const char *const names[][2] = { { "to", "To" },
                                            { "from", "From" },
                                            { "action", "StatusCallback" },
                                            { "statusCallback", "StatusCallback" } };
    reading->message = json_object();
    reading->text.len = 0;
    json_array_append_new(reading->messages, reading->message);
    for (; *attributes; attributes += 2)
        for (size_t i = 0; i < COUNT_OF(names); i++)
            if (text_equal(attributes[0], names[i][0]))
                json_object_set_new(reading->message, names[i][1], json_string(attributes[1]));
}

static void on_start(void *arg, const char *name, const char **attributes)
{
    struct reading *reading = arg;
    reading->depth++;
    if (reading->depth == IN_MESSAGE && text_equal(name, "Message"))
        begin_message(reading, attributes);
    else if (reading->depth > IN_NOUN || reading->depth == IN_MESSAGE ||
             !text_equal(name, reading->depth == IN_RESPONSE ? "Response" : "Body"))
        refuse(reading, name);
}

static void on_text(void *arg, const char *text, int len)
{
    struct reading *reading = arg;
    if (reading->message)
        writer_bytes(&reading->text, text, (size_t)len);
}

static void on_end(void *arg, const char *name)
{
    (void)name;
    struct reading *reading = arg;
    if (reading->depth-- != IN_MESSAGE || !reading->message)
        return;
    json_object_set_new(reading->message, "Body",
                        json_string(text_trim(writer_string(&reading->text))));
    reading->message = NULL;
}

/* Without one there are no entities to expand. */
static void on_doctype(void *arg, const char *name, const char *system_id, const char *public_id,
                       int has_subset)
{
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    refuse(arg, "!DOCTYPE");
}

enum smc_err twiml_read(struct reader document, json_t *messages, struct fault *fault)
{
    struct reading reading = { .parser = memory_checked(XML_ParserCreate(NULL)),
                               .messages = messages,
                               .fault = fault };
    /* Templates often put a blank line before the declaration. */
    for (; document.left && *document.next && strchr(" \t\r\n", *document.next); document.left--)
        document.next++;
    XML_SetUserData(reading.parser, &reading);
    XML_SetElementHandler(reading.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reading.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reading.parser, on_doctype);
    if (document.left &&
        XML_Parse(reading.parser, (const char *)document.next, (int)document.left, XML_TRUE) !=
            XML_STATUS_OK &&
        !reading.err)
        reading.err =
            fault_set(fault, SMC_ERR_INVALID, NULL, "the answer is not TwiML: %s at line %lu",
                      XML_ErrorString(XML_GetErrorCode(reading.parser)),
                      XML_GetCurrentLineNumber(reading.parser));
    XML_ParserFree(reading.parser);
    writer_free(&reading.text);
    return reading.err;
}
