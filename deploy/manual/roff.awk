# What every page has: its title, its name, and where to read on.

function roff(text) {
    gsub(/\\/, "\\\\e", text)
    gsub(/-/, "\\\\-", text)
    gsub(/'/, "\\\\(aq", text)
    gsub(/`/, "\\\\(ga", text)
    return "\\&" text
}

BEGIN {
    print ".\\\" -*- coding: UTF-8 -*-"
    printf ".TH %s %s %s \"%s\"\n.nh\n.ad l\n", toupper(name), section, date, version
    printf ".SH NAME\n%s \\- %s\n", name, summary
}

END {
    print ".fi\n.SH SEE ALSO"
    count = split(see_also, pages, " ")
    for (i = 1; i <= count; i++) {
        sub(/\(/, " (", pages[i])
        print ".BR " pages[i] (i < count ? "," : "")
    }
    print ".PP\nThe manual is installed in share/doc/smcgw."
}
