"""Messages both ways on 30 SIP calls at once, in real time, with the virtual telephones as the
far end."""

import contextlib
import functools
import socket
import ssl
import statistics
from concurrent.futures import ThreadPoolExecutor

import sip
from harness import DEADLINE_S, e164, wait_until
from sip import (SIP_PORT, attempts, behind_relay, hosts, inbound_texts, make_certificate, side_by_side,
                 sip_centre)

CALLS = 30
STALLED_MAX = 10  # calls that an overloaded machine may spoil by stopping for half a second
RTP_PORTS = {"rtp_port_min": 16384, "rtp_port_max": 16384 + 4 * CALLS}
NUMBERS = [f"01990020{line:02}" for line in range(CALLS)]
SETTINGS = {
    "loop.enabled": "no",
    "delivery.retries": ", ".join(["100ms"] * 10),
    "delivery.line_rest": "500ms",
    "sim.send_attempts": 10,
    "p1.phone_t10": "1500ms",  # so that even on a slow machine the last call meets the first
}

end = functools.partial(sip.end, channels=CALLS, **RTP_PORTS)


def text_for(number):
    return f"Rendez-vous à 14 h pour la ligne {number}"


def wait_for_lines_in_use(centre, count):
    wait_until(lambda: centre.sim("GET", "/stats").json["in_use"] == count, f"{count} calls")


def send_both_ways(centre):
    """Returns the centre's attempts."""
    centre.wait_log(r"trunk up\W+trunk\W+centre")
    centre.wait_log(r"trunk up\W+trunk\W+phones")
    with ThreadPoolExecutor(CALLS) as pool:
        sent = pool.map(lambda number: centre.send(number, text_for(number)), NUMBERS)
        wait_for_lines_in_use(centre, CALLS)
        messages = [centre.wait_status(message["id"], "delivered") for message in sent]
        for number in NUMBERS:
            assert {item["text"] for item in centre.inbox(number)} == {text_for(number)}
        wait_for_lines_in_use(centre, 0)

        answers = pool.map(lambda number: centre.phone_send(number, "3600", text_for(number)),
                           NUMBERS)
        wait_for_lines_in_use(centre, CALLS)
        answers = list(answers)
    assert all(answer["accepted"] for answer in answers), answers
    assert inbound_texts(centre) == {(e164(number), text_for(number)) for number in NUMBERS}
    return [attempt for message in messages for attempt in attempts(centre, message)]


def count_troubled(tries):
    """The attempts that were anything but one clean exchange."""
    def is_clean(frames):
        return [frame["type"] for frame in frames[:3] if frame["ok"]] == ["EST", "DATA", "ACK"]

    return sum(not (attempt["trace"] and is_clean(attempt["trace"].get("frames", [])))
               for attempt in tries)


def packets_of(tries, field):
    traces = [attempt["trace"] for attempt in tries if attempt["trace"]]
    return [trace["packets"][field] for trace in traces if field in trace["packets"]]


def through_relay(jitter_ms, loss, **more):
    """Both ends are behind NAT and advertise the relay's addresses."""
    with behind_relay(jitter_ms, loss, *RTP_PORTS.values()) as net, sip_centre({
        **SETTINGS,
        **end("centre", net.ours, net.theirs_outside, advertise=net.ours_outside, **more),
        **end("phones", net.theirs, net.ours_outside, advertise=net.theirs_outside, far_end="yes",
              **more),
    }) as centre:
        tries = send_both_ways(centre)
        wait_until(lambda: "smcgw_packet_loss_ratio_count{" in centre.admin("GET", "/metrics").text)
    return tries, net.packets


def with_40_ms_of_jitter_and_losses_repaired(_):
    tries, packets = through_relay(40, 0.01, redundancy=2, jitter_buffer="100ms")
    assert sum(packets_of(tries, "repaired")) >= 10
    assert 8 < statistics.median(packets_of(tries, "jitter_ms"))
    assert packets["reordered"] > packets["passed"] / 50
    assert count_troubled(tries) <= STALLED_MAX


def with_1_percent_lost(_):
    tries, packets = through_relay(0, 0.01, redundancy=0)
    assert 0.003 < sum(packets_of(tries, "lost")) / sum(packets_of(tries, "expected")) < 0.03
    assert not any(packets_of(tries, "repaired")) and any(packets_of(tries, "far_loss_percent"))
    assert 0.005 < packets["lost"] / packets["passed"] < 0.02
    assert count_troubled(tries) > 0


def name_asked_of(listener, certificate):
    """Serves one handshake, which the client must break off."""
    names = []
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    context.sni_callback = lambda _, name, __: names.append(name)
    listener.settimeout(DEADLINE_S)
    with listener.accept()[0] as connection, contextlib.suppress(OSError):
        context.wrap_socket(connection, server_side=True).close()
        return None
    return names[0]


def over_tls_with_certificates_verified(folder):
    ours, theirs, impostor, misnamed, untrusted = [*hosts()][:5]
    good, other = make_certificate(folder, "sip.test"), make_certificate(folder, "other.test")
    tls = {"transport": "tls", "tls_name": "sip.test", "allow": "127.0.0.1", "srtp": "required"}
    with socket.create_server((impostor, SIP_PORT)) as listener, sip_centre({
        **SETTINGS,
        **end("centre", ours, theirs, **tls, tls_ca=good, tls_certificate=good),
        **end("phones", theirs, ours, **tls, tls_ca=good, tls_certificate=good, far_end="yes",
              codecs="ulaw"),
        **end("misnamed", misnamed, impostor, **tls, tls_ca=other), "trunk.misnamed.retry": "1h",
        **end("untrusted", untrusted, theirs, **tls, tls_ca=other),
    }) as centre:
        assert name_asked_of(listener, other) == "sip.test"
        centre.wait_log(r"misnamed.*certificate of sip.test is refused: hostname mismatch")
        centre.wait_log(r"untrusted.*certificate of sip.test is refused: self.signed")
        tries = send_both_ways(centre)
        assert count_troubled(tries) <= STALLED_MAX
        assert tries[-1]["trace"]["media"] == "srtp"


test_thirty_calls, running = side_by_side(
    over_tls_with_certificates_verified, with_40_ms_of_jitter_and_losses_repaired,
    with_1_percent_lost)
