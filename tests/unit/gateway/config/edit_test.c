#include "tests/unit/unit.h"

#include <stdlib.h>

#include "gateway/base/memory.h"
#include "gateway/config/edit.h"

/* Each sets device in [modem a]. */
static const struct edit_case {
    const char *name, *before, *value, *after;
} cases[] = {
    { "an empty file", "", "x", "[modem a]\ndevice = x\n" },
    { "a last line without its end", "# hi", "x", "# hi\n\n[modem a]\ndevice = x\n" },
    { "another modem's key stays", "[modem b]\ndevice = y\n", "x",
      "[modem b]\ndevice = y\n\n[modem a]\ndevice = x\n" },
    { "a heading spelt otherwise", "[ Modem.A ] ; mine\npin = 1\n\n# next\n[log]\n", "x",
      "[ Modem.A ] ; mine\npin = 1\ndevice = x\n\n# next\n[log]\n" },
    { "the old value becomes a comment", "[modem a]\nDevice = y\npin = 1\n", "x",
      "[modem a]\n;Device = y\ndevice = x\npin = 1\n" },
    { "a section in two pieces", "[modem a]\ndevice = y\n[log]\n[modem a]\npin = 1\n", "x",
      "[modem a]\n;device = y\ndevice = x\n[log]\n[modem a]\npin = 1\n" },
    { "the same value", "[modem a]\ndevice = \"x\" ; ok", "x", "[modem a]\ndevice = \"x\" ; ok" },
    { "a comment's mark", "", "usb #2", "[modem a]\ndevice = \"usb #2\"\n" },
};

static void test_edit(void **state)
{
    const struct edit_case *c = *state;
    char *text = config_edit(memory_text(c->before), "modem a", "device", c->value);
    assert_string_equal(text, c->after);
    free(text);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, cases, test_edit);
    return failures;
}
