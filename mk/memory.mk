# `make test-memory`: no process grows while so many messages are accepted, and oversized
# inputs are refused under a cap on memory.

MESSAGES ?= 1000000

.PHONY: test-memory
test-memory:
	@scripts/install-packages build run test
	@MESSAGES=$(MESSAGES) $(MAKE) -j$(JOBS) system ONLY=long_memory.py PYTEST_FLAGS=-s
	@$(MAKE) system ONLY=test_limits.py
