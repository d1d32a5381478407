# What the trials share.
# shellcheck shell=bash
set -euxo pipefail
patience_s=300

# wait_for PID COMMAND...: until the command succeeds, for as long as the process lives.
wait_for() (
    set +x
    deadline=$((SECONDS + patience_s))
    until "${@:2}" >/dev/null 2>&1; do
        kill -0 "$1"
        [ $SECONDS -lt $deadline ]
        sleep 1
    done
)

# `! COMMAND` would not stop a script under `set -e`.
refused() {
    ! "$@"
}

# deliver_every_kind SMCGW...: between them these need iconv, the speech engine and the fonts.
deliver_every_kind() {
    "$@" send --wait --timeout 300 0199000001 'Kept for good'
    "$@" send --wait --timeout 300 0199005001 '你好'
    "$@" send --wait --timeout 300 0199006001 'Bonjour'
    "$@" send --wait --timeout 300 0199007001 'Bonjour, 你好' channel=fax
}
