#include "channels/drivers/sip/registrar/ticket.h"

#include <stdlib.h>
#include <string.h>

#include "gateway/base/memory.h"

void sip_ticket_post(struct sip_mail *reports, const struct login_request *request,
                     void (*answered)(void *arg, const struct login_request *request), void *arg)
{
    struct sip_ticket *ticket = MEMORY_NEW(struct sip_ticket);

    *ticket = (struct sip_ticket){ .request = *request, .answered = answered, .arg = arg };
    sip_mail_post(reports, &(struct sip_note){ .kind = NOTE_OWN, .data = ticket });
}

struct sip_ticket *sip_ticket_pack(struct sip_ticket *ticket)
{
    struct registration *apart = ticket->request.restored;
    size_t size = ticket->request.restored_count * sizeof *apart;

    if (!apart)
        return ticket;
    ticket = memory_resize(ticket, 1, sizeof *ticket + size);
    ticket->request.restored = memcpy(ticket->restored, apart, size);
    free(apart);
    return ticket;
}

void sip_ticket_answer(struct sip_ticket *ticket)
{
    ticket->answered(ticket->arg, &ticket->request);
    free(ticket);
}
