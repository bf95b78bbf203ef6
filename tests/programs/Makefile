# Builds the test programs into OUT. A program is NAME.c, or all the sources in the folder NAME/.

OUT ?= ../../target/test-programs
CFLAGS ?= -O1 -g
GLSLANG ?= glslangValidator
# The Vulkan 1.4 headers from `make vulkan`. Without them, `features` is left out.
VULKAN_INCLUDE ?= $(firstword $(wildcard $(dir $(abspath $(OUT)))vulkan/include ../../target/vulkan/include))

# What a build for another system changes. It can share the compiled shaders.
GENERATED ?= $(OUT)
LIBRARIES ?= -lvulkan -lxcb -lX11 -lwayland-client
LEFT_OUT ?= harness/surface_win32.c

FLAGS := -std=c11 -D_GNU_SOURCE -pthread -Wall -Wextra -Werror -Wno-missing-field-initializers
GROUPS := $(filter-out harness shaders,$(patsubst %/,%,$(sort $(dir $(wildcard */*.c)))))
PROGRAMS := $(basename $(wildcard *.c)) $(filter-out $(if $(VULKAN_INCLUDE),,features),$(GROUPS))
SHADERS := $(patsubst shaders/%,$(GENERATED)/shaders/%.h,$(wildcard shaders/*))
FEATURE_SHADERS := $(patsubst %,$(OUT)/features-shaders/%.h,$(notdir $(filter-out %.glsl,$(wildcard features/shaders/*))))
objects = $(patsubst %.c,$(OUT)/objects/%.o,$(filter-out $(LEFT_OUT),$(wildcard $(1).c $(1)/*.c)))

.PHONY: all
.DELETE_ON_ERROR:
all: $(addprefix $(OUT)/,$(PROGRAMS))

$(OUT)/objects/harness.a: $(call objects,harness)
	@rm -f $@
	$(AR) rcs $@ $^

.SECONDEXPANSION:
$(addprefix $(OUT)/,$(PROGRAMS)): $(OUT)/%: $$(call objects,$$*) $(OUT)/objects/harness.a
	$(CC) -pthread $(LDFLAGS) -o $@ $^ -Wl,--as-needed -lm $(LIBRARIES)

$(OUT)/objects/%.o: %.c Makefile | $(SHADERS)
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CFLAGS) -I. -I$(GENERATED) -I$(OUT) -MMD -MP -c -o $@ $<

$(call objects,features): FLAGS += -I$(VULKAN_INCLUDE)
$(call objects,features): | $(FEATURE_SHADERS)

# shaders/flat.frag becomes the array flat_frag.
define compile_shader
@mkdir -p $(@D)
$(GLSLANG) --quiet -V $(1) --vn $(subst .,_,$*) -o $@.tmp $<
sed 's/^const /static const /' $@.tmp > $@
@rm $@.tmp
endef

$(SHADERS): $(GENERATED)/shaders/%.h: shaders/% $(wildcard */*.glsl)
	$(call compile_shader,$(if $(filter %.mesh %.task,$<),--target-env spirv1.4))

$(FEATURE_SHADERS): $(OUT)/features-shaders/%.h: features/shaders/% $(wildcard features/shaders/*.glsl)
	$(call compile_shader,--target-env vulkan1.2)

-include $(wildcard $(OUT)/objects/*.d $(OUT)/objects/*/*.d)
