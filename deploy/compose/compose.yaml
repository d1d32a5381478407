# A centre for production: PostgreSQL, and each role as a service. Run ./make-secrets first.
# sip.yaml and dahdi.yaml add the lines; docs/guides/containers.md has the steps.

x-role: &role
  image: smcgw
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    XDG_CACHE_HOME: /tmp
  secrets: [database-url]
  volumes:
    - ./smcgw.conf:/etc/smcgw/smcgw.conf:ro
    - state:/var/lib/smcgw
    - database-socket:/run/postgresql

# These have no port to ask. `smcgw status` and /metrics say whether they work.
x-worker: &worker
  <<: *role
  init: true
  command: [--dir, /var/lib/smcgw]
  healthcheck:
    disable: true
  depends_on:
    north:
      condition: service_healthy

services:
  # Reached through its Unix socket, which a role on the host's network can use too.
  database:
    image: postgres:15
    restart: unless-stopped
    network_mode: none
    shm_size: 256m
    stop_grace_period: 1m
    # Statements and details would put the text of messages in the log.
    command: >-
      postgres -c max_connections=200 -c jit=off
      -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: smcgw
      POSTGRES_PASSWORD_FILE: /run/secrets/database-password
      POSTGRES_INITDB_ARGS: --auth=scram-sha-256 --data-checksums --lc-collate=C
    secrets: [database-password]
    volumes:
      - database:/var/lib/postgresql/data
      - database-socket:/var/run/postgresql
    healthcheck:
      # Over TCP, on which the server that sets up a new database does not listen.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, smcgw]
      interval: 5s
      start_period: 1m

  # Through `up`, which also migrates the schema and makes the admin token.
  north:
    <<: *role
    build:
      context: ../..
      dockerfile: deploy/Dockerfile
    command: [up, --dir, /var/lib/smcgw, --set, process.roles=north]
    ports:
      - "${SMCGW_HTTP:-127.0.0.1:8080}:8080"
      - "${SMCGW_SMPP:-127.0.0.1:2775}:2775"
    depends_on:
      database:
        condition: service_healthy

  scheduler:
    <<: *worker
    entrypoint: [/usr/libexec/smcgw/smcgw-scheduler]

  channel:
    <<: *worker
    entrypoint: [/usr/libexec/smcgw/smcgw-channel]

volumes:
  database:
  database-socket:
  state:

secrets:
  database-password:
    file: secrets/database-password
  database-url:
    file: secrets/database-url
