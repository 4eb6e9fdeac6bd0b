# `make help` lists the targets. luarocks calls `module` and `install`.

BUILD ?= build/default

# What a build is made with. `make install` takes up those of the last build, and so installs it.
CHOICES := CC CFLAGS CPPFLAGS LDFLAGS LIBFLAG LUA_INCDIR PRIME_LIBS GMP
ifeq ($(MAKECMDGOALS),install)
  -include $(BUILD)/choices.mk
endif
# luarocks passes a choice that the user did not make as an empty one, so these come renamed.
$(foreach name,$(CHOICES),$(if $(ROCK_$(name)),$(eval $(name) := $$(ROCK_$(name)))))

PRIME_LIBS ?= auto
GMP        ?= $(PRIME_LIBS)
LUA        ?= lua5.4
LUA_INCDIR ?= $(firstword $(wildcard /usr/include/lua5.4) /usr/local/include)
PREFIX     ?= /usr/local
LUADIR     ?= $(PREFIX)/share/lua/5.4
LIBDIR     ?= $(PREFIX)/lib/lua/5.4
CFLAGS     ?= -O2 -g
LIBFLAG    ?= $(if $(filter Darwin,$(shell uname -s)),-bundle -undefined dynamic_lookup,-shared)

$(foreach name,PRIME_LIBS GMP,$(if $(filter auto no,$($(name))),,\
  $(error $(name) must be auto or no, not '$($(name))')))

# Contraction stays off so that every processor rounds alike. -ffast-math would switch off
# subnormals for the whole interpreter, and -march=native would tie the rock to one machine.
LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -ffp-contract=off -fno-math-errno -pthread \
            -Isrc -isystem $(LUA_INCDIR)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
            -Wcast-qual -Wundef -Wfloat-conversion
LIBS     := -lm

# $(call links,flags): can an empty program be built with these flags?
links = $(shell echo 'int main(void) { return 0; }' | \
          $(CC) $(CPPFLAGS) $(LDFLAGS) -x c - $(1) -o /dev/null 2>/dev/null && echo yes)
# $(call use,name,macro): takes in libname if it is there.
use = $(if $(call links,-include $(1).h -l$(1)),$(eval FEATURES += -D$(2))$(eval LIBS += -l$(1)))

# primecount's threads may outlive lua_close, so it is used only if their code can stay mapped.
NODELETE := -Wl,-z,nodelete
NODELETE := $(if $(call links,$(NODELETE)),$(NODELETE))
ifeq ($(PRIME_LIBS),auto)
  $(call use,primesieve,PS_HAVE_PRIMESIEVE)
  $(if $(NODELETE),$(call use,primecount,PS_HAVE_PRIMECOUNT))
endif
ifeq ($(GMP),auto)
  $(call use,gmp,PS_HAVE_GMP)
endif

SOURCES := $(sort $(shell find src -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
MODULE  := $(BUILD)/pspline/core.so
COMPILE := $(CC) $(LANGUAGE) $(FEATURES) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -fPIC
LINK    := $(CC) $(CFLAGS) $(LIBFLAG) -pthread $(NODELETE) $(LDFLAGS)
IN_TREE := LUA_PATH_5_4='$(CURDIR)/lua/?.lua;$(CURDIR)/lua/?/init.lua;;' \
           LUA_CPATH_5_4='$(abspath $(BUILD))/?.so;;'

.PHONY: module help install dist oracles soundness test run sanitize host host-trial fuzz bench lint format clean always

module: $(MODULE) ## build the module; PRIME_LIBS=no leaves out primesieve, primecount and GMP

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' $(MAKEFILE_LIST) | expand -t 12

$(MODULE): $(OBJECTS)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) -fvisibility=hidden -MMD -MP -c $< -o $@

quoted = '$(subst ','\'',$(1))'

# Touched only when a command changes, which then rebuilds everything.
$(BUILD)/flags: always
	@grep -qs 'define LUA_VERSION_NUM[[:space:]]*504' '$(LUA_INCDIR)/lua.h' || { echo >&2 \
	  "pspline needs Lua 5.4, and $(LUA_INCDIR) does not hold its headers." \
	  "Use luarocks --lua-version=5.4, or set LUA_INCDIR."; exit 1; }
	@mkdir -p $(@D)
	@echo $(call quoted,$(COMPILE) $(LINK)) | cmp -s - $@ || echo $(call quoted,$(COMPILE) $(LINK)) > $@
	@printf '%s\n' $(foreach name,$(CHOICES),$(call quoted,$(name) := $(subst $$,$$$$,$($(name))))) \
	  > $(BUILD)/choices.mk

install: $(MODULE) ## install under PREFIX, without luarocks
	mkdir -p '$(DESTDIR)$(LUADIR)' '$(DESTDIR)$(LIBDIR)/pspline'
	install $(MODULE) '$(DESTDIR)$(LIBDIR)/pspline/core.so'
	cp -R lua/pspline '$(DESTDIR)$(LUADIR)/'

dist: ## build the source rock, build/dist/pspline-VERSION-1.src.rock
	@scripts/dist

ORACLES := $(patsubst spec/%.c,$(BUILD)/%.so,$(wildcard spec/oracles/*.c))

$(BUILD)/core.a: $(OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

# An oracle is a Lua module for the tests. It may call the product's C, to set it beside a library
# that it names on a line "// Link: ...".
$(BUILD)/oracles/%.so: spec/oracles/%.c $(wildcard spec/oracles/*.h) $(BUILD)/core.a
	@mkdir -p $(@D)
	$(COMPILE) $(LIBFLAG) $< $(BUILD)/core.a -o $@ $$(sed -n 's|^// Link:||p' $<) $(LIBS)

oracles: $(MODULE) $(ORACLES)

soundness: oracles ## judge the solver on generated systems; ARGS are a seed and a count
	$(IN_TREE) $(LUA) spec/soundness/run.lua $(ARGS)

test: oracles ## run the specs; ARGS go to busted
	$(IN_TREE) $(TEST_ENV) busted --lua=$(LUA) --output=plainTerminal $(ARGS)

run: $(MODULE) ## run a script against this build: make run ARGS=examples/goldbach.lua
	@$(IN_TREE) $(LUA) $(ARGS)

ASAN := -O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
TSAN := -O1 -g -fsanitize=thread

# The interpreter is not instrumented, so the runtime is preloaded; primecount throws, and needs
# libstdc++ beside it. Leaks are the test host's job, since the specs start other programs too.
sanitize: ## run the specs under ASan and UBSan
	scripts/test BUILD=build/asan CC=gcc CFLAGS='$(ASAN)' ARGS='--exclude-tags=slow,ulimit $(ARGS)' \
	  TEST_ENV="ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	  LD_PRELOAD='$$(gcc -print-file-name=libasan.so) libstdc++.so.6'"

$(BUILD)/host: $(wildcard spec/host/*.[ch]) $(OBJECTS)
	$(COMPILE) $(filter-out %.h,$^) -o $@ -llua5.4 $(LIBS) \
	  -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free

# TSan needs a fixed address space on recent kernels; setarch asks for one where it may.
host-trial: $(BUILD)/host $(MODULE)
	scratch=$$(mktemp -d) && trap 'rm -r $$scratch' EXIT && $(IN_TREE) HOST_SCRATCH=$$scratch \
	  $$(setarch -R true 2>/dev/null && echo setarch -R) $< $(TRIAL)

host: ## embed the module in C: failing allocations, reopened states, a fork, two states under TSan
	$(MAKE) host-trial TRIAL=allocations BUILD=build/asan-plain CC=gcc CFLAGS='$(ASAN)' PRIME_LIBS=no
	$(MAKE) host-trial TRIAL=reopen HOST_SCALE=large
	$(MAKE) host-trial TRIAL=fork HOST_SCALE=large
	$(MAKE) host-trial TRIAL=threads HOST_SCALE=large BUILD=build/tsan CC=gcc CFLAGS='$(TSAN)' PRIME_LIBS=no

fuzz: oracles ## fuzz the equation parser and the file readers; ARGS are a seed and a count
	$(IN_TREE) $(LUA) spec/fuzz/equations.lua $(ARGS)
	$(IN_TREE) $(LUA) spec/fuzz/lists.lua $(ARGS)
	$(IN_TREE) $(LUA) spec/fuzz/tables.lua $(ARGS)

PEERS := $(patsubst bench/%.c,$(BUILD)/%.so,$(wildcard bench/peers/*.c))

# A peer names the libraries that it needs on a line "// Link: ...".
$(BUILD)/peers/%.so: bench/peers/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE) $(LIBFLAG) $< -o $@ $$(sed -n 's|^// Link:||p' $<) -lm

bench: ## time the module beside its peers; ARGS name suites
	@scripts/install-packages build peer-headers peer-programs
	@$(MAKE) -s $(MODULE) $(PEERS)
	@$(IN_TREE) $(LUA) bench/run.lua $(ARGS)

C_FILES ?= $(sort $(shell find src spec bench -name '*.[ch]'))

lint: ## luacheck, clang-format and clang-tidy on all code
	luacheck --quiet --no-color .
	clang-format --dry-run --Werror $(C_FILES)
	printf '%s\n' $(filter %.c,$(C_FILES)) | \
	  xargs -P $$(nproc) -I{} clang-tidy --quiet {} -- $(LANGUAGE) $(FEATURES) -fno-caret-diagnostics

format: ## lay out the C files
	clang-format -i $(C_FILES)

clean: ## remove everything built
	rm -rf build

-include $(OBJECTS:.o=.d)
