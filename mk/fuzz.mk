# `make fuzz`: every target in tests/fuzz for SECONDS_EACH, under ASan and UBSan.
# `make fuzz-quick`: a fixed number of runs from a fixed seed. ONLY=tpdu runs one target.

SECONDS_EACH ?= 600
FUZZ_BUILD := build/fuzz
FUZZ_TARGETS := $(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/$(ONLY)*_fuzz.c))
# What is instrumented. Whatever else these name comes from the ordinary archive.
FUZZ_SOURCES := $(filter dsp/% gateway/sms/% gateway/numbering/% gateway/locale/% gateway/config/% \
	gateway/model/% gateway/provider/% channels/link/% northbound/dialect/% gateway/http/csv% northbound/smpp/pdu% \
	northbound/smpp/translate%,$(SOURCES)) \
	$(patsubst %,gateway/base/%.c,clock fault file hex memory suggest text uuid writer) \
	$(patsubst %,gateway/http/%.c,fields httpd_input httpd_route) \
	$(patsubst %,gateway/service/subscriber/%.c,command/parse command/words menu) \
	gateway/admin/subscriber_contacts.c \
	gateway/cli/pdu_explain.c \
	$(patsubst %,channels/drivers/%.c,dahdi/caller_id dahdi/number loop/peer loop/wire) \
	$(patsubst %,channels/drivers/sip/%.c,body digest identity login refresh response \
		trunk/lookup) $(wildcard channels/drivers/sip/media/*.c channels/drivers/sip/sdp/*.c) \
	$(patsubst %,channels/decode/%.c,call dialogue etsi ydt) channels/sim/origin.c \
	$(patsubst %,northbound/%.c,http/submission http/batch_sheet mail/refusal smpp/content webhook/target) \
	$(patsubst %,northbound/modem/%.c,at_error at_line dialogue inbox outgoing pdu setup step) \
	tests/fuzz/fuzz.c tests/fuzz/call.c
FUZZ_MAKE = $(MAKE) -j$(JOBS) CC=clang-14 BUILD=$(FUZZ_BUILD) CFLAGS='-O1 -g1' WARNINGS= \
	VARIANT_FLAGS='-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all' \
	FUZZ_REST=$(ARCHIVE)

# Tracing each comparison of samples would cost much and teach nothing.
$(FUZZ_BUILD)/obj/dsp/%: FOLDER_FLAGS = -fno-sanitize-coverage=trace-cmp
$(FUZZ_BUILD)/link_frames: LDFLAGS += $(patsubst %,-Xlinker --wrap=%,modem_rx_new modem_rx_feed \
	tones_rx_new tones_rx_feed modem_tx_fill answer_tone_heard)
$(FUZZ_BUILD)/dialect: LDFLAGS += -Xlinker --wrap=process_config
$(FUZZ_BUILD)/request: LDFLAGS += $(patsubst %,-Xlinker --wrap=%,MHD_lookup_connection_value \
	MHD_get_connection_values httpd_answer_fault httpd_answer_problem process_config)

$(FUZZ_BUILD)/libfuzzed.a: $(FUZZ_SOURCES:%.c=$(FUZZ_BUILD)/obj/%.o)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(FUZZ_TARGETS:%=$(FUZZ_BUILD)/%): $(FUZZ_BUILD)/%: $(FUZZ_BUILD)/obj/tests/fuzz/%_fuzz.o \
		$(FUZZ_BUILD)/libfuzzed.a $(FUZZ_REST)
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

.PHONY: fuzz fuzz-quick fuzz-targets
fuzz-targets:
	$(if $(FUZZ_TARGETS),,$(error no fuzz target starts with $(ONLY)))
	@scripts/install-packages build fuzz
	@$(MAKE) -j$(JOBS) $(ARCHIVE)
	@$(FUZZ_MAKE) $(FUZZ_TARGETS:%=$(FUZZ_BUILD)/%)

fuzz fuzz-quick: fuzz-targets
	@$(MAKE) -k -j$(JOBS) $(FUZZ_TARGETS:%=$(FUZZ_BUILD)/%.$@)

$(FUZZ_BUILD)/%.fuzz: FORCE
	@CORPUS=$(FUZZ_BUILD)/corpus tests/fuzz/run $(@D) $* -max_total_time=$(SECONDS_EACH)

FUZZ_RUNS = 20000
$(FUZZ_BUILD)/link_frames.fuzz-quick $(FUZZ_BUILD)/modem.fuzz-quick: FUZZ_RUNS = 1000
$(FUZZ_BUILD)/link_audio.fuzz-quick: FUZZ_RUNS = 100
$(FUZZ_BUILD)/%.fuzz-quick: FORCE
	@tests/fuzz/run $(@D) $* -seed=1 -runs=$(FUZZ_RUNS)
