#include "northbound/mail/refusal.h"

#include <string.h>
#include <strings.h>

#include "gateway/base/memory.h"
#include "gateway/base/text.h"

#define BETWEEN_WORDS " \t\r\n#()[],:;"

enum { REPLY_LINE_MAX = 512, CODE_LEN = 3 }; /* RFC 5321 4.5.3.1.5 */

/* Three numbers, of which the first is the reply's class (RFC 3463 2). */
static bool is_status(const char *word, char class)
{
    if (*word++ != class)
        return false;
    for (int part = 0; part < 2; part++) {
        size_t digits = *word == '.' ? strspn(word + 1, "0123456789") : 0;
        if (digits < 1 || digits > 3)
            return false;
        word += 1 + digits;
    }
    return !*word;
}

static bool blames_us(const char *word)
{
    static const char *const words[] = { "sender", "relay", "relaying", "rcpthosts" };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(word, words[i]) == 0)
            return true;
    return false;
}

/* RFC 2034 puts the status first, but qmail and others put it anywhere. */
void refusal_read_line(struct refusal *refusal, const char *line, size_t len)
{
    if (len < CODE_LEN || (*line != '4' && *line != '5'))
        return;
    if (!refusal->continues)
        *refusal = (struct refusal){ 0 };
    refusal->continues = len > CODE_LEN && line[CODE_LEN] == '-';
    if (len == CODE_LEN)
        return;

    char words[REPLY_LINE_MAX], *rest = words;
    TEXT_FORMAT(words, "%.*s", (int)(len - CODE_LEN - 1), line + CODE_LEN + 1);
    for (char *word; (word = strsep(&rest, BETWEEN_WORDS));) {
        if (*word && word[strlen(word) - 1] == '.')
            word[strlen(word) - 1] = '\0';
        if (!*refusal->status && is_status(word, *line))
            TEXT_COPY(refusal->status, word);
        refusal->blames_us |= blames_us(word);
    }
}

/* RFC 3463 3.2 and RFC 7505. Where the enhanced code says nothing, the plain one decides. Relays
 * put off refusing a sender until RCPT, and 5.1.0 does not say whose address is wrong. */
bool refusal_means_no_mailbox(const struct refusal *refusal, long reply, const char *command)
{
    static const char *const unknown[] = { "5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10" };
    static const char *const vague[] = { "", "5.0.0", "5.5.0" };
    if (text_starts_with(command, "MAIL"))
        return false;
    if (text_index(vague, COUNT_OF(vague), refusal->status) >= 0)
        return !refusal->blames_us && text_starts_with(command, "RCPT") &&
               (reply == 550 || reply == 551 || reply == 553);
    if (text_equal(refusal->status, "5.1.0"))
        return !refusal->blames_us;
    return text_index(unknown, COUNT_OF(unknown), refusal->status) >= 0;
}
