# Names the files of gateway/locale/languages to the C code and to the settings.

LANGUAGES := $(sort $(basename $(notdir $(wildcard gateway/locale/languages/*.c))))
LANGUAGE_MACROS := '\#define EACH_LANGUAGE(X) $(foreach code,$(LANGUAGES),X($(code)))' \
	'\#define LANGUAGE_CHOICES "$(subst $() ,|,$(LANGUAGES))"'

$(SETTINGS): $(BUILD)/gen/languages.def
$(BUILD)/gen/languages.def: FORCE
	@$(call write_if_changed,printf '%s\n' $(LANGUAGE_MACROS))
