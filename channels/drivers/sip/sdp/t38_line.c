#include "channels/drivers/sip/sdp/t38_line.h"

#include <strings.h>

#include "channels/drivers/sip/media/udptl.h"

enum { BIT_RATE_MAX = 14400, BIT_RATE_MIN = 2400, USUAL_DATAGRAM_MAX = 400 };

bool t38_line_read(const struct media_line *line, struct t38_terms *terms)
{
    const char *correction = media_line_attribute(line, "T38FaxUdpEC", NULL);
    unsigned bit_rate = media_line_number(line, "T38MaxBitRate", BIT_RATE_MAX);

    if (strcasecmp(line->kind, "image") != 0 || strcasecmp(line->protocol, "udptl") != 0 ||
        strcasecmp(line->formats, "t38") != 0)
        return false;
    *terms = (struct t38_terms){
        .on = true,
        /* A peer that offers parity must take copies too. */
        .redundancy = correction && strcasecmp(correction, "t38UDPNoEC") != 0,
        /* Early editions of T.38 let it be read as hundreds. */
        .bit_rate = MIN(bit_rate < BIT_RATE_MIN ? bit_rate * 100 : bit_rate, BIT_RATE_MAX),
        .datagram_max = media_line_number(line, "T38FaxMaxDatagram", USUAL_DATAGRAM_MAX),
    };
    return true;
}

void t38_line_write(const struct t38_terms *terms, unsigned port, struct writer *out)
{
    writer_format(out,
                  "m=image %u udptl t38\r\na=T38FaxVersion:0\r\na=T38MaxBitRate:%u\r\n"
                  "a=T38FaxRateManagement:transferredTCF\r\na=T38FaxMaxDatagram:%d\r\n%s",
                  port, terms ? terms->bit_rate : BIT_RATE_MAX, UDPTL_DATAGRAM_MAX,
                  !terms || terms->redundancy ? "a=T38FaxUdpEC:t38UDPRedundancy\r\n" : "");
}
