/* fax_session.c - a fax machine that answers, and keeps the pages that it receives. */
#include <stdlib.h>
#include <tiffio.h>

#include "channels/sim/exchange.h"
#include "gateway/base/file.h"
#include "gateway/base/memory.h"
#include "gateway/base/scratch.h"

enum { DOCUMENT_MAX = 64 << 20, TIFF_HEADER_LEN = 8 };

struct fax_machine {
    struct session session;
    struct phone *phone;
    struct scratch paper;
    struct link *link;
};

static void on_frame(void *arg, const struct link_frame *frame)
{
    recording_add_frame(((struct fax_machine *)arg)->phone->recording, frame);
}

static bool step(struct session *session, const int16_t *in, int16_t *out)
{
    struct fax_machine *machine = CONTAINER_OF(session, struct fax_machine, session);
    return link_step(machine->link, in, out, DRIVER_BLOCK_SAMPLES) == LINK_RUNNING;
}

static int count_pages(const struct scratch *paper)
{
    TIFF *document = scratch_size(paper) > TIFF_HEADER_LEN ? TIFFOpen(paper->path, "r") : NULL;
    if (!document)
        return 0;
    int pages = (int)TIFFNumberOfDirectories(document);
    TIFFClose(document);
    return pages;
}

static void finish(struct session *session)
{
    struct fax_machine *machine = CONTAINER_OF(session, struct fax_machine, session);
    struct writer tiff = { 0 };
    link_hang_up(machine->link);
    link_free(machine->link);
    int pages = count_pages(&machine->paper);
    if (pages > 0 && file_read(machine->paper.path, DOCUMENT_MAX, &tiff, NULL) == SMC_OK)
        phone_receive_file(machine->phone, json_pack("{ss si}", "kind", "fax", "pages", pages),
                           "tiff", "image/tiff", &tiff);
    writer_free(&tiff);
    scratch_close(&machine->paper);
    free(machine);
}

struct session *fax_session_new(struct phone *phone)
{
    static const struct link_host host = { .frame = on_frame };
    struct fax_machine *machine = MEMORY_NEW(struct fax_machine);
    machine->session = (struct session){ .step = step, .finish = finish };
    machine->phone = phone;
    call_expect_fax(phone->call);
    /* Without it the path is empty, and the machine refuses the page as one out of paper would. */
    scratch_open(&machine->paper, (struct reader){ 0 }, NULL);
    machine->link = memory_checked(
        link_new("fax", &(struct link_setup){ .role = LINK_PHONE,
                                              .config = phone->exchange->config,
                                              .host = &host,
                                              .arg = machine,
                                              .rendition.document = machine->paper.path }));
    return &machine->session;
}
