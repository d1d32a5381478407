#include "channels/drivers/sip/mail.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "gateway/base/memory.h"

struct envelope {
    struct le le;
    struct sip_note note;
};

struct sip_mail {
    pthread_mutex_t lock;
    struct list envelopes;
    int bell;
};

struct sip_mail *sip_mail_new(void)
{
    int bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    if (bell < 0)
        return NULL;
    struct sip_mail *mail = MEMORY_NEW(struct sip_mail);
    pthread_mutex_init(&mail->lock, NULL);
    mail->bell = bell;
    return mail;
}

void sip_mail_free(struct sip_mail *mail)
{
    struct sip_note note;

    if (!mail)
        return;
    while (sip_mail_take(mail, &note))
        sip_note_discard(&note);
    close(mail->bell);
    pthread_mutex_destroy(&mail->lock);
    free(mail);
}

int sip_mail_fd(const struct sip_mail *mail)
{
    return mail->bell;
}

void sip_mail_post(struct sip_mail *mail, const struct sip_note *note)
{
    struct envelope *envelope = MEMORY_NEW(struct envelope);

    envelope->note = *note;
    pthread_mutex_lock(&mail->lock);
    list_append(&mail->envelopes, &envelope->le, envelope);
    eventfd_write(mail->bell, 1); /* under the lock, as the reader may free the mail next */
    pthread_mutex_unlock(&mail->lock);
}

bool sip_mail_take(struct sip_mail *mail, struct sip_note *note)
{
    eventfd_t rings;

    pthread_mutex_lock(&mail->lock);
    struct envelope *envelope = list_ledata(list_head(&mail->envelopes));
    if (envelope)
        list_unlink(&envelope->le);
    else
        eventfd_read(mail->bell, &rings);
    pthread_mutex_unlock(&mail->lock);
    if (!envelope)
        return false;
    *note = envelope->note;
    free(envelope);
    return true;
}

void sip_note_discard(const struct sip_note *note)
{
    if (note->kind == NOTE_MEDIA && note->socket >= 0)
        close(note->socket);
    free(note->data);
}
