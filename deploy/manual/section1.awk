# A command's --help. "Word:" is a heading, and two spaces part a term from its meaning.

function heading(title) {
    print ".fi\n.SH " toupper(title)
    part = title
}

# Each line stays a line, and a long one hangs.
function example(text) {
    print ".IP \"\" 4\n.ti -4n\n" roff(text)
}

NR == 1 { heading("Synopsis"); print ".PD 0" }
part == "Synopsis" && /^$/ { print ".PD"; part = ""; next }
part == "Synopsis" { sub(/^(Usage:)? +/, ""); example($0); next }
/^$/ { print ".PP"; next }
/^[A-Z][a-z ]*:$/ { heading(substr($0, 1, length($0) - 1)); next }
sub(/^Exit status: /, "") { heading("Exit status") }
part == "" { heading("Description") }
part ~ /^Example/ { sub(/^ +/, ""); sub(/   +/, "  # "); example($0); next }

/^  [^ ]/ && match(substr($0, 3), /  +/) {
    print ".TP\n\\fB" roff(substr($0, 3, RSTART - 1)) "\\fR"
    $0 = substr($0, 2 + RSTART + RLENGTH)
}
{ sub(/^ +/, ""); print roff($0) }
