# Builds the test programs into OUT. A program is NAME.c, or all the sources in the folder NAME/.

OUT ?= ../../target/test-programs
CFLAGS ?= -O1 -g
GLSLANG ?= glslangValidator

FLAGS := -std=c11 -D_GNU_SOURCE -pthread -Wall -Wextra -Werror -Wno-missing-field-initializers
GROUPS := $(filter-out harness shaders,$(patsubst %/,%,$(sort $(dir $(wildcard */*.c)))))
PROGRAMS := $(basename $(wildcard *.c)) $(GROUPS)
SHADERS := $(patsubst shaders/%,$(OUT)/shaders/%.h,$(wildcard shaders/*))
objects = $(patsubst %.c,$(OUT)/objects/%.o,$(wildcard $(1).c $(1)/*.c))

.PHONY: all
.DELETE_ON_ERROR:
all: $(addprefix $(OUT)/,$(PROGRAMS))

$(OUT)/objects/harness.a: $(call objects,harness)
	@rm -f $@
	$(AR) rcs $@ $^

.SECONDEXPANSION:
$(addprefix $(OUT)/,$(PROGRAMS)): $(OUT)/%: $$(call objects,$$*) $(OUT)/objects/harness.a
	$(CC) -pthread $(LDFLAGS) -o $@ $^ -Wl,--as-needed -lm -lvulkan -lxcb -lX11 -lwayland-client

$(OUT)/objects/%.o: %.c Makefile | $(SHADERS)
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -I. -I$(OUT) -MMD -MP -c -o $@ $<

# shaders/flat.frag becomes the array flat_frag.
$(SHADERS): $(OUT)/shaders/%.h: shaders/% $(wildcard */*.glsl)
	@mkdir -p $(@D)
	$(GLSLANG) --quiet -V --vn $(subst .,_,$*) -o $@.tmp $<
	sed 's/^const /static const /' $@.tmp > $@
	@rm $@.tmp

-include $(wildcard $(OUT)/objects/*.d $(OUT)/objects/*/*.d)
