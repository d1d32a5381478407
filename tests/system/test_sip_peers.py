"""The SIP driver against stacks that we did not write: SIPp and Kamailio for signalling, baresip for
audio, and tshark for the form of our packets."""

import contextlib
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor

from harness import DEADLINE_S, fresh_number, wait_until
from sip import SIP_PORT, attempts, end, hosts, side_by_side, sip_centre, trunk
from sip.baresip import baresip, heard_by_minimodem, recorded, space_out
from sip.kamailio import PASSWORD, kamailio
from sip.sipp import (Sipp, challenge, expect, expect_password, remember, request, request_back,
                      respond, sdp)
from sip.wire import MediaPort

ACCOUNT = {"user": "620", "password": "open sesame"}
PATIENT = {"p1.t10": "100ms", "p1.est_wait": "60s", "p1.data_wait": "60s", "p1.t12": "60s",
           "p1.deliver_limit": "1h", "p1.submit_limit": "1h", "delivery.retries": "1h"}


def static_trunk(ours, theirs, **more):
    return {**PATIENT, **trunk("peer", mode="static", listen=f"{ours}:{SIP_PORT}", timeout="30s",
                               server=f"{theirs}:{SIP_PORT}", probe_interval="0s", **more)}


def invite(*headers, **options):
    return request("INVITE", 1, *headers, **{"body": sdp(), "in_call": False, **options})


def refused(code, *headers, **options):
    return [invite(*headers, branch="z9hG4bK-[pid]", **options), expect(180, optional=True),
            expect(code), request("ACK", 1, branch="z9hG4bK-[pid]")]


def answered(*headers, answer=(), **options):
    return [invite(*headers, **options), expect(180, optional=True), expect(200, *answer),
            request("ACK", 1)]


def reinvite(sequence, body, code, *answer):
    return [request("INVITE", sequence, body=body), expect(code, *answer), request("ACK", sequence)]


WE_HANG_UP = [expect("BYE"), respond(200, first=False)]
HANGS_UP = [request("BYE", 9), expect(200)]
MULTIPART = ["--part", "Content-Type: application/isup;version=itu-t92+", "", "m=audio 1 RTP/AVP 0",
             "--part", "Content-Type: application/sdp", "", *sdp("8"), "--part--"]
KEY = "crypto:5 AES_CM_128_HMAC_SHA1_32 inline:MDEyMzQ1Njc4OTAxMjM0NTY3ODkwMTIzNDU2Nzg5"


def rings_reliably(offer, answer, *ringing):
    return [invite("Require: 100rel", body=offer),
            expect(180, "Require: 100rel", *ringing, action=remember(rseq="RSeq")),
            request("PRACK", 2, "RAck: [$rseq] 1 INVITE", body=answer),
            expect(200, "CSeq: 2 PRACK"), expect(200, "CSeq: 1 INVITE"), request("ACK", 1), *HANGS_UP]


CALLERS = {
    "multipart": [*answered("Content-Type: multipart/mixed;boundary=part", body=MULTIPART,
                            answer=["RTP/AVP 8\\s", "a=maxptime:200"]), *HANGS_UP],
    "100rel": rings_reliably(sdp(), ()),
    "100rel and a late offer": rings_reliably((), sdp(), "m=audio"),
    "phone-context": [*answered("P-Asserted-Identity: <tel:01-99-00-03-02;phone-context=+33>"),
                      *HANGS_UP],
    "Remote-Party-ID": [*answered("Remote-Party-ID: <sip:0199000303@pbx>;party=calling"), *HANGS_UP],
    "SRTP": [*answered(body=sdp("8", KEY, media="audio [media_port] RTP/SAVP"),
                       answer=["RTP/SAVP 8", "crypto:5 AES_CM_128_HMAC_SHA1_32 inline:"]), *HANGS_UP],
    "SRTP without keys": refused(488, body=sdp(media="audio [media_port] RTP/SAVP")),
    "options": [request("OPTIONS", 1, in_call=False), expect(200, "Allow: INVITE")],
    "other method": [request("SUBSCRIBE", 1, in_call=False), expect(405)],
    "unknown codec": refused(488, body=sdp("18")),
    "unknown extension": refused(420, "Require: precondition"),
    "unknown number": refused(404, to="0199009999"),
    "a name": refused(404, to="sales"),
    "a prefix that is not ours": refused(404, to="9999P5555"),
    "late offer, then no media": [
        invite("P-Asserted-Identity: <tel:+33199000301>", "Privacy: id", body=()),
        expect(180, optional=True), expect(200, "RTP/AVP 8 0 101"),
        request("ACK", 1, body=sdp("0")), *WE_HANG_UP],
    "hold, refresh and changes": [
        *answered("Supported: timer", "Session-Expires: 90", body=sdp("0 8", "sendonly"),
                  answer=["RTP/AVP 0\\s", "a=recvonly", "Session-Expires: 90;refresher=uac"]),
        '<pause milliseconds="5000"/>',  # a call on hold outlasts the media time-out
        *reinvite(2, sdp("t38", media="image [media_port] udptl"), 488),
        *reinvite(3, sdp("8", "inactive"), 200, "RTP/AVP 8\\s", "a=inactive"),
        request("UPDATE", 4, "Supported: timer", "Session-Expires: 120"),
        expect(200, "Session-Expires: 120"),
        *reinvite(5, sdp("8"), 200, "a=sendrecv"),
        request("BYE", 6), expect(200)],
}


def sipp_calls_us(folder):
    ours, server, *others = hosts()
    network = server.rpartition(".")[0]
    settings = {
        **static_trunk(ours, server, allow=f"{network}.0/25", media_timeout="4s", srtp="optional"),
        **trunk("tcp", mode="static", transport="tcp", listen=f"{ours}:{SIP_PORT}",
                server=f"{others[-1]}:{SIP_PORT}", probe_interval="0s"),
    }
    with sip_centre(settings) as centre, contextlib.ExitStack() as callers:
        centre.wait_log("trunk up", 2)
        callers.enter_context(Sipp(folder, [*answered(), request("BYE", 2), expect(200)],
                                   others[-1], ours, ["-t", "t1"]))
        callers.enter_context(Sipp(folder, refused(403), f"{network}.128", ours))
        pretence = request("UPDATE", 1).replace("[peer_tag_param]", ";tag=made-up")
        callers.enter_context(Sipp(folder, [pretence, expect(403)], f"{network}.129", ours))
        for steps, host in zip(CALLERS.values(), [server, *others]):
            callers.enter_context(Sipp(folder, steps, host, ours))
        callers.close()
        centre.wait_log(r'incoming call.*from=\+33199000301 .*end="no media"')
        centre.wait_log(r'incoming call port=peer from=\+33199000300 .*end="SIP BYE"')
        centre.wait_log(r'incoming call port=peer from=\+33199000302 ')
        centre.wait_log(r'incoming call port=peer from=\+33199000303 ')
        centre.wait_log(r'incoming call port=tcp .*end="SIP BYE"')
        for called in ("0199009999", "sales", "9999P5555"):
            centre.wait_log(rf'refused a call port=peer from=0199000300 called={called} reason=')
        for reason, count in {"unknown_number": 3, "media": 2, "protocol": 1, "stranger": 1}.items():
            metric = rf'smcgw_refused_calls_total{{.*reason="{reason}".*}} {count}\n'
            wait_until(lambda: re.search(metric, centre.admin("GET", "/metrics").text), metric)
        centre.wait_log(rf"SIP request refused.*{network}\.12[89]")


def call_sipp(centre, folder, host, steps, **fields):
    """Returns the attempt."""
    with Sipp(folder, steps, host) as callee:
        callee.wait_listening()
        message = centre.send(fresh_number("01990003"), "Bonjour", **fields)
    return wait_until(lambda: attempts(centre, message), "the attempt")[0]


def sipp_is_called(folder):
    ours, theirs = [*hosts()][:2]
    with sip_centre(static_trunk(ours, theirs, media_timeout="3s", **ACCOUNT)) as centre:
        for code, reason, cause, detail in [
            (486, [], "busy", "SIP 486"),
            (404, [], "unassigned", "SIP 404"),
            (503, [], "network", "SIP 503"),
            (480, ["Reason: Q.850;cause=19"], "no_answer", "SIP 480, Q.850 19"),
        ]:
            attempt = call_sipp(centre, folder, theirs, [
                expect("INVITE", "INVITE sip:01990003..@", "P-Asserted-Identity: <sip:0809101000@"),
                respond(code, *reason), expect("ACK")])
            assert (attempt["outcome"], attempt["detail"]) == (cause, detail)

        # A challenge, early media whose answer the 200 does not repeat, and a session timer.
        attempt = call_sipp(centre, folder, theirs, [
            expect("INVITE"), challenge(), expect("ACK"),
            expect_password("INVITE", *ACCOUNT.values()), respond(183, body=sdp("8", "inactive")),
            respond(200, "Require: timer", "Session-Expires: 4;refresher=uac"), expect("ACK"),
            expect("INVITE", "m=audio"), respond(200, body=sdp("8"), first=False), expect("ACK"),
            expect("INVITE"), respond(481, first=False), expect("ACK"), *WE_HANG_UP])
        assert attempt["detail"] == "SIP 481"

        # A reliable response, whose answer is final.
        attempt = call_sipp(centre, folder, theirs, [
            expect("INVITE", "Supported: 100rel", action=remember(via="Via", sequence="CSeq")),
            respond(183, "Require: 100rel", "RSeq: 70", body=sdp("8", "inactive")),
            expect("PRACK", "RAck: 70 [0-9]+ INVITE"), respond(200, first=False),
            respond(486, first=False, via="Via: [$via]", sequence="CSeq: [$sequence]"),
            expect("ACK")])
        assert attempt["outcome"] == "busy"

        # An answer of no use to our refresh leaves the call as it was.
        attempt = call_sipp(centre, folder, theirs, [
            expect("INVITE"),
            respond(200, "Require: timer", "Session-Expires: 2;refresher=uac",
                    body=sdp("8", "inactive")), expect("ACK"),
            expect("INVITE"), respond(200, body=sdp("18"), first=False), expect("ACK"),
            expect("INVITE"), respond(481, first=False), expect("ACK"), *WE_HANG_UP])
        assert attempt["detail"] == "SIP 481"


def sipp_rings_unanswered(folder):
    ours, theirs = [*hosts()][:2]
    keep = '<ereg regexp="[0-9]+" search_in="hdr" header="CSeq:" assign_to="number"/>'
    settings = static_trunk(ours, theirs, identity="remote-party", phone_context="+33")
    with sip_centre(settings) as centre, ThreadPoolExecutor() as pool, \
            socket.socket(type=socket.SOCK_DGRAM) as media:
        media.bind((theirs, 4000))
        media.settimeout(DEADLINE_S)
        started = time.monotonic()
        early_media = pool.submit(media.recv, 2048)
        attempt = call_sipp(centre, folder, theirs, [
            expect("INVITE", r"INVITE sip:01990003..;phone-context=\+33@[^ ]*;user=phone ",
                   "Remote-Party-ID: <sip:0809101000;.*party=calling", action=keep),
            respond(183, body=sdp(media="audio 4000 RTP/AVP")),
            expect("CANCEL"), respond(200), respond(487, sequence="CSeq: [$number] INVITE"),
            expect("ACK")])
        assert time.monotonic() - started >= 10
        assert attempt["outcome"] == "no_answer"
        assert early_media.result()[12:] == b"\xd5" * 160  # A-law silence


def a_recorder_that_sends_nothing_hears_the_whole_text(folder):
    """It takes 10 ms packets with copies."""
    ours, theirs = [*hosts()][:2]
    settings = {**static_trunk(ours, theirs, media_timeout="1500ms"), "speech.greeting": "0s",
                "speech.hours": "any"}
    answer = sdp("8 99", "rtpmap:99 red/8000", "maxptime:10", media="audio 4000 RTP/AVP")
    with sip_centre(settings) as centre, MediaPort(theirs, 4000) as audio, \
            MediaPort(theirs, 4001) as control:
        attempt = call_sipp(centre, folder, theirs, [
            expect("INVITE", "a=fmtp:121 8/8"), respond(200, body=answer), expect("ACK"),
            *WE_HANG_UP], channel="voice")
    assert attempt["outcome"] == "delivered"
    assert attempt["trace"]["packets"]["expected"] == 0

    _, *packets = audio.dissect("rtp", "rtp.p_type", "rtp.timestamp-offset", "rtp.block-length",
                                options=["-d", "rtp.pt==99,rtp_rfc2198"])
    assert {tuple(packet) for packet in packets} == {("99,8,8", "80", "80")}
    first, *_, last = control.dissect("rtcp", "rtcp.pt", "rtcp.sender.packetcount")
    assert first[0] == "200,202" and last == ["200,202,203", str(len(audio.datagrams))]


T38 = sdp("t38", "T38FaxVersion:0", "T38FaxUdpEC:t38UDPRedundancy", media="image 4002 udptl")
AUDIO = sdp(media="audio 4000 RTP/AVP")
FAX_ANSWERED = [expect("INVITE", action=remember(caller="From", callee="To")),
                respond(200, body=AUDIO), expect("ACK")]
BACK_TO_AUDIO = [expect("INVITE", "m=audio [1-9]"), respond(200, body=AUDIO, first=False),
                 expect("ACK")]
FAX_HANGS_UP = ['<pause milliseconds="500"/>', request_back("BYE", 9), expect(200)]


def t38_that_carries_nothing_falls_back_to_audio(folder):
    ours, theirs = [*hosts()][:2]
    with sip_centre(static_trunk(ours, theirs, media_timeout="8s")) as centre, \
            MediaPort(theirs, 4002) as image:
        attempt = call_sipp(centre, folder, theirs, [
            *FAX_ANSWERED, request_back("INVITE", 1, T38),
            expect(200, "m=image [1-9][0-9]* udptl t38", "T38FaxUdpEC:t38UDPRedundancy"),
            request_back("ACK", 1), *BACK_TO_AUDIO, *FAX_HANGS_UP], channel="fax")
        centre.wait_log("no T.38 came")
    assert attempt["trace"]["media"] == "rtp"
    assert image.dissect("t38", "t38.seq_number", "t38.t30_indicator")[0][0] == "0"


def t38_that_is_refused_leaves_audio(folder):
    ours, theirs = [*hosts()][:2]
    with sip_centre(static_trunk(ours, theirs, t38="offer")) as centre:
        for refusal in ([respond(488, first=False), expect("ACK")],
                        [respond(200, body=sdp("t38", media="image 0 udptl"), first=False),
                         expect("ACK"), *BACK_TO_AUDIO]):
            attempt = call_sipp(centre, folder, theirs, [
                *FAX_ANSWERED, expect("INVITE", "m=image [1-9][0-9]* udptl t38"), *refusal,
                *FAX_HANGS_UP], channel="fax")
            assert (attempt["trace"]["media"], attempt["trace"]["packets"]["expected"]) == ("rtp", 0)
            assert (attempt["outcome"], attempt["detail"]) == ("network", "no media")


def kamailio_is_the_provider(folder):
    """Accounts share a port and come, change and go on reload. Then the provider forgets them."""
    ours, provider, exchange = [*hosts()][:3]

    def accounts(*users):
        return "".join(
            f"[trunk t{user}]\nserver = {provider}:{SIP_PORT}\nlisten = {ours}:{SIP_PORT}\n"
            f"user = {user}\nfrom_user = {user}\npassword = {PASSWORD}\nretry = 200ms\n"
            "timeout = 30s\nprobe_interval = 0s\n" for user in users)

    def lines_in_use():
        return centre.sim("GET", "/stats").json["in_use"]

    settings = {**PATIENT, "sim.send_attempts": 5, **end("phones", exchange, provider, far_end="yes"),
                "p1.phone_t10": "1500ms", "loop.enabled": "no"}
    with sip_centre(settings, accounts(620) + accounts(621).replace(PASSWORD, "wrong")) as centre:
        with kamailio(folder, provider, exchange):
            centre.wait_log(r"trunk up\W+trunk\W+t620")
            centre.wait_log(r"trunk up\W+trunk\W+phones")
            centre.wait_log("t621.*check user and password")
            outlasting = centre.send("0199000201", "Bonjour")
            wait_until(lines_in_use, "the call")
            centre.reload(accounts(621, 622))
            centre.wait_status(outlasting["id"], "delivered")
            centre.wait_log("port removed port=t620")
            centre.wait_log(r"trunk up\W+trunk\W+t62[12]", 2)
            assert [attempt["port"] for attempt in attempts(centre, outlasting)] == ["t620"]

            with ThreadPoolExecutor() as pool:
                for box in 1, 2:
                    pool.submit(centre.phone_send, f"019900021{box}", "3600", "Salut", box=box)
            for box in 1, 2:
                centre.wait_log(rf"incoming call port=t62{box} from=\+3319900021{box} accepted=1")
        with kamailio(folder, provider, exchange):
            forgotten = centre.send("0199000202", "Bonjour")
            assert centre.wait_status(forgotten["id"], "delivered")["attempts"] == 1
            centre.wait_log("registering again.*refused_with=403")
            barred = centre.send("0199000299", "Bonjour")
            [attempt] = wait_until(lambda: attempts(centre, barred), "the attempt")
            assert (attempt["outcome"], attempt["detail"]) == ("unreachable", "SIP 403")


def registration(seconds):
    return [expect("REGISTER", "Contact: <sip:620@127.9.9.9:5070", "To: <sip:620@example.test>"),
            challenge(), expect_password("REGISTER", *ACCOUNT.values()),
            respond(200, contact=f"[last_Contact:];expires={seconds}")]


def sipp_is_the_registrar(folder):
    ours, theirs, refusing, *others = hosts()

    def account(name, listen, server, **more):
        return trunk(name, listen=f"{listen}:{SIP_PORT}", server=f"{server}:{SIP_PORT}", **ACCOUNT,
                     domain="example.test", advertise="127.9.9.9", timeout="32s", **more)

    with sip_centre({
        **PATIENT,
        **account("main", ours, theirs, retry="200ms", probe_interval="0s", transport="tcp"),
        **account("wrong", others[0], refusing, retry="1h"),
    }) as centre:
        with Sipp(folder, [expect("REGISTER"), challenge()] * 2, refusing):
            centre.wait_log("wrong.*REGISTER refused with SIP 401: check user and password")
        with Sipp(folder, registration(1) + registration(1), theirs, options=["-t", "t1"]):
            centre.wait_log(r"trunk up\W+trunk\W+main")
        wait_until(lambda: re.search(r"trunk up.*trunk down\W+trunk\W+main", centre.log, re.S),
                   "the registration to lapse")

        leaving = [expect("REGISTER", "Expires: 0"), respond(200)]
        with Sipp(folder, registration(600) + leaving, theirs, options=["-t", "t1"]):
            centre.wait_log(r"trunk up\W+trunk\W+main", 2)
            centre.stop()


def baresip_calls_us(folder):
    ours, theirs = [*hosts()][:2]
    space_out(recorded("01_submit_plain"), folder / "play.wav", 2, 6)
    with sip_centre(static_trunk(ours, theirs)) as centre:
        centre.wait_log("trunk up")
        with baresip(folder, theirs, "0199000101", "PCMU",
                     "-e", f"/dial sip:0809101000@{ours}:{SIP_PORT}"):
            centre.wait_log(r"incoming call.*from=\+33199000101 accepted=1 refused=0 frames=2")
        packed = "c8329bfd06dddf723619"  # Hello world
        assert packed in centre.sql("SELECT encode(body, 'hex') FROM message")
    assert re.search("93006d.*95", heard_by_minimodem(folder))


def baresip_is_called_with_srtp(folder):
    ours, theirs = [*hosts()][:2]
    space_out(recorded("12_deliver_plain"), folder / "play.wav", 1, 5)
    with sip_centre(static_trunk(ours, theirs, srtp="required")) as centre:
        with baresip(folder, theirs, "0199000102", "PCMA", login="regint=0;mediaenc=srtp-mand"):
            message = centre.send("0199000102", "Hello from the centre")
            centre.wait_status(message["id"], "delivered")
        [attempt] = attempts(centre, message)
    assert attempt["trace"]["media"] == "srtp"
    [data] = [frame["hex"] for frame in attempt["trace"]["frames"] if frame["type"] == "DATA"]
    assert "c8329bfd0699e5ef36888e2e83c665375d5e06" in data  # the text, as Asterisk packs it
    assert re.search(f"{data}.*94006c", heard_by_minimodem(folder))


test_peer, running = side_by_side(
    sipp_calls_us, sipp_is_called, sipp_rings_unanswered, sipp_is_the_registrar,
    a_recorder_that_sends_nothing_hears_the_whole_text, t38_that_carries_nothing_falls_back_to_audio,
    t38_that_is_refused_leaves_audio, kamailio_is_the_provider, baresip_calls_us,
    baresip_is_called_with_srtp)
