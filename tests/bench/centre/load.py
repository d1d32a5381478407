"""HTTP load from wrk, on loopback."""

import json
import re
import subprocess
import tempfile

from harness import DIE_WITH_PARENT
from probes import TEXT

# Requests are built beforehand, so that wrk takes little of the cores that it shares.
SCRIPT = """
local requests, sent, left = {}, 0, %(count)d
function init()
    for method, path, body in io.open("%(list)s"):read("*a"):gmatch("(%%S+) (%%S+) ([^\\n]*)\\n") do
        requests[#requests + 1] = wrk.format(method, path, nil, body ~= "" and body or nil)
    end
end
function request()
    sent = sent + 1
    if left > 0 and sent > %(count)d + 1 then return wrk.format("GET", "/healthz") end
    return requests[sent %% #requests + 1]
end
if left > 0 then
    function response(status)
        if status == 202 then left = left - 1 end
        if left == 0 then os.exit(0) end
    end
end
"""


def _run_wrk(port, requests, token, connections, seconds, count):
    with tempfile.NamedTemporaryFile("w") as script, tempfile.NamedTemporaryFile("w") as listing:
        listing.writelines(f"{line}\n" for line in requests)
        listing.flush()
        script.write(SCRIPT % {"count": count, "list": listing.name})
        script.flush()
        headers = ["-H", f"Authorization: Bearer {token}", "-H", "Content-Type: application/json"]
        return subprocess.run(
            [*DIE_WITH_PARENT, "wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=10s",
             "-s", script.name, *(headers if token else []), f"http://127.0.0.1:{port}"],
            check=True, capture_output=True, encoding="utf-8").stdout


def for_seconds(port, requests, seconds, token=None, connections=64):
    """Repeats the requests, each "METHOD PATH BODY". Returns how many were answered, and the
    rate."""
    report = _run_wrk(port, requests, token, connections, seconds, 0)
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    return (int(re.search(r"(\d+) requests in", report)[1]),
            float(re.search(r"Requests/sec:\s+(\S+)", report)[1]))


def once_each(port, requests, token):
    """Returns when all have been answered with 202."""
    report = _run_wrk(port, requests, token, 64, 60, len(requests))
    assert "Requests/sec" not in report, report


def submissions(numbers):
    return [f"POST /v1/messages {json.dumps({'to': to, 'text': TEXT})}" for to in numbers]
