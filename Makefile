# Everything is built under .build/, and the package is installed there too.

BUILD := $(CURDIR)/.build
VERSION := $(shell sed -n 's/^Version: //p' DESCRIPTION)
TARBALL := $(BUILD)/dacrm_$(VERSION).tar.gz
DEBIAN13 := sh tools/dev/debian13.sh "$(BUILD)/debian13"
# What to install: this folder, or a tarball.
PACKAGE := .
CARGO_FLAGS := --manifest-path src/rust/Cargo.toml
# The app opens in a browser where there is one; it prints its address anyway.
OPEN ?= nzchar(getOption("browser"))
# apt installs Selenium for Debian's own Python, which may not be first on PATH.
export PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)

export PATH := $(PATH):$(HOME)/.cargo/bin
export R_LIBS := $(BUILD)/library$(if $(R_LIBS),:$(R_LIBS))
export CARGO_TARGET_DIR ?= $(BUILD)/target

.PHONY: demo app test install lint lint-source lint-usage
.PHONY: test-rust test-browser check dist
.PHONY: test-install check-debian13 check-newest check-oldest
.PHONY: check-platforms check-windows document bench site clean
.NOTPARALLEL:

demo: install
	Rscript tools/dev/demo.R

app: setup-app install
	Rscript -e 'shiny::runApp(dacrm::da_crm_app(), launch.browser = $(OPEN))'

test: setup-core
	sh tools/dev/test.sh "$(TARBALL)"

setup-%:
	sh tools/dev/setup.sh $*

install: setup-run
	R CMD INSTALL --preclean --clean --library="$(BUILD)/library" "$(PACKAGE)"

lint: lint-source lint-usage

lint-source: setup-all
	cargo fmt $(CARGO_FLAGS) --all --check
	cargo clippy $(CARGO_FLAGS) --locked --workspace --all-targets -- -D warnings
	Rscript tools/dev/lint.R style

lint-usage: setup-all install
	Rscript tools/dev/lint.R usage

test-install:
	sh tools/dev/test-install.sh

test-rust:
	cargo test $(CARGO_FLAGS) --locked --package dacrm-core

test-browser: setup-browser install
	$(PYTHON) -B -m unittest discover --verbose --start-directory tests/browser

dist: setup-all
	sh tools/dev/dist.sh "$(BUILD)"

check: dist
	sh tools/dev/check.sh "$(TARBALL)"

check-debian13:
	$(DEBIAN13) make test-browser check

check-newest: setup-browser dist
	sh tools/dev/check-conda.sh "$(BUILD)/newest" "$(TARBALL)" r-base

check-oldest: setup-browser dist
	sh tools/dev/check-conda.sh "$(BUILD)/oldest" "$(TARBALL)" r-base=4.1 rust=1.80

check-platforms:
	$(DEBIAN13) env TESTS="$(TESTS)" sh tools/dev/check-platforms.sh $(PLATFORMS)

check-windows: setup-windows
	sh tools/dev/check-windows.sh "$(BUILD)/windows"

document:
	Rscript -e 'roxygen2::roxygenise()'

bench: setup-all install
	Rscript bench/run.R

site: setup-site install
	Rscript tools/dev/site.R

clean:
	rm -rf "$(BUILD)"
