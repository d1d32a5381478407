/* menus.h - a tenant's on-demand services for YD/T telephones, each named by its service code. */
#pragma once
#include "gateway/admin/operation.h"

operation_fn menus_list, menus_show, menus_put, menus_delete;
