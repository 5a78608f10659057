# make fuzz            a short, seeded run of every target under ASan and UBSan
# make fuzz TIMES=100  a longer one; FROM=N starts at another seed

TIMES ?= 1
FROM ?= 1
FJS_FUZZED := tests/fuzz/fjs.c src/core/error.c src/core/arena.c src/core/random.c \
  $(wildcard src/shop/*.c src/shop/bounds/*.c)
WORKBOOK_FUZZED := tests/fuzz/workbook.c src/core/error.c src/core/numeral.c \
  $(wildcard src/workbook/*.c)

.PHONY: fuzz

$(BUILD)/fuzz/fjs: $(FJS_FUZZED) $(HEADERS)
	@mkdir -p $(@D)
	clang $(LANGUAGE) $(SANITIZED) -fsanitize=fuzzer -o $@ $(FJS_FUZZED) -lm

$(BUILD)/fuzz/workbook: $(WORKBOOK_FUZZED) $(HEADERS)
	@mkdir -p $(@D)
	clang $(LANGUAGE) $(SANITIZED) -fsanitize=fuzzer -o $@ $(WORKBOOK_FUZZED) -lm -ldl -lz

fuzz:
	@$(NEED) build fuzz
	+@$(SUBMAKE) $(BUILD)/fuzz/fjs $(BUILD)/fuzz/workbook
	+@$(SUBMAKE) BUILD=$(BUILD)/sanitize CFLAGS="$(SANITIZED)" all
	@rm -rf $(BUILD)/fuzz/corpus && mkdir $(BUILD)/fuzz/corpus
	$(BUILD)/fuzz/fjs -seed=$(FROM) -runs=$$((200000 * $(TIMES))) -max_len=600 -timeout=30 \
	  -artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/corpus tests/fuzz/shops problems/shops \
	  2>$(BUILD)/fuzz/fjs.log || { tail -60 $(BUILD)/fuzz/fjs.log; exit 1; }
	@rm -rf $(BUILD)/fuzz/corpus && mkdir $(BUILD)/fuzz/corpus
	$(BUILD)/fuzz/workbook -seed=$(FROM) -runs=$$((20000 * $(TIMES))) -max_len=2000 -timeout=30 \
	  -artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/corpus tests/fuzz/workbooks \
	  2>$(BUILD)/fuzz/workbook.log || { tail -60 $(BUILD)/fuzz/workbook.log; exit 1; }
	$(BUILD)/sanitize/starling tests/fuzz/run.lua --from $(FROM) --times $(TIMES)
