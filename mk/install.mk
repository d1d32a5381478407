# `make install` and `make uninstall`, with PREFIX and DESTDIR; `make deb`; `make test-packaging`.

PREFIX ?= /usr/local
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc
UNITDIR ?= $(PREFIX)/lib/systemd/system
ZSHDIR ?= $(PREFIX)/share/zsh/site-functions

# The programs find one another in one folder. Only smcgw is on the PATH, as a link.
INSTALLED_PROGRAMS = $(DESTDIR)$(PREFIX)/libexec/smcgw
INSTALLED_LINK = $(DESTDIR)$(PREFIX)/bin/smcgw
INSTALLED_SHARE = $(DESTDIR)$(PREFIX)/share
INSTALLED_SETTINGS = $(DESTDIR)$(SYSCONFDIR)/smcgw/smcgw.conf
INSTALLED_UNIT = $(DESTDIR)$(UNITDIR)/smcgw.service

.PHONY: install uninstall deb test-packaging
install: all
	@install -D -t "$(INSTALLED_PROGRAMS)" $(PROGRAMS)
	@install -d "$(DESTDIR)$(PREFIX)/bin" "$(DESTDIR)$(UNITDIR)" "$(DESTDIR)$(SYSCONFDIR)/smcgw"
	@ln -sf ../libexec/smcgw/smcgw "$(INSTALLED_LINK)"
	@deploy/manual/write-pages $(BUILD)/bin/smcgw "$(INSTALLED_SHARE)/man"
	@install -D -m 644 deploy/completion/smcgw.bash \
		"$(INSTALLED_SHARE)/bash-completion/completions/smcgw"
	@install -D -m 644 deploy/completion/smcgw.zsh "$(DESTDIR)$(ZSHDIR)/_smcgw"
	@install -D -m 644 -t "$(INSTALLED_SHARE)/doc/smcgw" README.md CHANGELOG.md
	@for page in $(wildcard docs/*.md docs/*/*); do \
		install -D -m 644 $$page "$(INSTALLED_SHARE)/doc/smcgw/$$page" || exit 1; done
	@install -D -m 644 deploy/fail2ban/smcgw.conf "$(INSTALLED_SHARE)/doc/smcgw/fail2ban.conf"
	@install -D -m 644 -t "$(INSTALLED_SHARE)/doc/smcgw/monitoring" deploy/monitoring/*
	@umask 022 && sed 's|@PREFIX@|$(PREFIX)|; s|@SYSCONFDIR@|$(SYSCONFDIR)|' \
		deploy/systemd/smcgw.service.in >"$(INSTALLED_UNIT)"
	@umask 022 && { [ -e "$(INSTALLED_SETTINGS)" ] || \
		$(BUILD)/bin/smcgw config >"$(INSTALLED_SETTINGS)"; }
	@echo "Installed $(INSTALLED_LINK); the settings are in $(INSTALLED_SETTINGS)."

# The settings and the data stay.
uninstall:
	@rm -rf "$(INSTALLED_PROGRAMS)" "$(INSTALLED_SHARE)/doc/smcgw"
	@rm -f "$(INSTALLED_LINK)" "$(INSTALLED_UNIT)" "$(DESTDIR)$(ZSHDIR)/_smcgw" \
		"$(INSTALLED_SHARE)/bash-completion/completions/smcgw" "$(INSTALLED_SHARE)"/man/man?/smcgw*

deb:
	@scripts/install-packages build deb
	@$(MAKE) -j$(JOBS) all
	@deploy/debian/pack $(BUILD) $(VERSION)

# ONLY=test_files.py leaves out the clean roots, which need root and take long.
test-packaging: deb $(RELEASE)/build/bin/smcgw
	@scripts/install-packages run packaging
	@SMCGW_BIN=$(abspath $(BUILD)/bin) SMCGW_RELEASE_TREE=$(abspath $(RELEASE)) \
		$(PYTHON) -m pytest -v -rs $(PYTEST_FLAGS) tests/packaging/$(ONLY)
