#compdef smcgw
# The words are those of the bash completion, which is installed in the same share folder.

local script=${functions_source[_smcgw]:h:h:h}/bash-completion/completions/smcgw
local -a found=($(bash -c '. "$0" && _smcgw_words "$@"' $script "${(@)words[1,CURRENT]}" 2>/dev/null))

if [[ $found[1] == *= ]]; then
    compadd -S '' -a found
else
    compadd -a found || _files
fi
