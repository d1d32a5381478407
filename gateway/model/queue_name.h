/* queue_name.h - the names that message.queue can hold. They are stored: add, never change. */
#pragma once
#include "gateway/model/message.h"

/* What can go in one call, or to one peer. Mail has a single queue. */
void queue_name_for_delivery(char out[QUEUE_SIZE], enum channel channel, const char *target,
                             int box);
/* The parts of one long message. */
void queue_name_for_parts(char out[QUEUE_SIZE], const struct message *part,
                          const struct concatenation *concatenation);
/* The messages that end when this one does. */
void queue_name_for_followers(char out[QUEUE_SIZE], const char *leader_id);
/* The queue of any peer but a group of lines. */
void queue_name_for_peer(char out[QUEUE_SIZE], const struct peer *peer);
/* Of the messages that a batch holds. Those that the operator holds are in no queue. */
void queue_name_for_paused(char out[QUEUE_SIZE], const char *batch_id);
