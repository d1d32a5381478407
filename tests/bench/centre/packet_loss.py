"""Full-length texts over a SIP trunk that loses packets, in real time, and the line time they take."""

from concurrent.futures import ThreadPoolExecutor

from sip import behind_relay, end, sip_centre

from figure import Figure
from probes import TEXT, Database, send_batch, settled_metrics, telephone

LOSS, MESSAGES, LEAST = 0.03, 200, 0.99
RTP_PORTS = {"rtp_port_min": 16384, "rtp_port_max": 16384 + 4 * MESSAGES}
# The usual number of retries, without the hours between them.
COMMON = {"loop.enabled": "no", "sim.combine": "no", "delivery.line_rest": "500ms",
          "delivery.retries": ", ".join(["500ms"] * 6)}
# Settings, and how many copies of a packet the telephones' end takes.
BEFORE = {"centre.combine": "no", "p1.short_part": 0}, 0
AFTER = {}, 0
REDUNDANT = {}, 1


def _text(index):
    return f"{index:03} {TEXT * 3}"[:160]


def _to_telephones(centre):
    """Returns the texts that arrived, by telephone."""
    with Database(centre) as database:
        send_batch(centre, [{"to": telephone(i), "text": _text(i), "channel": "text"}
                            for i in range(MESSAGES)])
        database.wait_until_drained(0.5, within_s=200)
    return [[item["text"] for item in centre.inbox(telephone(i))] for i in range(MESSAGES)]


def _from_telephones(centre):
    with ThreadPoolExecutor(MESSAGES) as pool:
        list(pool.map(lambda i: centre.phone_send(telephone(i), "3600", _text(i)), range(MESSAGES)))
    arrived, page = [[] for _ in range(MESSAGES)], {"next": ""}
    while (cursor := page["next"]) is not None:
        page = centre.rest("GET", "/v1/messages?direction=in&limit=100"
                           + f"&cursor={cursor}" * bool(cursor)).expect(200)
        for message in page["messages"]:
            arrived[int(message["from"][-4:])].append(message["text"])
    return arrived


def _run(direction, case):
    """Returns the share that arrived intact, and a cell of the table."""
    settings, copies = case
    trunk = {"channels": MESSAGES, **RTP_PORTS}
    with behind_relay(0, LOSS, *RTP_PORTS.values()) as net, sip_centre({
        **COMMON, **settings,
        **end("centre", net.ours, net.theirs_outside, advertise=net.ours_outside, **trunk),
        **end("phones", net.theirs, net.ours_outside, advertise=net.theirs_outside, **trunk,
              far_end="yes", redundancy=copies),
    }) as centre:
        centre.wait_log(r"trunk up\W+trunk\W+centre")
        centre.wait_log(r"trunk up\W+trunk\W+phones")
        arrived = direction(centre)
        metrics = settled_metrics(centre)
    intact = sum(_text(i) in texts for i, texts in enumerate(arrived))
    twice = sum(texts.count(_text(i)) > 1 for i, texts in enumerate(arrived))
    wrong = sum(text != _text(i) for i, texts in enumerate(arrived) for text in texts)
    seconds = metrics["smcgw_call_duration_seconds_sum"]
    lost = metrics["smcgw_packet_loss_ratio_sum"] / metrics["smcgw_packet_loss_ratio_count"]
    assert LOSS * 0.8 < lost < LOSS * 1.3, f"the centre saw {lost:.1%} lost: is the machine idle?"
    each = f"{seconds / intact:.1f}" if intact else "no end of"
    return intact / MESSAGES, (f"{intact / MESSAGES:.1%} in {each} line-seconds each; "
                               f"{twice} twice, {wrong} wrong")


def measure():
    directions = {"to telephones": _to_telephones, "from telephones": _from_telephones}
    with ThreadPoolExecutor(2) as pool:
        runs = {name: [pool.submit(_run, direction, case) for case in (BEFORE, AFTER, REDUNDANT)]
                for name, direction in directions.items()}
        for name, (before, after, redundant) in runs.items():
            share, cell = after.result()
            yield Figure(f"160 characters {name}, {LOSS:.0%} of packets lost", cell,
                         f"without combining or shorter parts: {before.result()[1]}",
                         f"{LEAST:.0%}", share >= LEAST)
            yield Figure("The same with RFC 2198", redundant.result()[1])
