/* One submission signals a semaphore, and the next waits for another that shares its payload. */
#include "harness/harness.h"

static const VkExternalSemaphoreHandleTypeFlagBits type =
    VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;

static VkSemaphore make_exportable(void) {
    VkPhysicalDeviceExternalSemaphoreInfo query = {STYPE(PHYSICAL_DEVICE_EXTERNAL_SEMAPHORE_INFO),
                                                   NULL, type};
    VkExternalSemaphoreProperties answer = {STYPE(EXTERNAL_SEMAPHORE_PROPERTIES)};
    vkGetPhysicalDeviceExternalSemaphoreProperties(gpu.physical, &query, &answer);
    const VkFlags both =
        VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
    if ((answer.externalSemaphoreFeatures & both) != both) {
        skip("semaphores in file descriptors");
    }
    VkExportSemaphoreCreateInfo export = {STYPE(EXPORT_SEMAPHORE_CREATE_INFO), NULL, type};
    VkSemaphoreCreateInfo info = {STYPE(SEMAPHORE_CREATE_INFO), &export};
    VkSemaphore semaphore;
    CHECK(vkCreateSemaphore(gpu.device, &info, NULL, &semaphore));
    return OWN(semaphore);
}

static void shared_semaphore(void) {
    gpu_open(&(Needs){.extensions = {"VK_KHR_external_semaphore_fd"}});
    VkSemaphoreGetFdInfoKHR get = {STYPE(SEMAPHORE_GET_FD_INFO_KHR), NULL, make_exportable(), type};
    VkImportSemaphoreFdInfoKHR import = {
        STYPE(IMPORT_SEMAPHORE_FD_INFO_KHR),
        .semaphore = make_semaphore(),
        .handleType = type,
    };
    CHECK(PROC(vkGetSemaphoreFdKHR)(gpu.device, &get, &import.fd));
    CHECK(PROC(vkImportSemaphoreFdKHR)(gpu.device, &import));

    Buffer filled = device_buffer("filled", 256, 0), copied = device_buffer("copied", 256, 0);
    VkCommandBuffer first = begin_commands(), second = begin_commands();
    fill(first, &filled, 0, VK_WHOLE_SIZE, 0x600d600d);
    end_commands(first);
    copy_buffer(second, &filled, &copied);
    end_commands(second);
    VkFence fence = make_fence();
    submit(first, (Submission){.signal = get.semaphore});
    submit(second, (Submission){.wait = import.semaphore, .fence = fence});
    wait_fence(fence);
    expect_filled(&copied, 0x600d600d);
}

const Case shared_semaphore_cases[] = {
    {"import-semaphore", shared_semaphore},
    {0},
};
