#include "northbound/modem/inbox.h"

#include "gateway/base/text.h"
#include "northbound/modem/setup.h"

enum { ALL_MEMORIES = (1 << MEMORY_COUNT) - 1, STATUS_RECEIVED_READ = 1 };

static void sweep_within(struct dialogue *d, int64_t ms)
{
    if (d->inbox.sweep_at_ms > d->now_ms + ms)
        d->inbox.sweep_at_ms = d->now_ms + ms;
}

static void add_notice(struct dialogue *d, struct dialogue_notice notice)
{
    struct dialogue_inbox *inbox = &d->inbox;
    if (notice.memory == MEMORY_UNKNOWN || notice.index == AT_NO_NUMBER ||
        inbox->notice_count == DIALOGUE_NOTICES_MAX)
        sweep_within(d, 0);
    else
        inbox->notices[inbox->notice_count++] = notice;
}

static bool is_held(const struct dialogue_inbox *inbox, int index)
{
    for (size_t i = 0; i < inbox->held_count; i++)
        if (inbox->held[i].index == index)
            return true;
    return false;
}

static void drop_held(struct dialogue_inbox *inbox, struct dialogue_held *held)
{
    inbox->held_count--;
    memmove(held, held + 1, (size_t)(inbox->held + inbox->held_count - held) * sizeof *held);
}

void modem_inbox_release(struct dialogue *d, unsigned ticket, bool committed)
{
    struct dialogue_held *held = d->inbox.held, *end = held + d->inbox.held_count;
    while (held < end && held->ticket != ticket)
        held++;
    if (held == end || held->committed)
        return;
    held->committed = committed;
    if (!committed) {
        drop_held(&d->inbox, held);
        sweep_within(d, DIALOGUE_RETRY_MS);
    }
}

static void hand_over_stored(struct dialogue *d, const char *pdu)
{
    struct dialogue_inbox *inbox = &d->inbox;
    const struct dialogue_header *header = &inbox->stored;
    inbox->stored.open = false;
    inbox->found = true;
    if (!header->ours) {
        inbox->drafts++;
    } else if (inbox->held_count == DIALOGUE_HELD_MAX) {
        inbox->left_some = true;
    } else if (!is_held(inbox, header->index)) {
        inbox->held[inbox->held_count++] =
            (struct dialogue_held){ header->index, ++d->tickets, false };
        d->ops->arrived(
            d->arg, &(struct modem_arrival){ pdu, header->tpdu_len, header->index, d->tickets });
    }
}

/* When no hexadecimal line has followed a header, the line that did follow is the best there is. */
static void close_stored(struct dialogue *d)
{
    if (d->inbox.stored.open && *d->inbox.stored.garbled)
        hand_over_stored(d, d->inbox.stored.garbled);
    d->inbox.stored.open = false;
}

/* Reads the answer to AT+CMGL or AT+CMGR, whose header lacks the index. */
static void read_stored(struct dialogue *d, const struct at_line *line)
{
    struct dialogue_inbox *inbox = &d->inbox;
    bool is_listed = at_is(line, "+CMGL");
    /* A long list comes slowly. */
    if (is_listed)
        d->deadline_ms = d->now_ms + d->settings->timeout.ms;
    if (is_listed || (at_is(line, "+CMGR") && inbox->notice_count)) {
        close_stored(d);
        int index = is_listed ? at_number(line, 0) : inbox->notices[0].index;
        int status = at_number(line, is_listed);
        inbox->stored = (struct dialogue_header){
            .open = index != AT_NO_NUMBER && status != AT_NO_NUMBER && at_last_number(line) != 0,
            .ours = status <= STATUS_RECEIVED_READ,
            .index = index,
            .tpdu_len = at_last_number(line),
        };
    } else if (inbox->stored.open && line->kind == AT_HEX) {
        hand_over_stored(d, line->text);
    } else if (line->kind == AT_OTHER && strlen(line->text) > strlen(inbox->stored.garbled)) {
        TEXT_COPY(inbox->stored.garbled, line->text);
    }
}

static void begin_read(struct dialogue *d)
{
    d->inbox.found = false;
    dialogue_command(d, "AT+CMGR=%d", d->inbox.notices[0].index);
}

static void end_read(struct dialogue *d, const struct at_error *error)
{
    struct dialogue_inbox *inbox = &d->inbox;
    struct dialogue_notice notice = inbox->notices[0];
    if (!error)
        close_stored(d);
    inbox->stored.open = inbox->selection_tried = false;
    memmove(inbox->notices, inbox->notices + 1, --inbox->notice_count * sizeof notice);
    /* A Quectel announces a report as in SM, and keeps it in SR. */
    if (notice.is_report && notice.memory != MEMORY_REPORTS && !inbox->found)
        add_notice(d, (struct dialogue_notice){ MEMORY_REPORTS, notice.index, true });
    else if (!inbox->found)
        sweep_within(d, DIALOGUE_RETRY_MS);
}

static void begin_list(struct dialogue *d)
{
    d->inbox.unswept &= ~(1U << d->inbox.wanted);
    d->inbox.drafts = 0;
}

static void end_list(struct dialogue *d, const struct at_error *error)
{
    struct dialogue_inbox *inbox = &d->inbox;
    if (!error)
        close_stored(d);
    inbox->stored.open = inbox->selection_tried = false;
    if (inbox->selected != inbox->wanted || inbox->wanted == MEMORY_REPORTS)
        return;
    if (error)
        dialogue_complain(d, "%s: %s", d->command, error->text);
    else
        modem_setup_note_clogged(d, inbox->wanted,
                                 inbox->capacity > 0 && inbox->drafts >= inbox->capacity);
}

static void begin_select(struct dialogue *d)
{
    d->inbox.capacity = 0;
    dialogue_command(d, "AT+CPMS=\"%s\"", modem_memory_names[d->inbox.wanted]);
}

static void read_capacity(struct dialogue *d, const struct at_line *line)
{
    if (at_is(line, "+CPMS"))
        d->inbox.capacity = at_number(line, 1);
}

/* After a refusal we read whichever memory is selected, which is harmless and may be the only one.
 */
static void end_select(struct dialogue *d, const struct at_error *error)
{
    d->inbox.selection_tried = true;
    d->inbox.selected = error ? MEMORY_UNKNOWN : d->inbox.wanted;
}

static void begin_delete(struct dialogue *d)
{
    dialogue_command(d, "AT+CMGD=%d", d->inbox.held[0].index);
}

/* A failed deletion is not repeated, since the place may hold a new text by then. The next sweep
 * reads it again, and the host knows it. */
static void end_delete(struct dialogue *d, const struct at_error *error)
{
    drop_held(&d->inbox, &d->inbox.held[0]);
    if (error) {
        dialogue_complain(d, "%s: %s", d->command, error->text);
    } else if (d->inbox.left_some) {
        d->inbox.left_some = false;
        sweep_within(d, 0);
    }
}

static void end_acknowledge(struct dialogue *d, const struct at_error *error)
{
    (void)error; /* 340 says that none was expected */
    d->inbox.owed_acknowledgements--;
}

static const struct dialogue_step *in_memory(struct dialogue *d, int memory,
                                             const struct dialogue_step *step)
{
    static const struct dialogue_step selecting = { NULL, begin_select, read_capacity, end_select };
    struct dialogue_inbox *inbox = &d->inbox;
    bool tried = inbox->selection_tried && inbox->wanted == memory;
    inbox->wanted = memory;
    return tried || inbox->selected == memory ? step : &selecting;
}

const struct dialogue_step *modem_inbox_step(struct dialogue *d)
{
    static const struct dialogue_step acknowledging = { "AT+CNMA", .end = end_acknowledge },
                                      deleting = { .begin = begin_delete, .end = end_delete },
                                      reading = { NULL, begin_read, read_stored, end_read },
                                      listing = { "AT+CMGL=4", begin_list, read_stored, end_list };
    struct dialogue_inbox *inbox = &d->inbox;

    if (d->now_ms >= inbox->sweep_at_ms) {
        inbox->sweep_at_ms = d->now_ms + d->settings->poll.ms;
        inbox->unswept = ALL_MEMORIES;
    }
    if (inbox->owed_acknowledgements)
        return &acknowledging;
    if (inbox->held_count)
        return inbox->held[0].committed ? &deleting : NULL;
    if (inbox->unswept)
        return in_memory(d, __builtin_ctz(inbox->unswept), &listing);
    return inbox->notice_count ? in_memory(d, inbox->notices[0].memory, &reading) : NULL;
}

static void hand_over_direct(struct dialogue *d, const char *pdu)
{
    struct dialogue_header *header = &d->inbox.direct;
    header->open = false;
    if (!header->ours)
        return;
    d->inbox.owed_acknowledgements += d->setup.must_acknowledge;
    d->ops->arrived(d->arg,
                    &(struct modem_arrival){ pdu, header->tpdu_len, DIALOGUE_NOT_STORED, 0 });
}

bool modem_inbox_notice(struct dialogue *d, const struct at_line *line)
{
    /* An indication's PDU is the very next line (TS 27.005 3.4.1). */
    if (d->inbox.direct.open && (line->kind == AT_HEX || line->kind == AT_OTHER)) {
        hand_over_direct(d, line->text);
        return true;
    }
    if (line->kind != AT_RESULT)
        d->inbox.direct.open = false;
    if (at_is(line, "+CMT") || at_is(line, "+CDS") || at_is(line, "+CBM")) {
        d->inbox.direct = (struct dialogue_header){ .open = true,
                                                    .ours = !at_is(line, "+CBM"),
                                                    .tpdu_len = at_last_number(line) };
        return true;
    }
    if (!at_is(line, "+CMTI") && !at_is(line, "+CDSI"))
        return false;
    char name[8];
    int memory = text_index(modem_memory_names, MEMORY_COUNT, at_text(line, 0, name, sizeof name));
    add_notice(d, (struct dialogue_notice){ memory, at_number(line, 1), at_is(line, "+CDSI") });
    return true;
}
