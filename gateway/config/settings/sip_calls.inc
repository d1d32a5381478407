/* The settings of a section's SIP calls. The includer defines CALL_SETTING, which is SETTING
 * without its section. */
CALL_SETTING(channels, INT, "30", "1..2000", "Calls at once.")
CALL_SETTING(held_back, INT, "0", "0..2000",
             "Channels that outgoing calls leave to incoming ones.")
CALL_SETTING(min_ring, DURATION, "10s", "1s..2m",
             "A call rings at least this long, since an adapter sends caller ID after the first ring.")
CALL_SETTING(codecs, LIST, "alaw, ulaw", "", "The G.711 laws that we accept, best first.")
CALL_SETTING(dtmf, CHOICE, "events", "events|inband",
             "events offers RFC 4733 and uses it when the peer agrees; inband leaves keys as tones.")
CALL_SETTING(redundancy, INT, "1", "0..3",
             "How many earlier packets each one repeats (RFC 2198) when the peer agrees. Each adds 66 kbit/s. 0 does not offer it.")
CALL_SETTING(srtp, CHOICE, "off", "off|optional|required",
             "Encrypts the audio. The keys are in the signalling (SDES), so use it with TLS.")
CALL_SETTING(t38, CHOICE, "accept", "accept|offer|off",
             "Whether a fax call changes to T.38: when the peer asks, as soon as it is answered, or never.")
CALL_SETTING(rtcp, BOOL, "yes", "", "Whether reports of loss and jitter are sent and read.")
CALL_SETTING(rtp_port_min, INT, "16384", "1024..65535", "The first UDP port for audio.")
CALL_SETTING(rtp_port_max, INT, "20479", "1024..65535", "The last. A call takes an even port, and the next for RTCP.")
CALL_SETTING(media_from, CHOICE, "peer", "peer|anywhere",
             "peer takes audio only from the host in the SDP or the host that signalled the call.")
CALL_SETTING(jitter_buffer, DURATION, "60ms", "20ms..500ms",
             "How long audio is held to put it in order.")
CALL_SETTING(media_timeout, DURATION, "20s", "1s..10m",
             "A call that is not on hold is ended after this long with no RTP, while we are silent too.")
CALL_SETTING(timeout, DURATION, "5s", "500ms..32s",
             "A peer is taken for dead when a request has had no response for this long.")
CALL_SETTING(prack, CHOICE, "supported", "supported|required|off",
             "What our INVITEs say of reliable provisional responses (100rel).")
#undef CALL_SETTING
