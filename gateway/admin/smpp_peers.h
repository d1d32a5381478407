/* smpp_peers.h - SMPP accounts and links, which the route's path tells apart. No answer holds a
 * password, except one that we have just made up. */
#pragma once
#include "gateway/admin/operation.h"

#define SMPP_ACCOUNTS_PATH "/admin/v1/smpp/accounts"
#define SMPP_LINKS_PATH "/admin/v1/smpp/links"

operation_fn smpp_peers_list, smpp_peers_list_binds, smpp_peers_show, smpp_peers_amend;
/* Options that are left out take their defaults. The tenant and the login stay. */
operation_fn smpp_peers_replace;
/* SMC_ERR_CONFLICT while a route names it. */
operation_fn smpp_peers_delete;
