# The numbering plans, as a table made from libphonenumber's data. It is the same for every
# processor, and the programs need no library to read it.

$(BUILD)/gen/numbering_table.c: scripts/numbering-table \
		$(wildcard /usr/lib/python3/dist-packages/phonenumbers/__init__.py)
	@mkdir -p $(@D)
	@echo "  GEN   $@"
	@scripts/numbering-table >$@

$(BUILD)/gen/numbering_table.o: gateway/numbering/table.h gateway/numbering/number.h
