# The threaded paths under ThreadSanitizer.

# ThreadSanitizer cannot start under the widest address randomisation of recent kernels.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)

.PHONY: threads
threads:
	@$(NEED) build test
	+@$(SUBMAKE) BUILD=$(BUILD)/threads CFLAGS="-O1 -g -fsanitize=thread" all
	TSAN_OPTIONS=halt_on_error=1 $(FIXED_ADDRESSES) $(BUILD)/threads/starling tests/run.lua \
	  tests/shop/threads_spec.lua
