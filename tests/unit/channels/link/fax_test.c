/* Our fax link against spandsp playing machines that have more or fewer of T.30's options,
 * and playing a T.38 terminal behind the SIP driver's relay. */
#include "tests/unit/channels/link/rig.h"

#include <spandsp.h>

#include "channels/drivers/sip/media/fax_relay.h"
#include "channels/drivers/sip/media/udptl.h"
#include "gateway/base/scratch.h"

enum { PAGES = 2, ROWS = 64, ROW_BYTES = 216, STROKE_ROW = 21, CALL_BLOCKS_MAX = 120 * 50 };

static const struct machine {
    const char *name;
    int resolutions, modems, compressions;
    bool ecm;
    uint32_t rows;
    bool t38; /* two of every ten datagrams are then lost, each way */
} machines[] = {
    { "a machine with fine resolution gets it",
      T30_SUPPORT_STANDARD_RESOLUTION | T30_SUPPORT_FINE_RESOLUTION,
      T30_SUPPORT_V27TER | T30_SUPPORT_V29,
      T30_SUPPORT_T4_1D_COMPRESSION | T30_SUPPORT_T4_2D_COMPRESSION, true, .rows = ROWS },
    { "a machine with no option at all gets standard resolution", T30_SUPPORT_STANDARD_RESOLUTION,
      T30_SUPPORT_V27TER, T30_SUPPORT_T4_1D_COMPRESSION, false, .rows = ROWS / 2 },
    { "T.38 with error correction", T30_SUPPORT_FINE_RESOLUTION,
      T30_SUPPORT_V27TER | T30_SUPPORT_V29 | T30_SUPPORT_V17, T30_SUPPORT_T4_1D_COMPRESSION, true,
      ROWS, .t38 = true },
    { "T.38 without it", T30_SUPPORT_FINE_RESOLUTION, T30_SUPPORT_V27TER | T30_SUPPORT_V29,
      T30_SUPPORT_T4_1D_COMPRESSION, false, ROWS, .t38 = true },
};

/* Each page is blank but for a stroke that is one row thin. */
static void write_pages(const char *path)
{
    TIFF *document = TIFFOpen(path, "w");
    for (int page = 0; page < PAGES; page++) {
        TIFFSetField(document, TIFFTAG_IMAGEWIDTH, 8 * ROW_BYTES);
        TIFFSetField(document, TIFFTAG_IMAGELENGTH, ROWS);
        TIFFSetField(document, TIFFTAG_BITSPERSAMPLE, 1);
        TIFFSetField(document, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
        TIFFSetField(document, TIFFTAG_FILLORDER, FILLORDER_LSB2MSB);
        TIFFSetField(document, TIFFTAG_XRESOLUTION, 204.0);
        TIFFSetField(document, TIFFTAG_YRESOLUTION, 196.0);
        for (uint32_t y = 0; y < ROWS; y++) {
            uint8_t row[ROW_BYTES] = { [10] = y == STROKE_ROW ? 0xf0 : 0 };
            TIFFWriteScanline(document, row, y, 0);
        }
        TIFFWriteDirectory(document);
    }
    TIFFClose(document);
}

static void assert_pages(const char *path, uint32_t expected_rows)
{
    TIFF *document = TIFFOpen(path, "r");
    assert_non_null(document);
    assert_int_equal(TIFFNumberOfDirectories(document), PAGES);
    do {
        uint32_t rows;
        TIFFGetField(document, TIFFTAG_IMAGELENGTH, &rows);
        assert_int_equal(rows, expected_rows);
        for (uint32_t y = 0; y < rows; y++) {
            uint8_t row[ROW_BYTES];
            TIFFReadScanline(document, row, y, 0);
            assert_int_equal(row[10], y == STROKE_ROW * rows / ROWS ? 0xf0 : 0);
        }
    } while (TIFFReadDirectory(document));
    TIFFClose(document);
}

struct sender {
    struct link_message message;
    bool taken;
    enum link_result result;
};

static const struct link_message *on_next(void *arg)
{
    struct sender *sender = arg;
    bool taken = sender->taken;
    sender->taken = true;
    return taken ? NULL : &sender->message;
}

static void on_sent(void *arg, const struct link_report *report)
{
    ((struct sender *)arg)->result = report->result;
}

static struct network {
    struct fax_relay *relay;
    t38_terminal_state_t *terminal;
    struct udptl_sender sender;
    unsigned to_relay, to_terminal;
    uint16_t next;
} network;

static int send_to_relay(t38_core_state_t *core, void *arg, const uint8_t *packet, int len,
                         int count)
{
    uint8_t bytes[UDPTL_DATAGRAM_MAX];
    struct writer datagram = WRITER_OVER(bytes, sizeof bytes);
    (void)core;
    (void)arg;

    udptl_write(&network.sender, (struct reader){ packet, (size_t)len }, UDPTL_COPIES, sizeof bytes,
                &datagram);
    while (count-- > 0)
        if (network.to_relay++ % 10 >= 2)
            assert_true(fax_relay_take(network.relay, (struct reader){ bytes, datagram.len }));
    return 0;
}

static void send_to_terminal(void *arg, const uint8_t *bytes, size_t len)
{
    struct udptl_datagram datagram;
    (void)arg;

    assert_true(udptl_read((struct reader){ bytes, len }, &datagram));
    if (network.to_terminal++ % 10 < 2)
        return;
    for (; network.next <= datagram.sequence; network.next++) {
        assert_true((size_t)(datagram.sequence - network.next) < datagram.count);
        struct reader packet = datagram.packets[datagram.sequence - network.next];
        t38_core_rx_ifp_packet(t38_terminal_get_t38_core_state(network.terminal), packet.next,
                               (int)packet.left, network.next);
    }
}

static enum link_end step_over_t38(struct link *link)
{
    int16_t theirs[RIG_BLOCK] = { 0 }, ours[RIG_BLOCK];

    t38_terminal_send_timeout(network.terminal, RIG_BLOCK);
    fax_relay_play(network.relay, theirs);
    enum link_end end = link_step(link, theirs, ours, RIG_BLOCK);
    fax_relay_send(network.relay, ours);
    return end;
}

static enum link_end step_over_audio(struct link *link, fax_state_t *far)
{
    int16_t theirs[RIG_BLOCK] = { 0 }, ours[RIG_BLOCK];

    fax_tx(far, theirs, RIG_BLOCK);
    enum link_end end = link_step(link, theirs, ours, RIG_BLOCK);
    fax_rx(far, ours, RIG_BLOCK);
    return end;
}

static void test_machine(void **state)
{
    static const struct link_host host = { .next = on_next, .sent = on_sent };
    const struct machine *machine = *state;
    struct scratch document, paper;
    assert_int_equal(scratch_open(&document, (struct reader){ 0 }, NULL), SMC_OK);
    assert_int_equal(scratch_open(&paper, (struct reader){ 0 }, NULL), SMC_OK);
    write_pages(document.path);

    fax_state_t *far = fax_init(NULL, false);
    network = (struct network){ 0 };
    network.relay =
        fax_relay_new(&(struct t38_terms){ true, true, 14400, 400 }, send_to_terminal, NULL);
    network.terminal = t38_terminal_init(NULL, false, send_to_relay, NULL);
    t30_state_t *t30 =
        machine->t38 ? t38_terminal_get_t30_state(network.terminal) : fax_get_t30_state(far);
    t30_set_supported_resolutions(t30, machine->resolutions | T30_SUPPORT_R8_RESOLUTION);
    t30_set_supported_modems(t30, machine->modems);
    t30_set_supported_compressions(t30, machine->compressions);
    t30_set_ecm_capability(t30, machine->ecm);
    t30_set_rx_file(t30, paper.path, -1);
    fax_set_transmit_on_idle(far, true);

    const struct config config = {
        .fax = { .calling_number = "", .call_limit.ms = 120000, .bit_rate = "14400", .ecm = true }
    };
    struct sender sender = { .message.rendition = &(struct rendition){ .pages = PAGES },
                             .result = LINK_INTERRUPTED };
    struct link *link =
        link_new("fax", &(struct link_setup){ .calling = true,
                                              .config = &config,
                                              .host = &host,
                                              .arg = &sender,
                                              .rendition.document = document.path });
    enum link_end end = LINK_RUNNING;
    for (int block = 0; block < CALL_BLOCKS_MAX && end == LINK_RUNNING; block++)
        end = machine->t38 ? step_over_t38(link) : step_over_audio(link, far);
    struct call_quality quality = { 0 };
    fax_relay_count(network.relay, &quality);
    assert_int_equal(quality.repaired > 0, machine->t38);
    t38_terminal_free(network.terminal);
    fax_relay_free(network.relay);
    link_free(link);
    fax_free(far);

    assert_int_equal(sender.result, LINK_DELIVERED);
    assert_pages(paper.path, machine->rows);
    scratch_close(&document);
    scratch_close(&paper);
}

int main(void)
{
    int failures = 0;
    RUN_TABLE(failures, machines, test_machine);
    return failures;
}
