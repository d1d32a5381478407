#include "tests/unit/unit.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/numbering/mention.h"

static struct config *config;

static const struct mention_case {
    const char *name;
    bool want;
} cases[] = {
    { "ar*0199000002#Bonjour", true },
    { "ajout*amis*01 99 00 00 02*0199000003", true },
    { "amis : 0199000001 0199000002 0199000003", true },
    { "transfert*+33 1 99 00 00 02", true },
    { "ar*0033199000002#", true },
    { "with a box: 01990000023.", true },
    { "fax 01.99.00.00.02", true },
    { "ar＊０１９９０００００２＃", true },
    { "ar*0199000003#Bonjour", false },
    { "90199000002", false },
    { "01990000", false },
    { "no number", false },
};

static void test_mention(void **state)
{
    const struct mention_case *c = *state;
    struct reader text = { (const uint8_t *)c->name, strlen(c->name) };
    assert_int_equal(mention_found(&config->dialplan, text, "+33199000002"), c->want);
}

int main(void)
{
    struct fault fault;
    if (config_load(&(struct config_source){ 0 }, &config, &fault) != SMC_OK)
        return EXIT_FAILURE;
    int failures = 0;
    RUN_TABLE(failures, cases, test_mention);
    config_free(config);
    return failures;
}
