# Completion for smcgw. Every word comes from its --help or from `smcgw config`.
# shellcheck shell=bash

# _smcgw_words PROGRAM WORD... - what may follow; the last word is the one being typed.
_smcgw_words() {
    local program=$1 command=$2 current=${*: -1} previous=${*: -2:1}
    if [[ $# -eq 2 || ($# -eq 3 && $command == help) ]]; then
        "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'
        [[ $# -eq 3 ]] || echo help --help --version
    elif [[ $previous == --set ]]; then
        "$program" config | awk '/^;?\[/ { section = /^;/ ? "" : substr($1, 2, length($1) - 2) }
            section && /^;[a-z]/ { print section "." substr($1, 2) "=" }'
    elif [[ $current == -* ]]; then
        "$program" help "$command" | sed -n 's/^  \(--[a-z-]*\).*/\1/p'
    elif [[ $# -eq 3 ]]; then
        "$program" help "$command" | sed -n '1,/^$/s/^\(Usage:\)\? *smcgw [a-z]* \([a-z]\+\).*/\2/p'
    fi
}

_smcgw() {
    local words
    words=$(_smcgw_words "${COMP_WORDS[@]:0:COMP_CWORD+1}" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}")
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
}

complete -o default -F _smcgw smcgw
