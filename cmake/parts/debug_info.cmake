# What reads DWARF for nopcc.
