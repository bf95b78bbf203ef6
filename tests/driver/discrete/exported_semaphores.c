/* VK_KHR_external_semaphore_fd, within one process. Any semaphore can be exported, and a timeline
 * imported. The importing one stands for the exported one from then on, so a signal can arrive
 * through a handle that nobody waits on. */
#include "exported_semaphores.h"
#include "stage.h"

#include <stdatomic.h>
#include <sys/mman.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceExternalSemaphoreProperties)                                          \
    REPLACE(CreateSemaphore)                                                                       \
    REPLACE(DestroySemaphore)                                                                      \
    REPLACE(GetSemaphoreFdKHR)                                                                     \
    REPLACE(ImportSemaphoreFdKHR)                                                                  \
    REPLACE(SignalSemaphore)                                                                       \
    REPLACE(WaitSemaphores)                                                                        \
    REPLACE(GetSemaphoreCounterValue)
DEFINE_STAGE(discrete_exported_semaphores_stage, HAS(EXPORTED_SEMAPHORES), COMMANDS);

#define HANDLE_TYPE VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT

typedef struct {
    bool timeline, exportable;
    atomic_bool exported;
    VkSemaphore payload;
} Semaphore;

/* What an exported file holds. */
typedef struct {
    pid_t process;
    VkSemaphore payload;
} Export;

static Table semaphores;

VkSemaphore payload_of(VkSemaphore handle) {
    const Semaphore *semaphore = table_get(&semaphores, handle);
    return semaphore ? semaphore->payload : handle;
}

static bool is_timeline(const VkSemaphoreTypeCreateInfo *type) {
    return type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
}

static void
GetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice physical,
                                             const VkPhysicalDeviceExternalSemaphoreInfo *info,
                                             VkExternalSemaphoreProperties *out) {
    (void)physical;
    *out = (VkExternalSemaphoreProperties){out->sType, out->pNext};
    if (info->handleType != HANDLE_TYPE) {
        return;
    }
    out->compatibleHandleTypes = HANDLE_TYPE;
    out->externalSemaphoreFeatures = VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT;
    if (is_timeline(find_in_chain(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO))) {
        out->externalSemaphoreFeatures |= VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
    }
}

static VkResult CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkSemaphore *handle) {
    const VkSemaphoreTypeCreateInfo *type =
        find_in_chain(info, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
    const VkExportSemaphoreCreateInfo *export =
        find_in_chain(info, VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO);
    bool exportable = export && export->handleTypes;
    REQUIRE(!exportable || export->handleTypes == HANDLE_TYPE,
            "semaphores can only be exported as opaque files");
    VkSemaphoreCreateInfo used = {info->sType, NULL, info->flags};
    VkSemaphoreTypeCreateInfo type_alone;
    if (type) {
        type_alone = *type;
        type_alone.pNext = NULL;
        used.pNext = &type_alone;
    }
    VkResult result = next.CreateSemaphore(device, &used, allocator, handle);
    if (result == VK_SUCCESS) {
        Semaphore semaphore = {is_timeline(type), exportable, false, *handle};
        table_put(&semaphores, *handle, &semaphore, sizeof semaphore);
    }
    return result;
}

/* Nothing tells when the last file of an exported payload is closed, so that payload is kept. */
static void DestroySemaphore(VkDevice device, VkSemaphore handle,
                             const VkAllocationCallbacks *allocator) {
    const Semaphore *semaphore = table_get(&semaphores, handle);
    if (semaphore && !semaphore->exported) {
        table_remove(&semaphores, handle);
        next.DestroySemaphore(device, handle, allocator);
    }
}

static VkResult GetSemaphoreFdKHR(VkDevice device, const VkSemaphoreGetFdInfoKHR *info, int *file) {
    (void)device;
    Semaphore *semaphore = table_get(&semaphores, info->semaphore);
    REQUIRE(semaphore->exportable && info->handleType == HANDLE_TYPE,
            "the semaphore was not created for this export");
    semaphore->exported = true;
    Export export = {getpid(), semaphore->payload};
    *file = memfd_create("test-gpu-semaphore", MFD_CLOEXEC);
    bool written = *file >= 0 && write(*file, &export, sizeof export) == sizeof export;
    return written ? VK_SUCCESS : VK_ERROR_TOO_MANY_OBJECTS;
}

static VkResult ImportSemaphoreFdKHR(VkDevice device, const VkImportSemaphoreFdInfoKHR *info) {
    (void)device;
    Semaphore *semaphore = table_get(&semaphores, info->semaphore);
    REQUIRE(semaphore->timeline && !info->flags, "only timelines can be imported, and for good");
    Export export;
    if (info->handleType != HANDLE_TYPE ||
        pread(info->fd, &export, sizeof export, 0) != sizeof export || export.process != getpid()) {
        return VK_ERROR_INVALID_EXTERNAL_HANDLE;
    }
    semaphore->payload = export.payload;
    close(info->fd);
    return VK_SUCCESS;
}

static VkResult SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info) {
    VkSemaphoreSignalInfo used = *info;
    used.semaphore = payload_of(info->semaphore);
    return next.SignalSemaphore(device, &used);
}

static VkResult WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
    VkSemaphore *payloads = calloc(info->semaphoreCount, sizeof *payloads);
    for (uint32_t i = 0; i < info->semaphoreCount; i++) {
        payloads[i] = payload_of(info->pSemaphores[i]);
    }
    VkSemaphoreWaitInfo used = *info;
    used.pSemaphores = payloads;
    VkResult result = next.WaitSemaphores(device, &used, timeout);
    free(payloads);
    return result;
}

static VkResult GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *value) {
    return next.GetSemaphoreCounterValue(device, payload_of(semaphore), value);
}
