# A thin front for CMake. Everything is built in $(BUILD).
BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CMAKE_FLAGS ?=
FUZZ_SECONDS ?= 300

NEED = @scripts/need-packages
CONFIGURE = @cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
COMPILE = @MAKEFLAGS=--no-print-directory cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: all demo shell test lint bench bench-million study fuzz install package clean
.NOTPARALLEL:

all:
	$(NEED) core full
	$(CONFIGURE)
	$(COMPILE)

demo:
	$(NEED) core
	$(CONFIGURE)
	$(COMPILE) --target nopsim
	$(BUILD)/nopsim --mesh 4x4 --init examples/mandelbrot.s

shell: all
	$(BUILD)/nopsim --mesh 4x4 --init $(BUILD)/system/boot.nop --file $(BUILD)/system/disk.img

test:
	$(NEED) core full test
	$(CONFIGURE) -DNOPSIM_TESTS=ON
	$(COMPILE)
	cd $(BUILD) && ctest --parallel $(JOBS) --output-on-failure $(CTEST_FLAGS)

lint:
	$(NEED) core full test lint
	$(CONFIGURE) -DNOPSIM_TESTS=ON
	scripts/lint $(BUILD)

bench: all
	$(NEED) bench
	python3 -B bench/run.py $(BUILD) $(ONLY)

study: all
	python3 -B examples/study/study.py

bench-million: all
	$(NEED) bench
	python3 -B bench/run.py $(BUILD) million

fuzz: all
	$(NEED) fuzz
	scripts/fuzz $(BUILD) $(FUZZ_SECONDS) $(ONLY)

install: all
	cmake --install $(BUILD) $(if $(PREFIX),--prefix "$(PREFIX)")

package: all
	$(NEED) package
	cd $(BUILD) && rm -f nopsim_*.deb && cpack
	lintian --fail-on error --display-level '>=error' $(BUILD)/nopsim_*.deb

clean:
	rm -rf $(BUILD) $(BUILD)-asan $(BUILD)-tsan $(BUILD)-fuzz
