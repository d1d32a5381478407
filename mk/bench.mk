# `make bench`: the figures of docs/design/performance.md, each beside its peer, and then the modem's.
# ONLY="acceptance lines" runs some parts: acceptance, latency, lines, path, growth, fairness,
# failover, search, noise, loss, idle and modem.

SMPP_LOAD := $(BUILD)/tests/bench/centre/smpp-load

$(SMPP_LOAD): $(BUILD)/obj/tests/bench/centre/smpp_load.o $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)

.PHONY: bench bench-centre
bench:
	@scripts/install-packages build run bench
	@$(MAKE) -j$(JOBS) all $(SMPP_LOAD)
	@$(MAKE) -k -j1 $(if $(filter-out modem,$(or $(ONLY),all)),bench-centre) \
		$(if $(filter modem,$(or $(ONLY),modem)),bench-modem)

bench-centre:
	@SMCGW_BIN=$(abspath $(BUILD)/bin) PYTHONPATH=tests/system \
		$(PYTHON) -B tests/bench/centre $(filter-out modem,$(ONLY))
