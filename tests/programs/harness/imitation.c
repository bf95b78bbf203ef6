/* Reads the test driver's counter, exports timelines and hands images over. */
#include "imitation.h"
#include "harness.h"

#include <dlfcn.h>

uint64_t uncached_reads(void) {
    void *driver = dlopen("libtest_driver.so", RTLD_NOW | RTLD_NOLOAD);
    if (!driver) {
        return 0;
    }
    uint64_t (*count)(void) = dlsym(driver, "test_driver_uncached_reads");
    uint64_t bytes = count();
    dlclose(driver);
    return bytes;
}

VkSemaphore make_exported_timeline(VkSemaphore *imported) {
    const VkExternalSemaphoreHandleTypeFlagBits kind =
        VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
    VkExportSemaphoreCreateInfo export = {STYPE(EXPORT_SEMAPHORE_CREATE_INFO), NULL, kind};
    VkSemaphoreTypeCreateInfo type = {
        STYPE(SEMAPHORE_TYPE_CREATE_INFO), &export, VK_SEMAPHORE_TYPE_TIMELINE,
    };
    VkSemaphoreCreateInfo info = {STYPE(SEMAPHORE_CREATE_INFO), &type};
    VkSemaphore timeline;
    CHECK(vkCreateSemaphore(gpu.device, &info, NULL, &timeline));
    *imported = make_timeline();
    VkSemaphoreGetFdInfoKHR get = {STYPE(SEMAPHORE_GET_FD_INFO_KHR), NULL, timeline, kind};
    VkImportSemaphoreFdInfoKHR import = {
        STYPE(IMPORT_SEMAPHORE_FD_INFO_KHR), NULL, *imported, 0, kind,
    };
    CHECK(PROC(vkGetSemaphoreFdKHR)(gpu.device, &get, &import.fd));
    CHECK(PROC(vkImportSemaphoreFdKHR)(gpu.device, &import));
    return OWN(timeline);
}

void hand_over(VkCommandBuffer cmd, const Image *image, uint32_t from_family, uint32_t to_family) {
    VkImageMemoryBarrier transfer = {
        STYPE(IMAGE_MEMORY_BARRIER),
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
        .oldLayout = image->layout,
        .newLayout = image->layout,
        .srcQueueFamilyIndex = from_family,
        .dstQueueFamilyIndex = to_family,
        .image = image->handle,
        .subresourceRange = whole_image(image),
    };
    const VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(cmd, all, all, 0, 0, NULL, 0, NULL, 1, &transfer);
}
