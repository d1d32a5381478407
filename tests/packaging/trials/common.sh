# What the trials share.
# shellcheck shell=bash
set -euxo pipefail

# wait_for PID COMMAND...: until the command succeeds, for as long as the process lives.
wait_for() (
    set +x
    until "${@:2}" >/dev/null 2>&1; do
        kill -0 "$1"
        [ $SECONDS -lt 3600 ]
        sleep 1
    done
)
