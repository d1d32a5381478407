# The SMPP tests use npm's "smpp" as a peer.

SMPP_PEERS := tests/system/peers

$(SMPP_PEERS)/node_modules/.package-lock.json: $(SMPP_PEERS)/package-lock.json
	@npm ci --prefix $(SMPP_PEERS) --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

system: $(SMPP_PEERS)/node_modules/.package-lock.json
