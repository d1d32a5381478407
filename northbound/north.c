#include "northbound/north.h"

void north_post(const struct north *north, struct runner *runner, struct job *job)
{
    if (north->closing) {
        fault_describe(&job->fault, SMC_ERR_UNAVAILABLE, NULL, "the server is stopping");
        job->done(job);
    } else {
        runner_post(runner, job);
    }
}
