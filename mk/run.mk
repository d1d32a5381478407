# `make run`: installs what is missing, builds, and shows the demo. Its state is in ./.demo.

.PHONY: run
run:
	@scripts/install-packages build run
	@$(MAKE) -j$(JOBS) all
	@exec scripts/demo $(BUILD)/bin/smcgw .demo
