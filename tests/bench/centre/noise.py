"""What the receiver buys through the whole stack: deliveries and line time against noise."""

from harness import Centre

from figure import Figure
from probes import TEXT, Database, send_batch, settled_metrics, telephone

SNRS_DB = (20, 8, 4, 3, 2, 1, 0, -1)
MESSAGES = 200
SENT = (TEXT * 2)[:96]  # a DATA frame of about 100 bytes


def measure():
    with Centre({"delivery.retries": "0s, 0s"}) as centre, Database(centre) as database:
        seconds_before = 0
        for step, snr_db in enumerate(SNRS_DB):
            numbers = [telephone(step * MESSAGES + i) for i in range(MESSAGES)]
            for number in numbers:
                centre.sim("PUT", f"/phones/{number}", {"snr_db": snr_db}).expect(200)
            database.lines("TRUNCATE message CASCADE")
            send_batch(centre, [{"to": to, "text": SENT, "channel": "text"} for to in numbers])
            database.wait_until_drained()
            at_once, delivered = (
                database.number("SELECT count(*) FROM message WHERE status = 'delivered'"
                                f" AND attempts <= {calls}") for calls in (1, 3))
            garbled = sum(item["text"] != SENT for to in numbers for item in centre.inbox(to))
            seconds = settled_metrics(centre)["smcgw_call_duration_seconds_sum"]
            each = f"{(seconds - seconds_before) / delivered:.1f}" if delivered else "no end of"
            seconds_before = seconds
            yield Figure(f"Delivered at an SNR of {snr_db} dB",
                         f"{at_once / MESSAGES:.0%} in one call, {delivered / MESSAGES:.0%} in three",
                         f"{each} line-seconds each; {garbled} of {MESSAGES} garbled")
