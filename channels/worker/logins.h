/* logins.h - answers the registrar's requests from the database. */
#pragma once
#include "channels/drivers/login_request.h"

/* For port_host.login. */
void logins_serve(void *worker, struct login_request *request);
