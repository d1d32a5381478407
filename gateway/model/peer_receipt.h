/* peer_receipt.h - a peer's word on a part that it took, whichever protocol brought it. */
#pragma once
#include "gateway/model/message.h"

enum { REMOTE_ID_SIZE = 65, RECEIPT_IDS_MAX = 3 };

/* What a receipt left out is empty. */
struct peer_receipt {
    struct peer peer;
    char ids[RECEIPT_IDS_MAX][REMOTE_ID_SIZE];     /* any of them names the part */
    char guesses[RECEIPT_IDS_MAX][REMOTE_ID_SIZE]; /* these may, if no id does */
    char numbers[2][NUMBER_SIZE];                  /* one of them is the recipient */
    bool ids_recur;   /* as a modem's do after 256 parts, so the recipient must fit as well */
    enum cause cause; /* CAUSE_NONE while the message is still on its way */
    char detail[PEER_ERROR_SIZE]; /* the peer's own words, for the record of the attempt */
};
