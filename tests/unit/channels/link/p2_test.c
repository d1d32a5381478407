#include "tests/unit/channels/link/rig.h"

#define CENTRE_ANSWERS                                                                             \
    {                                                                                              \
        .protocol = "p2", .role = LINK_CENTRE                                                      \
    }
#define CENTRE_CALLS                                                                               \
    {                                                                                              \
        .protocol = "p2", .role = LINK_CENTRE, .calling = true                                     \
    }
#define PHONE_CALLS                                                                                \
    {                                                                                              \
        .protocol = "p2", .role = LINK_PHONE, .calling = true                                      \
    }

#define MO_TAIL "180a00 30313939303030313032"
#define MO "> 101a 1800 100100 00 130400 486f6ce1 " MO_TAIL "+\n"
#define MO_DAMAGED "> 101a 1800 100100 00 130400 486f6ce1 " MO_TAIL " 00\n"
#define ACCEPTED_1 "150604001f010000c1\n"
#define ACCEPTED_0 "140604001f010000c2\n"
#define ACK0 "1400ec\n"
#define ACK1 "1500eb\n"
#define NACK "1300ed\n"
#define ENQ "1600ea\n"
#define REL "1700e9\n"
#define HOLA "0199000102: Holá\n"

static void from_0101(struct rig_end *end)
{
    end->outgoing[0].parties[0].address = (struct address){ ADDRESS_UNKNOWN, "0199000101" };
}

static const struct rig_transcript transcripts[] = {
    { "ACKs alternate", CENTRE_ANSWERS,
      .script = "< EST\n" MO "< " ACCEPTED_1 MO "< " ACCEPTED_0 "> " REL "< " ACK1, HOLA HOLA,
      LINK_END_RELEASED },
    { "a damaged frame gets NACK", CENTRE_ANSWERS,
      .script = "< EST\n" MO_DAMAGED "< " NACK MO "< " ACCEPTED_1 "> " REL "< " ACK0, HOLA,
      LINK_END_RELEASED },
    { "ENQ gets the last ACK, but none before the answer", CENTRE_ANSWERS,
      .prepare = rig_hold_answer,
      .script = "< EST\n> " ENQ "< " ACK0 MO "> " ENQ "quiet 500\nanswer\n< " ACCEPTED_1 "> " ENQ
                "< " ACCEPTED_1 "> " REL "< " ACK0,
      HOLA, LINK_END_RELEASED },
    { "segments are joined", CENTRE_ANSWERS,
      .script = "< EST\n> 900d 1800 100100 00 130400 486f6ce1+\n< " ACK1 "> 100d " MO_TAIL
                "+\n< " ACCEPTED_0 "> " REL "< " ACK1,
      HOLA, LINK_END_RELEASED },
    { "lengths that lie, and a status frame", CENTRE_ANSWERS,
      .script = "< EST\n> 1006 0400 130900 41+\n< 150604001f0100b011\n> 1200+\n< " ACK0 "> " REL
                "< " ACK1,
      .end = LINK_END_RELEASED },
    { "two NACKs at most", CENTRE_ANSWERS,
      .script = "< EST\n" MO_DAMAGED "< " NACK MO_DAMAGED "< " NACK MO_DAMAGED "< " REL,
      .end = LINK_END_NO_PEER },

    /* The two INFO frames are Asterisk's for the same messages. */
    { "a submission",
      PHONE_CALLS,
      { "Hola desde el telefono" },
      .script =
          "> EST\n< "
          "1049470010010000110600000000000000120300020004131600486f6c6120646573646520656c2074656c65"
          "666f6e6f17010001180a00303139393030303130321b0100011c030000000071\n> " ACCEPTED_1 "< " REL
          "> " ACK1,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a delivery, and no ACK to REL",
      CENTRE_CALLS,
      { "Hola desde el centro" },
      from_0101,
      "> EST\n< "
      "1148460010010000110600000000000000120300020004131400486f6c6120646573646520656c2063656e74726f"
      "1408003033313431353039150a003031393930303031303117010001d2\n> " ACCEPTED_1 "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a peer that always sends ACK1",
      CENTRE_CALLS,
      { "a", "b" },
      .script = "> EST\n< 11..\n> " ACCEPTED_1 "< 11..\n> " ACCEPTED_1 "< " REL,
      "delivered 1\ndelivered 1\n",
      LINK_END_RELEASED },
    { "unless numbers are to count",
      { "p2", LINK_CENTRE, true, .setting = "p2.strict_acks=yes" },
      { "a" },
      .script = "> EST\n< 11..\n> " ACK0 "< 11..\n> " ACCEPTED_1 "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a missed frame, found by ENQ, then Asterisk's ERROR",
      CENTRE_CALLS,
      { "a" },
      .script = "> EST\n< 11..\n< " ENQ "> " ACK0
                "< 11..\n> 9201016c\n< 11..\n> 1506 0400 1f0100d0+\n< " REL,
      "full 0 fcs d0\n",
      LINK_END_RELEASED },
    { "an empty ACK is followed by ENQ until the response comes",
      CENTRE_CALLS,
      { "a" },
      .script = "> EST\n< 11..\n> " ACK1 "< " ENQ "> " ACK1 "< " ENQ "< " ENQ
                "> 1506 0400 1f0100d0+\n< " REL,
      "full 0 fcs d0\n",
      LINK_END_RELEASED },
    { "an empty ACK with the old number is for a missed frame",
      CENTRE_CALLS,
      { "a" },
      .script = "> EST\n< 11..\n> " ACK0 "< " ENQ "> " ACK0 "< 11..\n> " ACCEPTED_1 "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "a response that never comes",
      { "p2", LINK_CENTRE, true, .setting = "p2.max_polls=1" },
      { "a" },
      .script = "> EST\n< 11..\n> " ACK1 "< " ENQ "> " ACK1 "< " REL,
      "interrupted 0\n",
      LINK_END_TIMEOUT },
    { "ACKs that lie about a length, lack a response or have an empty one",
      CENTRE_CALLS,
      { "a" },
      .script = "> EST\n< 11..\n> 1506 0900 1f010000+\n< " ENQ "> 1506 0400 20010000+\n< " ENQ
                "> 1505 0300 1f0000+\n< " REL,
      "interrupted 0\n",
      LINK_END_TIMEOUT },
    { "a telephone that is known to send only empty ACKs",
      { "p2", LINK_CENTRE, true, .setting = "p2.bare_acks=yes" },
      { "a" },
      .script = "> EST\n< 11..\n> " ACK1 "< " REL,
      "delivered 1\n",
      LINK_END_RELEASED },
    { "two ENQs at most",
      CENTRE_CALLS,
      { "a" },
      .script = "> EST\n< 11..\n< " ENQ "< " ENQ "< " REL,
      "interrupted 0\n",
      LINK_END_TIMEOUT },
    { "characters that Latin-1 lacks",
      CENTRE_CALLS,
      { "你好", "5 €…" },
      .script = "> EST\n< 113c3a00100100001106000000000000001203000200041308003520455552"
                "2e2e2e..\n> " ACCEPTED_1 "< " REL,
      "unsuitable 0 (the telephone's character set, ISO-8859-1, has nothing for U+4F60)\n"
      "delivered 1 transliterated\n",
      LINK_END_RELEASED },
    { "no opening burst", CENTRE_CALLS, { "a" }, .script = "", .end = LINK_END_NO_PEER },
};

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, transcripts, rig_run_transcript);
    return failures;
}
