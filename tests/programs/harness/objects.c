/* Keeps the list of owned objects. */
#include "harness.h"

#include <pthread.h>

typedef struct Owned {
    struct Owned *older;
    VkDevice device;
    VkObjectType type;
    uint64_t handle;
} Owned;

static Owned *newest;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

uint64_t own_object(VkObjectType type, uint64_t handle) {
    Owned *object = malloc(sizeof *object);
    pthread_mutex_lock(&lock);
    *object = (Owned){newest, gpu.device, type, handle};
    newest = object;
    pthread_mutex_unlock(&lock);
    return handle;
}

/* Unlinks the given object, or with a null handle the newest one of the current device. */
static Owned *take(VkObjectType type, uint64_t handle) {
    pthread_mutex_lock(&lock);
    Owned **link = &newest;
    for (; *link; link = &(*link)->older) {
        bool wanted = !handle || ((*link)->type == type && (*link)->handle == handle);
        if (wanted && (*link)->device == gpu.device) {
            break;
        }
    }
    Owned *object = *link;
    if (object) {
        *link = object->older;
    }
    pthread_mutex_unlock(&lock);
    return object;
}

static void destroy(Owned *object) {
    switch (object->type) {
#define DESTROY_ARM(Name, TYPE, function)                                                          \
    case VK_OBJECT_TYPE_##TYPE:                                                                    \
        function(object->device, (Vk##Name)object->handle, NULL);                                  \
        break;
        OBJECT_KINDS(DESTROY_ARM)
    default:
        fail("cannot destroy an object of type %d", object->type);
    }
    free(object);
}

void destroy_object(VkObjectType type, uint64_t handle) {
    Owned *object = handle ? take(type, handle) : NULL;
    if (!object) {
        fail("an object of type %d is not owned", type);
    }
    destroy(object);
}

void destroy_owned_objects(void) {
    for (Owned *object; (object = take(VK_OBJECT_TYPE_UNKNOWN, 0));) {
        destroy(object);
    }
}

void name_object(VkObjectType type, uint64_t handle, const char *name) {
    VkDebugUtilsObjectNameInfoEXT info = {
        STYPE(DEBUG_UTILS_OBJECT_NAME_INFO_EXT),
        .objectType = type,
        .objectHandle = handle,
        .pObjectName = name,
    };
    PFN_vkSetDebugUtilsObjectNameEXT set_name = (PFN_vkSetDebugUtilsObjectNameEXT)
        vkGetInstanceProcAddr(gpu.instance, "vkSetDebugUtilsObjectNameEXT");
    CHECK(set_name(gpu.device, &info));
}
