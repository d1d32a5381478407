/* failure.h - tells the operator of a failed login. */
#pragma once

/* host is an IP address, and user is printable. */
void sip_login_failure_report(const char *host, const char *user);
