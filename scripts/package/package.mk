# Installing and packaging. docs/install.md is the manual.
PREFIX ?= /usr/local
LUA_CMOD ?= $(PREFIX)/lib/lua/5.4
MAINTAINER ?= Starling maintainers <maintainers@starling.invalid>

VERSION := $(shell cut -d '"' -f 2 lua/starling/version.lua)
TARBALL := $(BUILD)/starling-$(VERSION).tar.gz
DEB = $(BUILD)/starling_$(VERSION)_$(shell dpkg --print-architecture).deb
MANUAL := $(DESTDIR)$(PREFIX)/share/doc/starling
# They keep their paths, so that the manual's links and commands hold in the installed copy.
DOCUMENTS = README.md scripts/starling_pipe.py $(shell find docs problems scripts/examples \
  scripts/papers scripts/bench -type f ! -name '.*' ! -name '*~')

.PHONY: install uninstall dist deb installcheck barecheck

# Calls a function with the mode, the source and the place of each file.
define each_file
$(if $(filter /%,$(firstword $(PREFIX))),,$(error PREFIX must be an absolute path; got '$(PREFIX)'))
$(call $(1),755,$(BUILD)/starling,$(DESTDIR)$(PREFIX)/bin/starling)
$(call $(1),644,$(BUILD)/starling.so,$(DESTDIR)$(LUA_CMOD)/starling.so)
$(call $(1),644,$(BUILD)/starling.1,$(DESTDIR)$(PREFIX)/share/man/man1/starling.1)
$(call $(1),644,scripts/package/starling.bash,$(DESTDIR)$(PREFIX)/share/bash-completion/completions/starling)
@for file in $(DOCUMENTS); do $(call $(1),644,$$file,$(MANUAL)/$$file) || exit; done
endef
put = install -D -m $(1) $(2) "$(3)"
take = rm -f "$(3)"

install: installable
	$(call each_file,put)

# What a user has put among the documents stays.
uninstall:
	$(call each_file,take)
	@[ ! -d "$(MANUAL)" ] || find "$(MANUAL)" -type d -empty -delete

$(BUILD)/starling.1: scripts/package/manpage.lua scripts/package/starling.1.in $(BUILD)/starling
	@echo "MAN  $@"
	@$(BUILD)/starling $< scripts/package/starling.1.in > $@

dist:
	@[ -e .git ] || { echo "make dist packs the last commit, so it needs a git checkout" >&2; exit 1; }
	@git diff --quiet HEAD || echo "Changes that are not committed are left out." >&2
	@mkdir -p $(BUILD)
	git archive --prefix=starling-$(VERSION)/ --output=$(TARBALL) HEAD

deb:
	@$(NEED) build deb
	@rm -rf $(BUILD)/deb
	+@$(SUBMAKE) install DESTDIR=$(BUILD)/deb/debian/starling PREFIX=/usr \
	  LUA_CMOD=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH)/lua/5.4
	sh scripts/package/deb.sh $(BUILD)/deb $(VERSION) "$(MAINTAINER)"

installcheck: dist
	@$(NEED) build deb installcheck
	unshare --mount sh tests/install/check.sh $(TARBALL)

barecheck: dist deb
	@$(NEED) barecheck
	sh tests/install/bare_root.sh $(TARBALL) $(DEB)
