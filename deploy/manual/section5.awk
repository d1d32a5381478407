# The sample settings file. A comment explains the section or the key that follows it.

function explain() {
    printf "%s", comment
    comment = ""
}

NR == 1 { print ".SH DESCRIPTION" }
sub(/^# ?/, "") { comment = comment roff($0) "\n"; next }
/^$/ { explain(); next }
{ sub(/^;/, "") }
/^\[/ { print ".SS " roff($0); explain(); next }
{ print ".TP\n\\fB" roff($0) "\\fR"; explain() }
