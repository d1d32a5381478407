"""Keeps what the centre sends to a media port, and has tshark dissect it."""

import socket
import subprocess
import threading


class MediaPort:
    """Sends nothing. Its datagrams are complete once `with` is left."""

    def __init__(self, host, port):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind((host, port))
        self.datagrams = []
        self.reader = threading.Thread(target=self._read)

    def _read(self):
        while datagram := self.socket.recv(4096):
            self.datagrams.append(datagram)

    def __enter__(self):
        self.reader.start()
        return self

    def __exit__(self, *_):
        self.socket.sendto(b"", self.socket.getsockname())
        self.reader.join()
        self.socket.close()

    def dissect(self, protocol, *fields, options=()):
        """The fields of each datagram, none of which may be malformed."""
        dump = "".join(f"0000 {datagram.hex(' ')}\n" for datagram in self.datagrams)
        capture = subprocess.run(["text2pcap", "-q", "-u", "5000,4000", "-", "-"],
                                 input=dump.encode(), check=True, capture_output=True).stdout
        output = subprocess.run(
            ["tshark", "-n", "-r", "-", "-d", f"udp.port==4000,{protocol}", "-T", "fields", *options,
             *(f"-e{field}" for field in ("_ws.malformed", *fields))],
            input=capture, check=True, capture_output=True).stdout.decode()
        rows = [line.split("\t") for line in output.splitlines()]
        assert len(rows) == len(self.datagrams) > 0 and not any(row[0] for row in rows), output
        return [row[1:] for row in rows]
