# `make lint`: formatting, clang-tidy, the direction of includes, global names, and the scripts' linters.
# `make format` rewrites the C files. FILES=... narrows either to some files.

FILES ?= $(shell find .ci channels deploy dsp gateway northbound scripts tests \
	-name node_modules -prune -o -type f -print 2>/dev/null)
C_FILES = $(filter %.c %.h,$(FILES))
SHELL_FILES = $(shell grep -slE '^#!.*[/ ](ba)?sh$$' /dev/null $(filter-out %.md,$(FILES)))
PYTHON_FILES = $(filter %.py,$(FILES))
JS_FILES = $(filter %.js %.mjs,$(FILES))
ESLINT := tests/node_modules/.bin/eslint

.PHONY: lint lint-format lint-tidy lint-includes lint-names lint-scripts format
lint: lint-format lint-includes lint-scripts lint-tidy $(if $(filter file,$(origin FILES)),lint-names)

format:
	@$(if $(C_FILES),clang-format -i $(C_FILES))

lint-format:
	@$(if $(C_FILES),clang-format --dry-run --Werror $(C_FILES))

lint-includes:
	@scripts/check-includes

# The linker takes the first definition that it finds in an archive, and says nothing of a second.
lint-names: $(OBJECTS)
	@scripts/check-names $^

$(ESLINT): tests/package-lock.json
	@npm ci --prefix tests --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

lint-scripts: $(if $(JS_FILES),$(ESLINT))
	@$(if $(SHELL_FILES),shellcheck -x $(SHELL_FILES))
	@$(if $(PYTHON_FILES),$(PYTHON) -m pyflakes $(PYTHON_FILES))
	@$(if $(JS_FILES),$(ESLINT) --config tests/eslint.config.mjs --max-warnings 0 $(JS_FILES))

lint-tidy: $(patsubst %.c,$(BUILD)/obj/%.tidy,$(filter %.c,$(C_FILES)))

# The object stands for the headers that the file includes.
$(BUILD)/obj/%.tidy: %.c $(BUILD)/obj/%.o .clang-tidy
	@clang-tidy --quiet $< -- $(SOURCE_FLAGS) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@
