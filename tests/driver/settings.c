/* Reads the environment, and decides which calls a fault affects. */
#include "settings.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

enum { DEFAULT_DELAY_MS = 1 };

Settings settings;

static const char *variable(const char *name) {
    const char *text = getenv(name);
    return text && *text ? strdup(text) : NULL;
}

static bool read_number(const char *name, uint64_t *number) {
    const char *text = getenv(name);
    if (!text || !*text) {
        return false;
    }
    char *end;
    *number = strtoull(text, &end, 0);
    REQUIRE(!*end, "%s=%s is not a number", name, text);
    return true;
}

static Fault parse_fault(const char *text) {
#define FAULT_BY_NAME(id, name)                                                                    \
    if (strcmp(text, name) == 0) {                                                                 \
        return FAULT_##id;                                                                         \
    }
    FAULTS(FAULT_BY_NAME)
    complain("there is no fault named %s", text);
    abort();
}

/* Each item is a trait or "all", and a minus sign before it turns it off again. */
static void parse_traits(const char *list) {
#define TRAIT_NAME(id, name) name,
    static const char *const names[] = {TRAITS(TRAIT_NAME)};
    char *rest = strdup(list);
    for (const char *item; (item = strsep(&rest, ","));) {
        bool on = *item != '-', known = false;
        for (Trait trait = 0; trait < TRAIT_COUNT; trait++) {
            if (!strcmp(item + !on, names[trait]) || !strcmp(item + !on, "all")) {
                settings.traits[trait] = on;
                known = true;
            }
        }
        REQUIRE(known, "there is no trait named %s", item);
    }
}

static uint32_t parse_version(const char *text) {
    unsigned minor;
    REQUIRE(sscanf(text, "1.%u", &minor) == 1, "TEST_DRIVER_API=%s is not like 1.1", text);
    return VK_MAKE_API_VERSION(0, 1, minor, 0);
}

void read_settings(void) {
    const char *real = variable("TEST_DRIVER_REAL");
    const char *fault = variable("TEST_DRIVER_FAULT");
    const char *api = variable("TEST_DRIVER_API");
    const char *traits = variable("TEST_DRIVER_HARDWARE");
    uint64_t number = 0;
    settings.real = real ? real : "libvulkan_lvp.so";
    settings.fault = fault ? parse_fault(fault) : FAULT_NONE;
    settings.api_version = api ? parse_version(api) : 0;
    settings.hide = variable("TEST_DRIVER_HIDE");
    settings.updated = read_number("TEST_DRIVER_UPDATED", &number) && number;
    settings.log = variable("TEST_DRIVER_LOG");
    settings.usage_log = variable("TEST_DRIVER_USAGE");
    settings.reads_log = variable("TEST_DRIVER_READS");
    settings.shader_cache = variable("TEST_DRIVER_SHADER_CACHE");
    settings.discrete = traits || (read_number("TEST_DRIVER_DISCRETE", &number) && number);
    if (traits) {
        parse_traits(traits);
    }
    settings.delay_ms = DEFAULT_DELAY_MS;
    read_number("TEST_DRIVER_DELAY", &settings.delay_ms);
    settings.has_value = read_number("TEST_DRIVER_VALUE", &number);
    settings.value = settings.has_value ? number : 0;
    read_number("TEST_DRIVER_NTH", &settings.nth);
    read_number("TEST_DRIVER_DROP", &settings.dropped_tag);
    read_number("TEST_DRIVER_SPOIL", &settings.spoiled_tag);
    read_number("TEST_DRIVER_STALL", &settings.stall_ms);
    REQUIRE(settings.discrete || !settings.stall_ms, "only the discrete GPU can stall");
}

bool strikes(Fault fault) {
    static atomic_uint_fast64_t calls;
    return settings.fault == fault && (settings.nth == 0 || ++calls == settings.nth);
}

bool strikes_value(Fault fault, const void *data) {
    bool chosen = !settings.has_value || memcmp(data, &settings.value, sizeof settings.value) == 0;
    return chosen && strikes(fault);
}

bool is_hidden(const char *name) {
    for (const char *item = settings.hide; item && *item; item += strspn(item, ",")) {
        size_t length = strcspn(item, ",");
        if (length == strlen(name) && strncmp(item, name, length) == 0) {
            return true;
        }
        item += length;
    }
    return false;
}

void complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("test driver: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}
