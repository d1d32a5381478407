/* enrolment.h - queues a spoken call that tells a caller that the line could not be enrolled. */
#pragma once
#include "channels/worker/worker.h"

void enrolment_tell_failure(struct worker *worker, const char *number);
