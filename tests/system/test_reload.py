"""smcgw reload, and certificates that are renewed while the centre runs."""

import http.client
import json
import socket
import ssl
import subprocess

from harness import DEADLINE_S, Centre, free_port, run


def issue(path, algorithm):
    """Writes a certificate and its key into the one file, and returns the certificate."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", algorithm, "-noenc", "-subj", "/CN=test", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", path, "-out", path], check=True, capture_output=True)
    path.chmod(0o644)
    text = path.read_text()
    return ssl.PEM_cert_to_DER_cert(text[text.index("-----BEGIN CERTIFICATE"):])


def served(port):
    return ssl.PEM_cert_to_DER_cert(ssl.get_server_certificate(("127.0.0.1", port), timeout=DEADLINE_S))


def test_a_reload_renews_every_certificate_and_keeps_them_if_the_new_ones_are_bad(tmp_path):
    pem, smpp_port, sip_port = tmp_path / "server.pem", free_port(), free_port()
    first = issue(pem, "ed25519")
    settings = {f"{section}.tls_{file}": pem for section in ("http", "smpp") for file in ("certificate", "key")}
    settings |= {"smpp.tls_listen": f"127.0.0.1:{smpp_port}", "registrar.tls_listen": f"127.0.0.1:{sip_port}",
                 "registrar.tls_certificate": pem}
    with Centre(settings, demo=False) as centre:
        centre.wait_log("registrar up")
        ports = centre.http_port, smpp_port, sip_port
        assert [served(port) for port in ports] == [first] * 3
        kept = http.client.HTTPSConnection("127.0.0.1", centre.http_port, timeout=DEADLINE_S,
                                           context=ssl.create_default_context(cadata=first))
        kept.connect()

        with socket.create_connection(("127.0.0.1", centre.http_port)):  # its handshake has not begun
            second = issue(pem, "rsa:2048")
            assert run("reload", "--dir", centre.dir).stdout == "reloaded\n"
        assert [served(port) for port in ports] == [second] * 3
        kept.request("GET", "/healthz")
        assert kept.getresponse().status == 200
        kept.close()

        pem.write_text(pem.read_text()[:200])
        done = run("reload", "--json", "--dir", centre.dir, check=False)
        assert done.returncode == 1 and len(json.loads(done.stdout)["errors"]) == 3, done.stdout
        assert [served(port) for port in ports] == [second] * 3

        centre.configure("[http]\nlisen = 80\n")
        done = run("reload", "--dir", centre.dir, check=False)
        assert done.returncode == 1 and "smcgw.conf:2" in done.stderr
        centre.stop()
        done = run("reload", "--dir", centre.dir, check=False)
        assert done.returncode == 3 and "no centre is running" in done.stderr
