# `make test-arm`: builds for 64-bit and 32-bit ARM, and runs the unit tests under qemu-user.
# `make test-armhf` and `make test-arm64` do one of them; GOALS=all only builds.

SYSROOTS ?= build/sysroots
GOALS ?= all unit
TRIPLET_arm64 := aarch64-linux-gnu
TRIPLET_armhf := arm-linux-gnueabihf
QEMU_arm64 := qemu-aarch64
QEMU_armhf := qemu-arm
SYSROOT = $(abspath $(SYSROOTS))/$*
SYSROOT_LIBRARIES = $(SYSROOT)/usr/lib/$(TRIPLET_$*)

.PHONY: test-arm test-arm64 test-armhf
test-arm:
	@$(MAKE) test-armhf
	@$(MAKE) test-arm64

test-arm64 test-armhf: test-%:
	@scripts/install-packages build run cross
	@scripts/sysroot bookworm $* $(SYSROOT)
	@PKG_CONFIG_SYSROOT_DIR=$(SYSROOT) \
		PKG_CONFIG_LIBDIR=$(SYSROOT_LIBRARIES)/pkgconfig:$(SYSROOT)/usr/share/pkgconfig \
		$(MAKE) -j$(JOBS) --output-sync=target BUILD=build/$* AR=$(TRIPLET_$*)-ar \
		CC='$(CCACHE) $(TRIPLET_$*)-gcc --sysroot=$(SYSROOT)' \
		LDFLAGS='-Wl,-rpath-link,$(SYSROOT_LIBRARIES)' \
		EMULATOR='$(QEMU_$*) -L $(SYSROOT)' $(GOALS)

# On a 32-bit machine, files past 2 GiB and folders on a large disk need this.
ifneq ($(filter arm% i686%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
CPPFLAGS += -D_FILE_OFFSET_BITS=64
endif
