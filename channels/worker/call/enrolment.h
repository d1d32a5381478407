/* enrolment.h - has a caller told, by a spoken call, that the line could not be enrolled. */
#pragma once
#include "channels/worker/worker.h"

void enrolment_tell_failure(struct worker *worker, const char *number);
