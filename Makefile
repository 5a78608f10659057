# make              build build/starling, the Lua module and the man page
# make install      under PREFIX (/usr/local) and DESTDIR; also uninstall, dist and deb
# make run          install what is missing, build, and run a demonstration
# make test         the same, for the test suite; ARGS="tests/shop" passes arguments to busted
# make lint         clang-format, luacheck, clang-tidy and the compiler's warnings
# make sanitize     the test suite under ASan and UBSan
# make threads      the threaded paths under ThreadSanitizer
# make fuzz         a short seeded run of the fuzz targets
# make integration  the checks that need Chromium, LaTeX, LibreOffice and a private Slurm; as root
# make installcheck each way to install what is committed, tried as another user; as root
# make barecheck    the lists of packages, in a minimal Debian root; as root
# make pictures     the charts of docs/planner.md, by that page's commands
# make crosscheck   results against those of Python peers
# make bench        speed, beside the peers
# make bench-auto bench-shops   the default solver's results, beside the peers'

BUILD ?= build
CFLAGS ?= -O2 -g
LUA_CFLAGS ?= $(shell pkg-config --silence-errors --cflags lua5.4)
JOBS ?= $(shell nproc)
PEERS := $(BUILD)/peers/installed
PYTHON := PYTHONPATH=scripts PYTHONDONTWRITEBYTECODE=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
  $(BUILD)/peers/bin/python
NEED := sh scripts/packages.sh
SUBMAKE = $(MAKE) --no-print-directory $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))

SANITIZED := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow \
  -fno-sanitize-recover=all
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
  -Wno-missing-field-initializers $(WERROR)
# Contraction is off so that only an explicit vec_fma fuses, on every target and compiler.
# The executable and the module share their objects. Hidden names keep -fPIC from slowing calls.
LANGUAGE = -std=c11 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno -fPIC -fvisibility=hidden \
  -Isrc $(WARNINGS) $(LUA_CFLAGS)
MODULE_LIBRARIES := -lsleef -lsqlite3 -lm -ldl -pthread
# Lua is linked statically for --wrap (see src/host/signals.c); -E lets C modules find it.
LIBRARIES := -Wl,-E -Wl,--wrap=lua_resume,--wrap=system -Wl,--whole-archive -l:liblua5.4.a \
  -Wl,--no-whole-archive -ledit $(MODULE_LIBRARIES)

TARGETS := portable $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
TARGET_FLAGS_avx2 := -mavx2 -mfma
TARGET_FLAGS_avx512 := -mavx512f -mavx512dq -mfma

SOURCES := $(sort $(shell find src -name "*.c"))
HEADERS := $(sort $(shell find src -name "*.h"))
KERNELS := $(filter %.simd.c,$(SOURCES))
PLAIN := $(filter-out $(KERNELS) src/host/guest.c,$(SOURCES))
EMBEDDED := $(sort $(shell find lua/starling problems -type f ! -name '.*' ! -name '*~'))
OBJECTS := $(PLAIN:src/%.c=$(BUILD)/%.o) $(BUILD)/embedded_files.o \
  $(foreach target,$(TARGETS),$(KERNELS:src/%.simd.c=$(BUILD)/%.$(target).o))
C_FILES := $(SOURCES) $(HEADERS) $(wildcard scripts/bench/*.cpp tests/fuzz/*.c)

.PHONY: all run test lint tidy format sanitize integration crosscheck bench bench-auto clean
.PHONY: installable module pictures
.DELETE_ON_ERROR:

installable: all $(BUILD)/starling.so $(BUILD)/starling.1

all: $(BUILD)/starling

$(BUILD)/starling: $(OBJECTS)
	@echo "LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

# Lua's own functions come from the program that loads it.
$(BUILD)/starling.so: $(filter-out $(BUILD)/host/%,$(OBJECTS)) $(BUILD)/host/guest.o
	@echo "LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-z,nodelete -o $@ $^ $(MODULE_LIBRARIES)

module:
	+@$(SUBMAKE) $(BUILD)/starling.so

define compile
@mkdir -p $(@D)
@echo "CC   $@"
@$(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) $(1) -MMD -MP -c -o $@ $<
endef

$(BUILD)/%.o: src/%.c Makefile
	$(call compile)
$(BUILD)/%.portable.o: src/%.simd.c Makefile
	$(call compile)
$(BUILD)/%.avx2.o: src/%.simd.c Makefile
	$(call compile,-DTARGET_avx2 $(TARGET_FLAGS_avx2))
$(BUILD)/%.avx512.o: src/%.simd.c Makefile
	$(call compile,-DTARGET_avx512 $(TARGET_FLAGS_avx512))
$(BUILD)/embedded_files.o: $(BUILD)/embedded_files.c
	$(call compile)

# The folders are prerequisites so that a removed file is noticed.
$(BUILD)/embedded_files.c: src/bind/embed.sh $(EMBEDDED) $(SOURCES) $(HEADERS) \
  $(shell find lua/starling problems -type d)
	@mkdir -p $(@D)
	@sh $< "$$(cat $(SOURCES) $(HEADERS) $(EMBEDDED) | cksum)" $(EMBEDDED) > $@

run:
	@$(NEED) build
	+@$(SUBMAKE) all
	$(BUILD)/starling scripts/examples/tour.lua $(BUILD)/tour.html

pictures: all
	sh scripts/pictures.sh $(BUILD)/starling docs/planner.md

test:
	@$(NEED) build test
	+@$(SUBMAKE) all
	$(if $(ARGS),$(BUILD)/starling tests/run.lua $(ARGS),sh tests/run_all.sh $(BUILD)/starling)

lint:
	@$(NEED) build lint
	clang-format --dry-run --Werror $(C_FILES)
	luacheck --quiet .
	+@$(SUBMAKE) BUILD=$(BUILD)/strict WERROR=-Werror all tidy

tidy: $(SOURCES:src/%.c=$(BUILD)/%.tidy)

$(BUILD)/%.tidy: src/%.c $(HEADERS) .clang-tidy
	@mkdir -p $(@D)
	@echo "TIDY $<"
	@clang-tidy --quiet $< -- $(LANGUAGE) > $@ 2>&1 || { cat $@; exit 1; }

format:
	clang-format -i $(C_FILES)

sanitize:
	+@$(SUBMAKE) BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZED)" test

integration:
	@$(NEED) build test integration
	+@$(SUBMAKE) all
	sh tests/integration/slurm.sh $(BUILD)/starling tests/run.lua --pattern=_check tests/integration

$(PEERS): scripts/peers.txt scripts/peers_bare.txt
	@$(NEED) peers
	python3 -m venv $(BUILD)/peers
	$(BUILD)/peers/bin/pip install --quiet -r $<
	$(BUILD)/peers/bin/pip install --quiet --no-deps -r scripts/peers_bare.txt
	@touch $@

crosscheck: all $(PEERS)
	for script in scripts/crosscheck/*.py; do $(PYTHON) $$script $(BUILD)/starling || exit; done

bench:
	@$(NEED) build bench
	+@$(SUBMAKE) all $(BUILD)/bench/pagmo $(PEERS)
	OMP_NUM_THREADS=1 $(BUILD)/starling scripts/bench/speed.lua $(BUILD)/bench/pagmo $(BUILD)/peers/bin/python
	$(BUILD)/starling scripts/bench/compiled.lua
	$(BUILD)/starling scripts/bench/solvers.lua
	$(BUILD)/starling scripts/bench/experiments.lua
	$(BUILD)/starling scripts/bench/operators.lua
	$(BUILD)/starling scripts/bench/evaluation.lua
	$(PYTHON) scripts/bench/arrays.py $(BUILD)/starling
	$(PYTHON) scripts/bench/workbooks.py $(BUILD)/starling
	$(PYTHON) scripts/bench/suites.py $(BUILD)/starling
	$(PYTHON) scripts/bench/nsga2.py $(BUILD)/starling $(BUILD)/bench/pagmo

bench-auto:
	@$(NEED) build bench
	+@$(SUBMAKE) all $(BUILD)/bench/pagmo $(PEERS)
	$(BUILD)/starling scripts/bench/auto.lua
	$(BUILD)/starling scripts/bench/jso.lua
	$(PYTHON) scripts/bench/auto_cec2013.py $(BUILD)/starling $(BUILD)/bench/pagmo
	$(PYTHON) scripts/bench/auto_bbob.py $(BUILD)/starling
	$(PYTHON) scripts/bench/many_objectives.py $(BUILD)/starling
	$(BUILD)/starling scripts/bench/cec2006.lua
	$(BUILD)/starling scripts/bench/nist.lua
	$(PYTHON) scripts/bench/nist_scipy.py
	$(BUILD)/starling scripts/bench/equalities.lua
	$(BUILD)/starling scripts/bench/discrete.lua
	$(PYTHON) scripts/bench/discrete_pymoo.py $(BUILD)/starling
	$(BUILD)/starling scripts/bench/auto_entries.lua
	$(PYTHON) scripts/bench/small_budgets.py $(BUILD)/starling --groups
	$(BUILD)/starling scripts/bench/tuning.lua
	$(PYTHON) scripts/bench/tuning_optuna.py $(BUILD)/starling
	$(PYTHON) scripts/bench/noisy.py $(BUILD)/starling

bench-shops:
	@$(NEED) build bench
	+@$(SUBMAKE) all $(PEERS)
	$(BUILD)/starling scripts/bench/shops.lua 60 brandimarte
	$(BUILD)/starling scripts/bench/shops.lua 10
	$(PYTHON) scripts/bench/shops_cpsat.py $(BUILD)/starling
	$(BUILD)/starling scripts/bench/shops_published.lua tardiness graphs setups
	$(BUILD)/starling scripts/bench/shops_fronts.lua
	$(BUILD)/starling scripts/bench/shops_scale.lua
	for set in tiny setups generated; do \
	  $(PYTHON) scripts/bench/shops_rivals_cpsat.py $(BUILD)/starling $$set > $(BUILD)/cpsat-$$set.csv && \
	  $(BUILD)/starling scripts/bench/shops_rivals.lua $$set --cpsat $(BUILD)/cpsat-$$set.csv || exit; \
	done
	$(if $(BESIDE),$(BUILD)/starling scripts/bench/shops_beside.lua $(BESIDE))

$(BUILD)/bench/pagmo: scripts/bench/pagmo.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 $(shell pkg-config --cflags eigen3) -o $@ $< -lpagmo -lboost_serialization -pthread

clean:
	rm -rf $(BUILD)

include scripts/package/package.mk tests/threads.mk tests/fuzz/fuzz.mk

-include $(OBJECTS:.o=.d) $(BUILD)/host/guest.d
