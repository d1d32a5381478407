# With compose.yaml: SIP trunks. Add a [trunk NAME] section to smcgw.conf, and write its password
# to secrets/trunk-password.

# Every role reads the whole settings file, and so its secrets.
x-secret: &secret
  secrets: [trunk-password]

services:
  north: *secret
  scheduler: *secret
  channel:
    <<: *secret
    # SIP and SDP name our addresses, and RTP uses thousands of ports.
    network_mode: host

secrets:
  trunk-password:
    file: secrets/trunk-password
