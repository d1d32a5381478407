#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "northbound/dialect/twilio_signature.h"
#include "northbound/dialect/twiml.h"

static const struct twiml_case {
    const char *name, *document;
    const char *want; /* NULL: refused */
} documents[] = {
    { "nothing", " \n", "[]" },
    { "no verb", "<?xml version=\"1.0\"?><Response/>", "[]" },
    { "a blank line first", "\n<?xml version=\"1.0\"?><Response><Message>a</Message></Response>",
      "[{\"Body\":\"a\"}]" },
    { "references and CDATA", "<Response><Message>&#233;&amp;<![CDATA[<b>]]></Message></Response>",
      "[{\"Body\":\"é&<b>\"}]" },
    { "an indented body",
      "<Response><Message to='1' from='2' action='/s'>\n "
      "<Body>a\nb</Body>\n</Message><Message/></Response>",
      "[{\"To\":\"1\",\"From\":\"2\",\"StatusCallback\":\"/"
      "s\",\"Body\":\"a\\nb\"},{\"Body\":\"\"}]" },
    { "Latin-1",
      "<?xml version='1.0' encoding='ISO-8859-1'?><Response><Message>\xe9</Message></Response>",
      "[{\"Body\":\"é\"}]" },
    { "a page", "<html><body>OK</body></html>", NULL },
    { "media", "<Response><Message><Media>x</Media></Message></Response>", NULL },
    { "a redirect", "<Response><Redirect>x</Redirect></Response>", NULL },
    { "nested too deep", "<Response><Message><Body><Body/></Body></Message></Response>", NULL },
    { "an entity",
      "<!DOCTYPE Response [<!ENTITY a 'b'>]><Response><Message>&a;</Message></Response>", NULL },
    { "cut short", "<Response><Message>a</Message>", NULL },
};

static void test_document(void **state)
{
    const struct twiml_case *c = *state;
    struct fault fault;
    json_t *messages = json_array();
    enum smc_err err = twiml_read(
        (struct reader){ (const uint8_t *)c->document, strlen(c->document) }, messages, &fault);
    char *text = json_dumps(messages, JSON_COMPACT);
    assert_int_equal(err == SMC_OK, c->want != NULL);
    if (c->want)
        assert_string_equal(text, c->want);
    free(text);
    json_decref(messages);
}

/* The value is what Twilio's own library gives for the first address. */
static void test_signature(void **state)
{
    (void)state;
    static const char *const urls[] = { "https://example.org/sms?a=1",
                                        "https://me:pw@example.org/sms?a=1#top" };
    json_t *form = json_pack("{ss ss ss}", "To", "+332", "Body", "Hi", "From", "+331");
    for (size_t i = 0; i < 2; i++) {
        char signature[TWILIO_SIGNATURE_SIZE];
        twilio_signature("12345", urls[i], form, signature);
        assert_string_equal(signature, "8N7WmshI1eCPdWvx8t4ni7qGJy8=");
    }
    json_decref(form);
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(test_signature) };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    RUN_TABLE(failures, documents, test_document);
    return failures;
}
