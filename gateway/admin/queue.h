/* queue.h - the messages that wait: listing, counting and steering those that match a filter. */
#pragma once
#include "gateway/admin/operation.h"

/* With the field "action", it counts only the messages to which that action applies. */
operation_fn queue_count;
operation_fn queue_list;
/* The path's key is the action. */
operation_fn queue_steer;

/* Adds waiting_for and next_attempt_at to the JSON of a message that is queued or scheduled. */
void queue_explain(const struct operation *op, const struct message *message, json_t *json);
