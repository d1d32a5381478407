# `make test-dahdi`: the driver, then the whole centre, on the real DAHDI modules in a QEMU guest.

DAHDI_TEST := $(BUILD)/tests/dahdi/driver-test

$(DAHDI_TEST): $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/dahdi/*.c)) $(BUILD)/libunit.a \
		$(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ -lcmocka $(LDLIBS)

# ONLY=driver or ONLY=centre runs one half.
.PHONY: test-dahdi
test-dahdi:
	@scripts/install-packages build run dahdi
	@$(MAKE) -j$(JOBS) all $(DAHDI_TEST)
	@tests/dahdi/run $(BUILD) $(ONLY)
