"""Kamailio as a provider: a registrar that keeps nothing on disk, and a record-routing proxy."""

import contextlib
import subprocess

from harness import DIE_WITH_PARENT
from sip import SIP_PORT

PASSWORD = "open sesame"

# The telephones' exchange is trusted, and its calls go to the account of the number's last digit.
# Anyone else must be registered, and must answer SHA-256 challenges.
CONFIG = """#!KAMAILIO
listen=udp:{host}:{port}
children=1
disable_tcp=yes
auto_aliases=no
dns=no
rev_dns=no
{modules}
modparam("auth", "algorithm", "SHA-256")
modparam("registrar", "min_expires", 900)
modparam("registrar", "min_expires_mode", 1)

request_route {{
    if (has_totag() && loose_route()) {{ t_relay(); exit; }}
    if (is_method("ACK|CANCEL")) {{ if (t_check_trans()) t_relay(); exit; }}
    if (is_method("OPTIONS")) {{ sl_send_reply("200", "OK"); exit; }}
    if (is_method("REGISTER")) {{
        if (!pv_www_authenticate("test", "{password}", "0")) {{ www_challenge("test", "1"); exit; }}
        save("location");
        exit;
    }}
    if ($si == "{exchange}") {{
        $rU = "62" + $(rU{{s.substr,9,1}});
        if (!lookup("location")) {{ sl_send_reply("480", "Not Registered"); exit; }}
    }} else {{
        if (!registered("location", "$fu")) {{ sl_send_reply("403", "Not Registered"); exit; }}
        if (!pv_proxy_authenticate("test", "{password}", "0")) {{
            proxy_challenge("test", "1");
            exit;
        }}
        if ($rU =~ "299$") {{ sl_send_reply("403", "Barred"); exit; }}
        consume_credentials();
        $du = "sip:{exchange}:{port}";
    }}
    record_route();
    t_relay();
}}
"""
MODULES = "tm sl rr pv textops siputils usrloc registrar auth".split()


@contextlib.contextmanager
def kamailio(folder, host, exchange):
    config, log = folder / "kamailio.cfg", folder / "kamailio.log"
    config.write_text(CONFIG.format(
        host=host, port=SIP_PORT, exchange=exchange, password=PASSWORD,
        modules="\n".join(f'loadmodule "{name}.so"' for name in MODULES)))
    with open(log, "w") as output, subprocess.Popen(
            [*DIE_WITH_PARENT, "/usr/sbin/kamailio", "-DD", "-E", "-m", "16", "-f", config,
             "-Y", folder, "-w", folder], stdout=output, stderr=output) as process:
        try:
            yield
        except BaseException as error:
            error.add_note(log.read_text())
            raise
        finally:
            process.terminate()
