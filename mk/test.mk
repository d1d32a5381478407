# `make test`: the unit and system tests, under ASan and UBSan.
# `make unit ONLY=gateway/sms` and `make system ONLY=test_rest.py` run a part, as built.

PYTHON ?= /usr/bin/python3
# The system tests spend half of their time waiting for calls and peers.
TEST_JOBS ?= $(shell expr 2 \* $(JOBS))
UNIT_SOURCES := $(filter-out $(LEFT_OUT),$(sort $(shell find tests/unit -name '*_test.c')))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(filter tests/unit/$(ONLY)%,$(UNIT_SOURCES)))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/obj/%.o,\
	$(filter-out $(LEFT_OUT),$(sort $(shell find tests/unit -name '*.c' ! -name '*_test.c'))))

$(BUILD)/libunit.a: $(UNIT_SUPPORT)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/tests/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/libunit.a $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ -lcmocka $(LDLIBS)

.PHONY: test unit system
test:
	@scripts/install-packages build run test
	@$(MAKE) -j$(JOBS) --output-sync=target SANITIZE=1 all unit
	@$(MAKE) SANITIZE=1 system PYTEST_FLAGS='-n $(TEST_JOBS) --dist loadfile'

unit: $(UNIT_TESTS:%=%.run)
	$(if $^,,$(error no unit test is under tests/unit/$(ONLY)))

$(BUILD)/tests/unit/%.run: $(BUILD)/tests/unit/% FORCE
	@$(EMULATOR) $< >$<.log 2>&1 || { cat $<.log; echo "FAILED: $<"; exit 1; }
	@grep -E '^\[ +(PASSED|SKIPPED) +\]|^skipped' $<.log | sed 's|$$|  $*|'

system: all
	@SMCGW_BIN=$(abspath $(BUILD)/bin) $(PYTHON) -m pytest -q -rs $(PYTEST_FLAGS) tests/system/$(ONLY)
