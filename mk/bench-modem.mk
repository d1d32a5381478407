# `make bench-modem`: the receiver beside spandsp's, as docs/design/modem.md describes.
# PARTS="cpu speech" runs some parts; MODEM_PLOT=docs/images/modem-snr.svg renews the manual's plot.

MODEM_PLOT ?= $(BUILD)/modem-snr.svg
MODEM_BENCH := $(BUILD)/tests/bench/modem/bench

$(MODEM_BENCH): $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/bench/modem/*.c)) \
		$(BUILD)/libunit.a $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ -lcmocka $(LDLIBS)

.PHONY: bench-modem
bench-modem: $(MODEM_BENCH)
	@$< $(MODEM_PLOT) ../shared/recordings $(PARTS)
