# With compose.yaml: DAHDI spans. The host loads the card's driver and runs dahdi_cfg. Add a
# [span NAME] section to smcgw.conf.

services:
  channel:
    devices:
      - /dev/dahdi/channel
      - /dev/dahdi/ctl
    # The group that owns those devices on the host; 20 is Debian's dialout.
    group_add: ["${DAHDI_GID:-20}"]
