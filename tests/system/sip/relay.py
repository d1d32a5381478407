"""Two NAT routers back to back, with a bad network between them. It runs as a process of its own:

    relay.py JITTER_MS LOSS INSIDE_A OUTSIDE_A INSIDE_B OUTSIDE_B SIP_PORT RTP_MIN RTP_MAX

What INSIDE_A:p sends to OUTSIDE_B:q reaches INSIDE_B:q from OUTSIDE_A:p, and the other way round.
At the end of its input it prints how many packets it passed, lost and reordered.
"""

import heapq
import json
import random
import resource
import selectors
import socket
import sys
import time
from collections import Counter


def relay(jitter_s, loss, outside_of, ports):
    inside_of = {outside: inside for inside, outside in outside_of.items()}
    selector = selectors.DefaultSelector()
    selector.register(sys.stdin, selectors.EVENT_READ)
    sockets, queue, newest, counts = {}, [], {}, Counter()
    chance = random.Random(1)
    for host in inside_of:
        for port in ports:
            sockets[host, port] = end = socket.socket(type=socket.SOCK_DGRAM)
            end.bind((host, port))
            end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
            selector.register(end, selectors.EVENT_READ, (inside_of[host], port))
    print("ready", flush=True)
    while True:
        ready = selector.select(0 if queue else None)
        for key, _ in ready:
            if key.fileobj is sys.stdin:
                return counts
            data, (host, port) = key.fileobj.recvfrom(4096)
            counts["passed"] += 1
            source = outside_of[host], port
            if chance.random() < loss:
                counts["lost"] += 1
            elif jitter_s:
                due = time.monotonic() + chance.uniform(0, jitter_s)
                heapq.heappush(queue, (due, counts["passed"], data, source, key.data))
            else:
                sockets[source].sendto(data, key.data)
        if not ready:
            time.sleep(0.002)
        while queue and queue[0][0] <= time.monotonic():
            _, number, data, source, destination = heapq.heappop(queue)
            counts["reordered"] += number < newest.get(destination, 0)
            newest[destination] = number
            sockets[source].sendto(data, destination)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    jitter_ms, share, inside_a, outside_a, inside_b, outside_b, *numbers = sys.argv[1:]
    sip_port, rtp_min, rtp_max = map(int, numbers)
    print(json.dumps(relay(int(jitter_ms) / 1000, float(share),
                           {inside_a: outside_a, inside_b: outside_b},
                           [sip_port, *range(rtp_min, rtp_max + 1)])))
