/* translate.h - between PDUs and the service's messages, receipts and faults. No I/O. */
#pragma once
#include "gateway/model/peer_receipt.h"
#include "gateway/service/deliver/receipt.h"
#include "northbound/smpp/content.h"

/* An empty sender gives an empty number. Faults name "from" and "to". */
enum smc_err translate_sender(const struct config *config, const struct pdu_address *address,
                              struct number *out, struct fault *fault);
enum smc_err translate_recipient(const struct config *config, const struct pdu_address *address,
                                 struct number *out, struct fault *fault);
/* Sets the message's times, where the PDU has any, and its report wish. */
enum smc_err translate_terms(const struct pdu *pdu, int64_t now_ms, struct message *message,
                             struct fault *fault);
/* All that was asked for, but the recipient. The message is the caller's even after a fault.
 * What a carrier relays is never refused for its sender. */
enum smc_err translate_submission(const struct config *config, const struct pdu *pdu,
                                  const struct dialect *dialect, bool is_relayed, int64_t now_ms,
                                  struct message *message, struct fault *fault);
/* The data_coding and esm_class under which the message was submitted. */
void translate_original_coding(const struct message *message, struct pdu *pdu);

/* False when the PDU is a message, and no receipt. The caller names the peer. */
bool translate_receipt(const struct config *config, enum smpp_receipt_ids id_form,
                       const struct pdu *pdu, struct peer_receipt *out);

/* Whether we await a receipt for what we give this peer. */
bool translate_awaits_receipt(const struct smpp_peer *peer, const struct message *message);
/* The user_message_reference of that part. */
int translate_reference(const struct message *message, size_t part);
/* What stands for the id of a part whose response gave none. */
void translate_reference_id(int reference, char out[REMOTE_ID_SIZE]);
/* The request that carries one part to a peer. Its readers point into `storage`. With a
 * `now_ms`, it tells the peer how long the message is valid. */
void translate_part(const struct smpp_peer *peer, uint8_t version, const struct message *message,
                    size_t part, int64_t now_ms, struct pdu *out, struct writer *storage);

/* The status that refuses a request for this fault. */
uint32_t translate_fault(uint32_t command, const struct fault *fault);
/* What a peer's refusal means for a message. CAUSE_POSTPONED asks us to slow down. */
enum cause translate_refusal(uint32_t status);
/* Whether that status can mean that the peer does not like the validity that we gave. */
bool translate_refuses_validity(const struct smpp_peer *peer, uint32_t status);
