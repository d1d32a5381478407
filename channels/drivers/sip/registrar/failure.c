/* This file includes nothing of libre's, whose JSON names clash with those of the metrics. */
#include "channels/drivers/sip/registrar/failure.h"

#include "gateway/base/log.h"
#include "gateway/process/metrics.h"

/* deploy/fail2ban matches this line. The address comes before anything that the sender chose. */
void sip_login_failure_report(const char *host, const char *user)
{
    log_warning("SIP login failed", LOG_TEXT("from", host), LOG_TEXT("user", user));
    metrics_count(METRIC_FAILED_SIP_LOGINS, NULL, NULL);
}
