/* smpp-load PORT SYSTEM_ID PASSWORD COUNT TEXT - submits on loopback with a window of 64, and
 * prints the seconds until the last response. Any refusal is a failure. */
#include <err.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <unistd.h>

#include "gateway/base/clock.h"
#include "gateway/base/text.h"
#include "northbound/smpp/pdu.h"

enum { WINDOW = 64, TELEPHONES = 4900, INTERFACE_VERSION = 0x34 };

struct client {
    int fd;
    struct writer output;
    uint8_t input[1 << 16];
    size_t input_len;
};

static int connect_to_loopback(uint16_t port)
{
    struct sockaddr_in address = { .sin_family = AF_INET,
                                   .sin_port = htons(port),
                                   .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof address) != 0 ||
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int)) != 0)
        err(1, "cannot connect");
    return fd;
}

/* Sends what was encoded, waits for input, and returns how many responses it completed. */
static int64_t exchange(struct client *client)
{
    if (write(client->fd, client->output.bytes, client->output.len) != (ssize_t)client->output.len)
        err(1, "cannot send");
    client->output.len = 0;
    ssize_t got = read(client->fd, client->input + client->input_len,
                       sizeof client->input - client->input_len);
    if (got <= 0)
        errx(1, "the centre closed the connection");

    struct reader rest = { client->input, client->input_len + (size_t)got }, bytes;
    int64_t responses = 0;
    uint32_t len;
    for (struct reader peek = rest; reader_be32(&peek, &len) && reader_take(&rest, len, &bytes);
         peek = rest) {
        struct pdu pdu;
        if (pdu_decode(&pdu, bytes.next, bytes.left) != ESME_ROK || pdu.status != ESME_ROK)
            errx(1, "refused with status 0x%x", pdu.status);
        responses += (pdu.command & PDU_RESPONSE) != 0;
    }
    memmove(client->input, rest.next, rest.left);
    client->input_len = rest.left;
    return responses;
}

static void bind_as(struct client *client, const char *system_id, const char *password)
{
    struct pdu bind = { .command = BIND_TRANSMITTER, .sequence = 1, .version = INTERFACE_VERSION };
    TEXT_COPY(bind.system_id, system_id);
    TEXT_COPY(bind.password, password);
    pdu_encode(&bind, &client->output);
    while (exchange(client) == 0)
        continue;
}

static void submit_all(struct client *client, int64_t count, const char *text)
{
    struct pdu submit = { .command = SUBMIT_SM,
                          .sequence = 1,
                          .source.text = "3600",
                          .short_message = { (const uint8_t *)text, strlen(text) } };
    for (int64_t sent = 0, answered = 0; answered < count; answered += exchange(client)) {
        for (; sent < count && sent - answered < WINDOW; sent++) {
            submit.sequence++;
            TEXT_FORMAT(submit.destination.text, "019900%04d", (int)(sent * 2003 % TELEPHONES));
            pdu_encode(&submit, &client->output);
        }
    }
}

int main(int argc, char **argv)
{
    static struct client client;
    int64_t port, count;
    if (argc != 6 || !text_to_int(argv[1], 1, UINT16_MAX, &port) ||
        !text_to_int(argv[4], 1, INT32_MAX / 2, &count))
        errx(2, "usage: smpp-load PORT SYSTEM_ID PASSWORD COUNT TEXT");
    client.fd = connect_to_loopback((uint16_t)port);
    bind_as(&client, argv[2], argv[3]);
    int64_t start_ms = clock_steady_ms();
    submit_all(&client, count, argv[5]);
    printf("%.3f\n", (double)(clock_steady_ms() - start_ms) / 1000);
    return 0;
}
