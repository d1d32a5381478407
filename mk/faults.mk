# `make test-faults`: crashes, outages and failover under load, as docs/design/reliability.md describes.
# FULL=1 runs the long campaign, SEED=N other moments and traffic, ONLY=test_nodes.py one file.

MUTANT := $(BUILD)/tests/faults/mutant

$(MUTANT)/smcgw-north: $(BUILD)/obj/northbound/main.o $(BUILD)/obj/tests/faults/early_ack.o \
		$(ARCHIVE) $(PROGRAMS)
	@mkdir -p $(@D)
	@ln -f $(filter-out %/smcgw-north,$(PROGRAMS)) $(@D)
	@$(LINK) -Wl,--wrap=store_begin,--wrap=store_commit,--wrap=store_free -o $@ \
		$(filter %.o %.a,$^) $(LDLIBS)

# Most of these tests wait for time-outs, so more of them run at once than there are cores.
.PHONY: test-faults
test-faults:
	@scripts/install-packages build run test
	@$(MAKE) -j$(JOBS) all $(MUTANT)/smcgw-north
	@SMCGW_BIN=$(abspath $(BUILD)/bin) SMCGW_MUTANT=$(abspath $(MUTANT)/smcgw) \
		PYTHONPATH=tests/system $(PYTHON) -m pytest -q -rsP \
		-n 3 $(PYTEST_FLAGS) tests/faults/$(ONLY)

# `make fixture`: this version's well-used database, as docs/contributing.md describes.
.PHONY: fixture
fixture: all
	@SMCGW_BIN=$(abspath $(BUILD)/bin) PYTHONPATH=tests/system \
		$(PYTHON) tests/fixtures/make_database.py

# `make test-upgrade`: over the last release, which it builds from the history, while that is busy.
LAST_RELEASE := f6a4639
RELEASE ?= build/release

$(RELEASE)/build/bin/smcgw:
	@mkdir -p $(RELEASE) && git archive $(LAST_RELEASE) | tar -x -C $(RELEASE)
	@$(MAKE) -C $(RELEASE) -j$(JOBS) BUILD=build all

.PHONY: test-upgrade
test-upgrade: all $(RELEASE)/build/bin/smcgw
	@scripts/install-packages build run test
	@SMCGW_BIN=$(abspath $(BUILD)/bin) SMCGW_RELEASE=$(abspath $(RELEASE)/build/bin/smcgw) \
		PYTHONPATH=tests/system $(PYTHON) -m pytest -q $(PYTEST_FLAGS) tests/faults/long_upgrade.py
