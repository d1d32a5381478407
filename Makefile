# One non-recursive build. Sources are found by folder; mk/*.mk add the other targets.
# SANITIZE=1 builds with ASan and UBSan into build/sanitize.
# DAHDI=no builds with neither DAHDI nor libpri.

VERSION := 0.2.0
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules --no-print-directory
JOBS ?= $(shell nproc)

ifdef SANITIZE
BUILD ?= build/sanitize
CFLAGS ?= -O1 -g
VARIANT_FLAGS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
else
BUILD ?= build
CFLAGS ?= -O2 -g
VARIANT_FLAGS := -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2 -fstack-protector-strong \
	-fstack-clash-protection
endif

DAHDI ?= yes
ifeq ($(DAHDI),yes)
LEFT_OUT := channels/drivers/without_dahdi.c
else ifeq ($(DAHDI),no)
LEFT_OUT := channels/drivers/dahdi/% tests/unit/channels/drivers/dahdi/%
else
$(error DAHDI must be yes or no)
endif

LIBRARIES := libevent libevent_pthreads libevent_openssl openssl libpq jansson libmicrohttpd \
	gnutls libsodium libutf8proc inih sndfile soxr spandsp libcurl libsmpp34 pangocairo \
	fontconfig libtiff-4 expat
# Expanded at first use, because `make run` may have to install the libraries first.
LIBRARY_CFLAGS = $(eval LIBRARY_CFLAGS := \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES))))$(LIBRARY_CFLAGS)
LIBRARY_LIBS = $(eval LIBRARY_LIBS := $(shell pkg-config --libs $(LIBRARIES)))$(LIBRARY_LIBS)

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Werror
# A folder that needs more sets FOLDER_FLAGS for its objects and its .tidy stamps.
SOURCE_FLAGS = -std=c17 -D_GNU_SOURCE -DSMCGW_VERSION='"$(VERSION)"' -I. -I$(BUILD)/gen \
	$(LIBRARY_CFLAGS) $(FOLDER_FLAGS) $(CPPFLAGS)
# Hidden visibility keeps our names from overriding those inside a shared library.
COMPILE = $(CC) $(SOURCE_FLAGS) $(WARNINGS) -fPIE -fvisibility=hidden -pthread \
	$(VARIANT_FLAGS) $(CFLAGS)
LINK = $(CC) $(VARIANT_FLAGS) $(CFLAGS) -pie -pthread -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)
LDLIBS = $(LIBRARY_LIBS) $(if $(filter yes,$(DAHDI)),-lpri) -lre -lm

SOURCES := $(filter-out $(LEFT_OUT),\
	$(sort $(shell find dsp gateway channels northbound -name '*.c' 2>/dev/null)))
ASSET_FOLDERS := $(wildcard schema) \
	$(shell find gateway channels northbound -type d -name assets 2>/dev/null)
OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out %/main.c,$(SOURCES))) \
	$(ASSET_FOLDERS:%=$(BUILD)/gen/%.o) $(BUILD)/gen/numbering_table.o
ARCHIVE := $(BUILD)/libsmcgw.a
SETTINGS := $(BUILD)/gen/settings.def

# $(call program,NAME,FOLDER): a program is its folder's main.c and what that needs.
define program
ifneq ($(wildcard $(2)/main.c),)
PROGRAMS += $(BUILD)/bin/$(1)
$(BUILD)/bin/$(1): $(BUILD)/obj/$(2)/main.o $(ARCHIVE)
	@mkdir -p $$(@D)
	@echo "  LINK  $$@"
	@$$(LINK) -o $$@ $$^ $$(LDLIBS)
endif
endef
$(eval $(call program,smcgw,gateway/cli))
$(eval $(call program,smcgw-scheduler,gateway/scheduler))
$(eval $(call program,smcgw-north,northbound))
$(eval $(call program,smcgw-channel,channels/worker))
$(eval $(call program,smcgw-page,channels/page))
$(eval $(call program,smcgw-sim,channels/sim))
$(eval $(call program,smcgw-decode,channels/decode))

.PHONY: all clean FORCE
all: $(ARCHIVE) $(PROGRAMS)

clean:
	rm -rf build

$(BUILD)/obj/%.o: %.c | $(SETTINGS)
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

# $(call write_if_changed,COMMAND): leaves the target's date alone when nothing differs.
write_if_changed = mkdir -p $(@D) && { $(1); } >$@.new && \
	{ cmp -s $@.new $@ && rm $@.new || mv $@.new $@; }

$(BUILD)/gen/objects.list: FORCE
	@$(call write_if_changed,echo $(OBJECTS))

$(ARCHIVE): $(OBJECTS) $(BUILD)/gen/objects.list
	@rm -f $@
	@$(AR) rcsT $@ $(OBJECTS)

$(SETTINGS): FORCE
	@$(call write_if_changed,printf '#include "%s"\n' $(sort $(wildcard gateway/config/settings/*.def)))

$(ASSET_FOLDERS:%=$(BUILD)/gen/%.c): $(BUILD)/gen/%.c: FORCE
	@$(call write_if_changed,scripts/embed $*)

$(BUILD)/gen/%.o: $(BUILD)/gen/%.c
	@$(COMPILE) -c -o $@ $<

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
