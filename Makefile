# `make help` lists the targets. luarocks calls `module` and `install`.

BUILD      ?= build/default
PRIME_LIBS ?= auto
LUA        ?= lua5.4
LUA_INCDIR ?= $(firstword $(wildcard /usr/include/lua5.4) /usr/local/include)
PREFIX     ?= /usr/local
LUADIR     ?= $(PREFIX)/share/lua/5.4
LIBDIR     ?= $(PREFIX)/lib/lua/5.4
CFLAGS     ?= -O2 -g

# Contraction stays off so that every processor rounds alike. -ffast-math would switch off
# subnormals for the whole interpreter, and -march=native would tie the rock to one machine.
LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -ffp-contract=off -fno-math-errno -pthread \
            -Isrc -isystem $(LUA_INCDIR)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
            -Wcast-qual -Wundef -Wfloat-conversion
LIBS     := -lm

# $(call found,name): does a program that includes name.h link against libname?
found = $(shell echo 'int main(void) { return 0; }' | \
          $(CC) -x c -include $(1).h - -l$(1) -o /dev/null 2>/dev/null && echo yes)
ifeq ($(PRIME_LIBS),auto)
  ifeq ($(call found,primesieve),yes)
    FEATURES += -DPS_HAVE_PRIMESIEVE
    LIBS += -lprimesieve
  endif
  ifeq ($(call found,primecount),yes)
    FEATURES += -DPS_HAVE_PRIMECOUNT
    LIBS += -lprimecount
  endif
endif

SOURCES := $(sort $(shell find src -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
MODULE  := $(BUILD)/pspline/core.so
COMPILE := $(CC) $(LANGUAGE) $(FEATURES) $(WARNINGS) $(CFLAGS) -fPIC
IN_TREE := LUA_PATH_5_4='$(CURDIR)/lua/?.lua;$(CURDIR)/lua/?/init.lua;;' \
           LUA_CPATH_5_4='$(abspath $(BUILD))/?.so;;'

.PHONY: module help install test run bench lint format clean always

module: $(MODULE) ## build the module; PRIME_LIBS=no leaves out primesieve and primecount

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' $(MAKEFILE_LIST) | expand -t 12

# nodelete: primecount's OpenMP threads outlive lua_close, so their code must stay mapped.
$(MODULE): $(OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -shared -pthread -Wl,-z,nodelete $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -fvisibility=hidden -MMD -MP -c $< -o $@

# Touched only when the compiler's command changes, which then rebuilds everything.
$(BUILD)/flags: always
	@mkdir -p $(@D)
	@echo '$(COMPILE)' | cmp -s - $@ || echo '$(COMPILE)' > $@

install: $(MODULE) ## install under PREFIX, without luarocks
	install -D $(MODULE) '$(DESTDIR)$(LIBDIR)/pspline/core.so'
	cd lua && find pspline -name '*.lua' -exec install -D -m 644 {} '$(abspath $(DESTDIR)$(LUADIR))/{}' \;

test: $(MODULE) ## run the specs; ARGS go to busted
	$(IN_TREE) $(TEST_ENV) busted --lua=$(LUA) $(ARGS)

run: $(MODULE) ## run a script against this build: make run ARGS=examples/goldbach.lua
	@$(IN_TREE) $(LUA) $(ARGS)

PEERS := $(patsubst bench/%.c,$(BUILD)/%.so,$(wildcard bench/peers/*.c))

# A peer names the libraries that it needs on a line "// Link: ...".
$(BUILD)/peers/%.so: bench/peers/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -shared $< -o $@ $$(sed -n 's|^// Link:||p' $<) -lm

bench: $(MODULE) $(PEERS) ## time the module beside its peers; ARGS name suites
	@scripts/install-packages bench
	@$(IN_TREE) $(LUA) bench/run.lua $(ARGS)

C_FILES ?= $(sort $(shell find src spec bench -name '*.[ch]'))

lint: ## luacheck, clang-format and clang-tidy on all code
	luacheck --quiet .
	clang-format --dry-run --Werror $(C_FILES)
	printf '%s\n' $(filter %.c,$(C_FILES)) | \
	  xargs -P $$(nproc) -I{} clang-tidy --quiet {} -- $(LANGUAGE) $(FEATURES)

format: ## lay out the C files
	clang-format -i $(C_FILES)

clean: ## remove everything built
	rm -rf build

-include $(OBJECTS:.o=.d)
