"""Finds words in what a listener heard, and reads a received page, with tools that are not ours."""

import io
import os
import subprocess
import wave

import numpy

SAME_SOUND = 0.8  # the correlation; other words stay under 0.5


def _samples(wav):
    with wave.open(io.BytesIO(wav)) as sound:
        assert (sound.getframerate(), sound.getnchannels(), sound.getsampwidth()) == (8000, 1, 2)
        return numpy.frombuffer(sound.readframes(sound.getnframes()), "<i2").astype(float)


def fetch(centre, item):
    reply = centre.sim("GET", item["url"])
    assert reply.status == 200
    return reply.body


def heard(centre, item):
    return _samples(fetch(centre, item))


def said(words, voice):
    """As espeak-ng says them and sox resamples them."""
    wav = subprocess.run(["espeak-ng", "-s", "150", "-v", voice, "--stdout", words],
                         capture_output=True, check=True).stdout
    raw = subprocess.run("sox -D -v 0.7 -t wav - -r 8000 -t s16 -".split(), input=wav,
                         capture_output=True, check=True).stdout
    samples = numpy.frombuffer(raw, "<i2").astype(float)
    loud = numpy.flatnonzero(abs(samples) > 50)
    return samples[loud[0]:loud[-1]]


def times_of(words, sound, voice="fr"):
    """The seconds at which the sound holds the waveform of these words."""
    wanted = said(words, voice)
    size = 1 << (len(sound) + len(wanted)).bit_length()
    product = numpy.fft.irfft(numpy.fft.rfft(sound, size) * numpy.fft.rfft(wanted, size).conj())
    energy = numpy.cumsum(numpy.concatenate([[0], sound**2]))
    window = energy[len(wanted):] - energy[:-len(wanted)]
    match = product[:len(window)] / numpy.sqrt((window + 1e6) * (wanted @ wanted))
    times = []
    while len(match) and match[at := match.argmax()] > SAME_SOUND:
        times.append(at / 8000)
        match[max(0, at - len(wanted) // 2):at + len(wanted) // 2] = 0
    return sorted(times)


def level_dbm0(samples):
    return 20 * numpy.log10(numpy.sqrt(2 * numpy.mean(samples**2)) / 22826)


def read_page(image, language="fra"):
    """The words, with single spaces between them."""
    done = subprocess.run(["tesseract", "-", "-", "-l", language, "--psm", "6"], input=image,
                          capture_output=True, check=True,
                          env={**os.environ, "OMP_THREAD_LIMIT": "1"})
    return " ".join(done.stdout.decode().split())
