/* batch_dry_run.h - what a batch would send and cost, and which rows it would refuse. */
#pragma once
#include "northbound/http/batch_rows.h"

/* Reads all the rows, which are open, and writes the answer. It stores nothing. */
enum smc_err batch_dry_run(struct service *service, struct batch_rows *rows, struct writer *out,
                           struct fault *fault);
