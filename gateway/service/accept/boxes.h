/* boxes.h - finds the recipient's box where the dial plan alone cannot tell it from the number. */
#pragma once
#include "gateway/model/contact.h"
#include "gateway/service/service.h"

/* Reads 2021 as box 1 of the subscriber 202, unless 2021 is known in its own right. */
void boxes_split_extension(struct service *service, struct message *message);
void boxes_split_contact(struct service *service, struct contact *contact);
/* A sender's box that could not be shown comes back on the reply. */
void boxes_follow_reply(struct service *service, struct message *message);
