/* route_test.h - what would become of a message to a number, and why. Nothing is sent. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn route_test;
