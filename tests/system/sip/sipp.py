"""Writes scenarios for SIPp, and runs them. A scenario is a list of the steps made here."""

import contextlib
import itertools
import subprocess
from pathlib import Path
from xml.sax.saxutils import quoteattr

from harness import DEADLINE_S, DIE_WITH_PARENT, wait_until
from sip import SIP_PORT

CONTACT = "Contact: <sip:peer@[local_ip]:[local_port];transport=[transport]>"
_runs = itertools.count()


def sdp(formats="8", *attributes, media="audio [media_port] RTP/AVP"):
    return ["v=0", "o=- 1 1 IN IP4 [local_ip]", "s=-", "c=IN IP4 [local_ip]", "t=0 0",
            f"m={media} {formats}", *(f"a={attribute}" for attribute in attributes)]


def _send(lines, body, repeated):
    if body and not any(line.startswith("Content-Type") for line in lines):
        lines.append("Content-Type: application/sdp")
    lines += ["Content-Length: [len]", "", *body]
    text = "\n".join(lines)
    return f"""<send{' retrans="500"' * repeated}><![CDATA[\n{text}\n]]></send>"""


def request(method, sequence, *headers, body=(), to="0809101000", in_call=True, branch="[branch]"):
    """As the caller."""
    return _send([f"{method} sip:{to}@[remote_ip]:[remote_port] SIP/2.0",
                  f"Via: SIP/2.0/[transport] [local_ip]:[local_port];branch={branch}",
                  "From: <sip:0199000300@[local_ip]>;tag=[pid]",
                  f"To: <sip:{to}@[remote_ip]>" + "[peer_tag_param]" * in_call,
                  "Call-ID: [call_id]", f"CSeq: {sequence} {method}", "Max-Forwards: 70", CONTACT,
                  *headers], body, method != "ACK")


def respond(code, *headers, body=(), first=True, sequence="[last_CSeq:]", contact=CONTACT,
            via="[last_Via:]"):
    """To the last request. first: it had no To tag yet."""
    return _send([f"SIP/2.0 {code} Test", via, "[last_From:]",
                  "[last_To:]" + ";tag=[pid]" * first, "[last_Call-ID:]", sequence, contact,
                  *headers], body, False)


def remember(**headers):
    """An action that keeps each header's value in a variable, for use as [$name]."""
    return "".join(f'<ereg regexp="[^ ].*" search_in="hdr" header="{header}:" assign_to="{name}"/>'
                   for name, header in headers.items())


def request_back(method, sequence, body=(), branch="[branch]"):
    """As the callee, after remember(caller="From", callee="To") on the INVITE."""
    return _send([f"{method} sip:centre@[remote_ip]:[remote_port] SIP/2.0",
                  f"Via: SIP/2.0/[transport] [local_ip]:[local_port];branch={branch}",
                  "From: [$callee];tag=[pid]", "To: [$caller]", "Call-ID: [call_id]",
                  f"CSeq: {sequence} {method}", "Max-Forwards: 70", CONTACT], body, method != "ACK")


def expect(what, *patterns, optional=False, action=""):
    """A method or a response code, whose text must match each regular expression."""
    kind = "response" if isinstance(what, int) else "request"
    action += "".join(f'<ereg regexp={quoteattr(pattern)} search_in="msg" check_it="true"'
                      ' assign_to="seen"/>' for pattern in patterns)
    return (f'<recv {kind}="{what}" optional="{str(optional).lower()}">'
            + f"<action>{action}</action>" * bool(action) + "</recv>"
            + '<Reference variables="seen"/>' * bool(patterns))


def expect_password(method, user, password):
    """SIPp checks the digest. A wrong one makes it wait for a request that never comes."""
    label = f"good{next(_runs)}"
    return (expect(method, action=f'<verifyauth assign_to="{label}" username="{user}"'
                                  f' password="{password}"/>')
            + f'<nop test="{label}" next="{label}"/><recv request="NEVER" timeout="1"/>'
            + f'<label id="{label}"/>')


def challenge():
    return respond(401,
                   f'WWW-Authenticate: Digest realm="test", nonce="n{next(_runs)}", qop="auth"')


class Sipp:
    """Plays one call from host. With a remote it starts the call; otherwise it waits for it.
    Leaving `with` waits for the scenario's end, which must be a success."""

    def __init__(self, folder, steps, host, remote=None, options=()):
        self.stem = folder / f"sipp{next(_runs)}"
        self.stem.with_suffix(".xml").write_text(
            '<?xml version="1.0"?>\n<scenario name="test">\n' + "\n".join(steps) + "\n</scenario>")
        self.host = host
        self.process = subprocess.Popen(
            [*DIE_WITH_PARENT, "sipp", "-sf", self.stem.with_suffix(".xml"), "-m", "1", "-nostdin",
             "-i", host, "-mi", host, "-ci", host, "-p", str(SIP_PORT), "-bind_local",
             "-trace_msg", "-message_file", self.stem.with_suffix(".log"), *options,
             *[f"{remote}:{SIP_PORT}"] * bool(remote)],
            cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)

    @property
    def transcript(self):
        log = self.stem.with_suffix(".log")
        return log.read_text(errors="replace") if log.exists() else ""

    def wait_listening(self):
        entry = bytes(map(int, self.host.split(".")))[::-1].hex().upper() + f":{SIP_PORT:04X} 0000"
        wait_until(lambda: entry in Path("/proc/net/udp").read_text()
                   or self.process.poll() is not None, "SIPp to listen")

    def __enter__(self):
        return self

    def __exit__(self, _, error, __):
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(0 if error else DEADLINE_S)
        self.process.kill()
        story = self.process.communicate()[1] + self.transcript
        if error:
            error.add_note(story)
        else:
            assert self.process.returncode == 0, story
