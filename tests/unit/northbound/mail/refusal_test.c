#include "northbound/mail/refusal.h"

#include <stdlib.h>
#include <string.h>

#include "tests/unit/unit.h"

static const struct reply_case {
    const char *name, *lines[2], *status;
    bool no_mailbox;
} replies[] = {
    { "bare", { "550 no such user\r\n" }, "", true },
    { "no words", { "550" }, "", true },
    { "status last",
      { "553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)\r\n" },
      "5.7.1",
      false },
    { "status after a hash", { "550 #5.7.1 Denied\r\n" }, "5.7.1", false },
    { "status ends a sentence", { "554 No mailbox, 5.1.1.\r\n" }, "5.1.1", true },
    { "the sender", { "550 5.1.0 <a@b.example>: Sender address rejected\r\n" }, "5.1.0", false },
    { "the recipient", { "550 #5.1.0 Address rejected.\r\n" }, "5.1.0", true },
    { "bare, for relaying", { "550 relay not permitted\r\n" }, "", false },
    { "a clear status outweighs words", { "550 5.1.1 unknown in relay table\r\n" }, "5.1.1", true },
    { "addresses say nothing", { "550 <sender@b.example> unknown at [5.7.1.9]\r\n" }, "", true },
    { "two lines", { "550-Sender verify failed\r\n", "550 Goodbye\r\n" }, "", false },
    { "an earlier refusal", { "502 5.5.1 no EHLO\r\n", "550 no such user\r\n" }, "", true },
};

static void test_reply_to_rcpt(void **state)
{
    const struct reply_case *c = *state;
    struct refusal refusal = { 0 };
    long reply = 0;

    for (size_t i = 0; i < COUNT_OF(c->lines) && c->lines[i]; i++) {
        refusal_read_line(&refusal, c->lines[i], strlen(c->lines[i]));
        reply = strtol(c->lines[i], NULL, 10);
    }
    assert_string_equal(refusal.status, c->status);
    assert_int_equal(refusal_means_no_mailbox(&refusal, reply, "RCPT failed"), c->no_mailbox);
    assert_false(refusal_means_no_mailbox(&refusal, reply, "MAIL failed"));
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, replies, test_reply_to_rcpt);
    return failures;
}
