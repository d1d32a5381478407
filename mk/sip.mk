# libre's headers must see the flags that it was built with, which its pkg-config file leaves out.

$(BUILD)/obj/channels/drivers/sip/% $(BUILD)/obj/tests/unit/channels/drivers/sip/% \
	$(BUILD)/obj/tests/unit/channels/drivers/library_clock_test.% \
	$(BUILD)/obj/tests/unit/channels/link/fax_test.% \
	$(BUILD)/obj/tests/fuzz/rtp_fuzz.% $(BUILD)/obj/tests/fuzz/signalling_fuzz.%: \
	FOLDER_FLAGS = -DHAVE_INTTYPES_H -DHAVE_STDBOOL_H -DHAVE_INET6 -DUSE_OPENSSL
