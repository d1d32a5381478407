/* agent.h - a trunk's signalling thread, which runs libre's loop. Only notes go in and out. */
#pragma once
#include "channels/drivers/sip/mail.h"
#include "channels/drivers/sip/trunk/profile.h"

struct sip_agent;

/* The profile and both mails outlive the agent. */
enum smc_err sip_agent_start(const struct sip_profile *profile, struct sip_mail *orders,
                             struct sip_mail *reports, struct sip_agent **out, struct fault *fault);
/* Clears its calls and its registration, giving the peer a second to confirm, and frees it. */
void sip_agent_stop(struct sip_agent *agent);
