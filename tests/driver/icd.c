/* The entry points that the loader calls. They load the real driver and stack the stages on it. */
#include "discrete/extensions.h"
#include "stage.h"

#include <dlfcn.h>
#include <pthread.h>

/* Later versions of the interface add entry points that are not forwarded. */
enum { LOADER_INTERFACE_VERSION = 5 };

/* From the real driver upwards. Host steps come first, so that no fault strikes their commands.
 * Garbage comes early because it maps every allocation. The faults at the top drop the program's
 * own calls, before the discrete GPU translates them. */
#define STAGES(X)                                                                                  \
    X(discrete_host_steps_stage)                                                                   \
    X(discrete_pages_stage)                                                                        \
    X(garbage_stage)                                                                               \
    X(shared_handles_stage)                                                                        \
    X(wrong_values_stage)                                                                          \
    X(dropped_work_stage)                                                                          \
    X(wrong_sampler_stage)                                                                         \
    X(wrong_constants_stage)                                                                       \
    X(late_fill_stage)                                                                             \
    X(fill_ranges_stage)                                                                           \
    X(image_clears_stage)                                                                          \
    X(first_slice_stage)                                                                           \
    X(attachments_stage)                                                                           \
    X(failures_stage)                                                                              \
    X(undefined_color_stage)                                                                       \
    X(tagged_stage)                                                                                \
    X(discrete_properties_stage)                                                                   \
    X(discrete_memory_stage)                                                                       \
    X(discrete_resources_stage)                                                                    \
    X(discrete_offsets_stage)                                                                      \
    X(discrete_queues_stage)                                                                       \
    X(discrete_scheduler_stage)                                                                    \
    X(discrete_sparse_stage)                                                                       \
    X(discrete_addresses_stage)                                                                    \
    X(discrete_structures_stage)                                                                   \
    X(discrete_indirect_builds_stage)                                                              \
    X(discrete_shader_groups_stage)                                                                \
    X(discrete_descriptors_stage)                                                                  \
    X(discrete_descriptor_buffers_stage)                                                           \
    X(discrete_preprocessing_stage)                                                                \
    X(discrete_opaque_addresses_stage)                                                             \
    X(discrete_read_log_stage)                                                                     \
    X(discrete_image_uses_stage)                                                                   \
    X(discrete_ownership_stage)                                                                    \
    X(discrete_acquires_stage)                                                                     \
    X(discrete_exported_semaphores_stage)                                                          \
    X(discrete_module_identifiers_stage)                                                           \
    X(discrete_extensions_stage)                                                                   \
    X(dropped_features_stage)                                                                      \
    X(dropped_offsets_stage)                                                                       \
    X(hide_stage)                                                                                  \
    X(updated_stage)                                                                               \
    X(usage_log_stage)                                                                             \
    X(log_stage)

#define DECLARE_STAGE(name) extern const Stage name;
#define STAGE_ADDRESS(name) &name,
STAGES(DECLARE_STAGE)
static const Stage *const stages[] = {STAGES(STAGE_ADDRESS)};

static struct {
    VkResult (*negotiate)(uint32_t *version);
    PFN_vkGetInstanceProcAddr instance_proc;
    PFN_vkGetInstanceProcAddr physical_device_proc;
    PFN_vkGetDeviceProcAddr device_proc;
} real;

static void load_real_driver(void) {
    read_settings();
    void *library = dlopen(settings.real, RTLD_NOW | RTLD_LOCAL);
    REQUIRE(library, "%s", dlerror());
    real.negotiate = dlsym(library, "vk_icdNegotiateLoaderICDInterfaceVersion");
    real.instance_proc = dlsym(library, "vk_icdGetInstanceProcAddr");
    real.physical_device_proc = dlsym(library, "vk_icdGetPhysicalDeviceProcAddr");
    REQUIRE(real.negotiate && real.instance_proc, "%s is not a Vulkan driver", settings.real);
}

static void load_once(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_real_driver);
}

/* A hook for a core command also serves the extension's spelling of it. */
static bool serves(const Hook *hook, const char *name) {
    size_t length = strlen(hook->name);
    if (strncmp(name, hook->name, length) != 0) {
        return false;
    }
    const char *suffix = name + length;
    return !*suffix || !strcmp(suffix, "KHR") || !strcmp(suffix, "EXT") || !strcmp(suffix, "AMD");
}

/* The loader looks up every command before any is used, which fills all the `next` tables. */
static PFN_vkVoidFunction stack(const char *name, PFN_vkVoidFunction function) {
    function = function ? function : added_command(name);
    for (size_t i = 0; function && i < COUNT(stages); i++) {
        for (size_t j = 0; stages[i]->wanted() && j < stages[i]->hook_count; j++) {
            const Hook *hook = &stages[i]->hooks[j];
            if (serves(hook, name)) {
                memcpy(hook->next, &function, sizeof function);
                function = hook->replacement ? hook->replacement : function;
                break;
            }
        }
    }
    return function;
}

static PFN_vkVoidFunction get_device_proc(VkDevice device, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) {
        return (PFN_vkVoidFunction)get_device_proc;
    }
    return stack(name, real.device_proc(device, name));
}

EXPORT PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    load_once();
    PFN_vkVoidFunction function = real.instance_proc(instance, name);
    if (function && strcmp(name, "vkGetDeviceProcAddr") == 0) {
        real.device_proc = (PFN_vkGetDeviceProcAddr)function;
        return (PFN_vkVoidFunction)get_device_proc;
    }
    return stack(name, function);
}

EXPORT PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance, const char *name) {
    load_once();
    if (!real.physical_device_proc) {
        return NULL;
    }
    return stack(name, real.physical_device_proc(instance, name));
}

EXPORT VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    load_once();
    if (*version > LOADER_INTERFACE_VERSION) {
        *version = LOADER_INTERFACE_VERSION;
    }
    return real.negotiate(version);
}
