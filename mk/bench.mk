# `make bench`: the figures of docs/performance.md, each beside its peer, and then the modem's.
# ONLY="acceptance lines" runs some parts: acceptance, latency, lines, path, growth, noise, modem.

SMPP_LOAD := $(BUILD)/tests/bench/centre/smpp-load

$(SMPP_LOAD): $(BUILD)/obj/tests/bench/centre/smpp_load.o $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)

.PHONY: bench
bench:
	@scripts/install-packages build run bench
	@$(MAKE) -j$(JOBS) all $(SMPP_LOAD)
ifneq ($(ONLY),modem)
	@SMCGW_BIN=$(abspath $(BUILD)/bin) PYTHONPATH=tests/system \
		$(PYTHON) -B tests/bench/centre $(filter-out modem,$(ONLY))
endif
ifneq ($(filter modem,$(or $(ONLY),modem)),)
	@$(MAKE) -j$(JOBS) bench-modem
endif
