/* mentions.h - erases the commands and answers in which a number is written. Those texts are
 * addressed to the centre or written by it, so a search by sender and recipient misses them. */
#pragma once
#include "gateway/service/service.h"

/* Returns how many texts it erased. An answer that was still on its way is cancelled. */
int64_t mentions_erase(struct service *service, const char *number);
