/* frames.h - the frames of ES 201 912 Protocol 1, and the TPDUs in them. */
#pragma once
#include "channels/link/frame.h"
#include "channels/link/host.h"

enum { P1_COMPLETE = 0x80 }; /* the extension bit: no segment follows */

enum p1_type { P1_DATA = 0x91, P1_ERROR, P1_EST, P1_REL, P1_ACK, P1_NACK };

enum p1_cause {
    P1_CAUSE_CHECKSUM = 1,
    P1_CAUSE_LENGTH,
    P1_CAUSE_TYPE,
    P1_CAUSE_EXTENSION,
};

/* "UNKNOWN" for another protocol's frame. */
const char *p1_frame_name(const uint8_t *bytes, size_t len);

/* How many DATA frames the message takes. */
size_t p1_unit_count(const struct link_message *message);
enum smc_err p1_data_frame(const struct link_message *message, unsigned unit, struct frame *out,
                           struct fault *fault);
/* The ACK or the NACK with which `role` gives this answer. */
struct frame p1_report_frame(enum link_role role, const struct link_answer *answer);

/* The message in a DATA frame that `role` received. Its body points into *out itself. */
enum smc_err p1_read_data(enum link_role role, struct reader payload, struct link_message *out,
                          struct fault *fault);
/* The TP-FCS in a NACK, however loosely it is built; appends the centre's text if it has one. */
uint8_t p1_read_refusal(struct reader payload, struct writer *text);
