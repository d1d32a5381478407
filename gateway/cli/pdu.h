/* pdu.h - `smcgw pdu`: explains a PDU, or builds one. */
#pragma once

/* argv[0] is "pdu". Returns the exit status. */
int pdu_command(int argc, char **argv);
