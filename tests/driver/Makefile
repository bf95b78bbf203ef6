# Builds the test driver and the manifests into OUT.

OUT ?= ../../target/test-driver
CFLAGS ?= -O1 -g
MOCK_ICD ?= /usr/lib/chromium/libVkICD_mock_icd.so

FLAGS := -std=c11 -D_GNU_SOURCE -pthread -fPIC -fvisibility=hidden \
	-Wall -Wextra -Werror -Wno-missing-field-initializers
OBJECTS := $(patsubst %.c,$(OUT)/driver-objects/%.o,$(wildcard *.c */*.c))
manifest = printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "%s", "api_version": "1.3.239"}}\n' '$(1)'

.PHONY: all
.DELETE_ON_ERROR:
all: $(OUT)/libtest_driver.so $(OUT)/test_driver.json $(OUT)/mock_driver.json

# The loader unloads drivers between instances; nodelete keeps the count of calls.
$(OUT)/libtest_driver.so: $(OBJECTS)
	$(CC) -shared -pthread -Wl,-z,nodelete,-z,defs,-soname,$(@F) $(LDFLAGS) -o $@ $^ -ldl

$(OUT)/driver-objects/%.o: %.c $(wildcard *.h */*.h) Makefile
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -I. -c -o $@ $<

$(OUT)/test_driver.json: Makefile
	@mkdir -p $(@D)
	$(call manifest,./libtest_driver.so) > $@

$(OUT)/mock_driver.json: Makefile
	@mkdir -p $(@D)
	$(call manifest,$(MOCK_ICD)) > $@
