/* t38_line.h - the media line of T.38 over UDPTL (T.38 annex D). We speak version 0, which every
 * peer must accept. */
#pragma once
#include "channels/drivers/sip/media/terms.h"
#include "channels/drivers/sip/sdp/description.h"
#include "gateway/base/writer.h"

/* False for any other kind of line. */
bool t38_line_read(const struct media_line *line, struct t38_terms *terms);
/* Our answer, or without terms our offer. */
void t38_line_write(const struct t38_terms *terms, unsigned port, struct writer *out);
