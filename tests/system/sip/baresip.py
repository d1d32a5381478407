"""Runs baresip as a telephone that plays bursts recorded from Asterisk."""

import contextlib
import json
import os
import subprocess
import wave
from pathlib import Path

from harness import DEADLINE_S, DIE_WITH_PARENT, shared_path, wait_until
from sip import SIP_PORT


def space_out(recording, path, first_s, second_s):
    """The telephone's two bursts, far enough apart to need no knowledge of our timing."""
    with wave.open(str(shared_path("recordings") / recording["files"]["phone"])) as source:
        audio = source.readframes(source.getnframes())
    cut = (recording["start_ms"]["phone"][1] - 20) * 16
    with wave.open(str(path), "wb") as out:
        out.setparams((1, 2, 8000, 0, "NONE", ""))
        out.writeframes((bytes(first_s * 16000) + audio[:cut]).ljust(second_s * 16000, b"\0")
                        + audio[cut:] + bytes(DEADLINE_S * 16000))


@contextlib.contextmanager
def baresip(folder, host, user, codec, *commands, server=None, login="regint=0"):
    """Plays folder/play.wav on its call, and records what it hears."""
    shim = folder / "loopback_only.so"
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim,
                    Path(__file__).parent / "loopback_only.c"], check=True)
    (folder / "accounts").write_text(
        f"<sip:{user}@{server or host}>;{login};answermode=auto;audio_codecs={codec};ptime=30\n")
    (folder / "config").write_text("\n".join([
        f"sip_listen {host}:{SIP_PORT}", f"net_interface {host}", f"dns_server {host}:53",
        "module_path /usr/lib/baresip/modules", f"snd_path {folder}",
        f"audio_source aufile,{folder}/play.wav", "audio_player aubridge,nowhere",
        "audio_alert aubridge,nowhere", "module g711.so", "module aufile.so", "module aubridge.so",
        "module sndfile.so", "module srtp.so",
        "module_tmp account.so", "module_app menu.so", ""]))
    log = folder / "baresip.log"
    with open(log, "w") as output, subprocess.Popen(
            [*DIE_WITH_PARENT, "stdbuf", "-oL", "baresip", "-4", "-f", folder, *commands],
            stdin=subprocess.DEVNULL, stdout=output, stderr=output,
            env={**os.environ, "LD_PRELOAD": str(shim), "BIND_TO": host}) as process:
        try:
            wait_until(lambda: "baresip is ready" in log.read_text(), "baresip")
            yield
            wait_until(lambda: "terminated" in log.read_text(), "the end of baresip's call")
        except BaseException as error:
            error.add_note(log.read_text())
            raise
        finally:
            process.terminate()


def heard_by_minimodem(folder):
    [recording] = folder.glob("dump-*-dec.wav")
    resampled = folder / "heard.wav"
    subprocess.run(["sox", recording, "-r", "48000", resampled], check=True)
    return subprocess.run(["minimodem", "--rx", "-q", "-8", "-M", "1300", "-S", "2100", "-f",
                           resampled, "1200"], check=True, capture_output=True).stdout.hex()


def recorded(name):
    manifest = json.loads(shared_path("recordings/manifest.json").read_text())
    return next(item for item in manifest["recordings"] if item["name"] == name)
