# Each target installs the Debian packages that it needs.

TARGET := $(or $(CARGO_TARGET_DIR),target)
RELEASE := $(TARGET)/release/vkrepro
FUZZ := --manifest-path tests/fuzz/Cargo.toml

.PHONY: demo test vulkan lint ports test-ports bench verdicts dist docs tables shaders release

demo:
	@scripts/packages.sh demo
	cargo build --locked --release -p vkrepro
	$(RELEASE) demo

test: vulkan
	cargo build --locked --workspace --all-targets
	cargo test --locked --workspace --all-targets --no-fail-fast

# The tests' packages, and beside them a Vulkan 1.4 driver, loader, validation layer and headers.
vulkan:
	@scripts/packages.sh test
	@scripts/current-vulkan.sh $(TARGET)/vulkan

lint:
	@scripts/packages.sh lint
	scripts/imports.py
	cargo fmt --check
	cargo fmt --check $(FUZZ)
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --locked -p vkrepro-tests --test ports -- -D warnings
	scripts/ports.sh lint $(TARGET)
	cargo clippy --locked $(FUZZ) --target-dir $(TARGET) --all-targets -- -D warnings

# vkrepro.exe, and a Linux executable that has the 32-bit layer too and runs on an old glibc.
ports:
	@scripts/packages.sh ports
	scripts/ports.sh release $(TARGET)

test-ports: vulkan
	@scripts/packages.sh test-ports
	scripts/ports.sh test $(TARGET)
	$(MAKE) -s -C tests/programs OUT=$(abspath $(TARGET))/c
	$(MAKE) -s -C tests/ports OUT=$(abspath $(TARGET))/ports/test NATIVE=$(abspath $(TARGET))/c
	cargo test --locked -p vkrepro-tests --test ports -- --test-threads 1

release:
	@scripts/packages.sh build
	cargo build --locked --release -p vkrepro

bench: release vulkan
	@scripts/packages.sh bench
	$(MAKE) -s -C tests/programs OUT=$(abspath $(TARGET))/c
	$(MAKE) -s -C tests/driver OUT=$(abspath $(TARGET))/c
	cargo build --locked --release --workspace --examples
	xvfb-run -a python3 tests/bench/run.py $(RELEASE) $(TARGET)/c $(BENCH)
	$(TARGET)/release/examples/compare_speed

verdicts: release vulkan
	@scripts/packages.sh verdicts
	$(MAKE) -s -C tests/programs OUT=$(abspath $(TARGET))/c
	$(MAKE) -s -C tests/driver OUT=$(abspath $(TARGET))/c
	xvfb-run -a python3 tests/verdicts/run.py $(RELEASE) $(TARGET)/c \
		--vulkan $(TARGET)/vulkan --work $(TARGET)/verdicts $(VERDICTS)

dist: ports
	scripts/dist.sh $(TARGET)/ports dist

docs: vulkan
	cargo build --locked --workspace --all-targets
	WRITE_DOCS=1 cargo test --locked --workspace --all-targets manual::

tables:
	cargo run --locked -p vkrepro-generator

shaders:
	$(MAKE) -C snapshot/src/shaders
