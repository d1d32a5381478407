/* The lines of a mail relay's replies. Only a status code may be kept of them. */
#include "tests/fuzz/fuzz.h"

#include "northbound/mail/refusal.h"

void fuzz_input(struct reader input)
{
    struct refusal refusal = { 0 };
    for (struct reader line; input.left;) {
        const uint8_t *end = memchr(input.next, '\n', input.left);
        REQUIRE(reader_take(&input, end ? (size_t)(end - input.next) + 1 : input.left, &line));
        refusal_read_line(&refusal, (const char *)line.next, line.left);
        REQUIRE(!refusal.status[strspn(refusal.status, "0123456789.")]);
        REQUIRE(!refusal_means_no_mailbox(&refusal, 550, "RCPT") || *refusal.status != '4');
    }
}
