/* What a profiler wraps around a program's work: labels, tags, private data and clocks. */
#include "harness/harness.h"

#define INSTANCE_PROC(name) ((PFN_##name)vkGetInstanceProcAddr(gpu.instance, #name))
#define LABEL(text) (&(VkDebugUtilsLabelEXT){STYPE(DEBUG_UTILS_LABEL_EXT), NULL, text, {0, 1, 0, 1}})

static uint64_t device_clock(void) {
    VkTimeDomainEXT domains[8];
    uint32_t count = COUNT(domains);
    CHECK(INSTANCE_PROC(vkGetPhysicalDeviceCalibrateableTimeDomainsEXT)(gpu.physical, &count,
                                                                        domains));
    for (uint32_t i = 0; i < count; i++) {
        if (domains[i] == VK_TIME_DOMAIN_DEVICE_EXT) {
            VkCalibratedTimestampInfoEXT info = {STYPE(CALIBRATED_TIMESTAMP_INFO_EXT), NULL,
                                                 domains[i]};
            uint64_t ticks, deviation;
            CHECK(PROC(vkGetCalibratedTimestampsEXT)(gpu.device, 1, &info, &ticks, &deviation));
            return ticks;
        }
    }
    skip("a device clock");
}

/* Returns `value` after a trip through the buffer's private data. */
static uint64_t through_private_data(const Buffer *buffer, uint64_t value) {
    VkPrivateDataSlotCreateInfo info = {STYPE(PRIVATE_DATA_SLOT_CREATE_INFO)};
    VkPrivateDataSlot slot;
    CHECK(vkCreatePrivateDataSlot(gpu.device, &info, NULL, &slot));
    const uint64_t handle = (uint64_t)buffer->handle;
    uint64_t stored = 1;
    vkGetPrivateData(gpu.device, VK_OBJECT_TYPE_BUFFER, handle, slot, &stored);
    EXPECT(stored == 0);
    CHECK(vkSetPrivateData(gpu.device, VK_OBJECT_TYPE_BUFFER, handle, slot, value));
    vkGetPrivateData(gpu.device, VK_OBJECT_TYPE_BUFFER, handle, slot, &stored);
    vkDestroyPrivateDataSlot(gpu.device, slot, NULL);
    return stored;
}

static void tag_buffer(const Buffer *buffer) {
    const char tag[] = "any bytes";
    VkDebugUtilsObjectTagInfoEXT info = {
        STYPE(DEBUG_UTILS_OBJECT_TAG_INFO_EXT),
        .objectType = VK_OBJECT_TYPE_BUFFER,
        .objectHandle = (uint64_t)buffer->handle,
        .tagName = 1,
        .tagSize = sizeof tag,
        .pTag = tag,
    };
    CHECK(INSTANCE_PROC(vkSetDebugUtilsObjectTagEXT)(gpu.device, &info));
}

static void instrumentation(void) {
    gpu_open(&(Needs){
        .extensions = {"VK_EXT_calibrated_timestamps"},
        .v13 = {.privateData = VK_TRUE, .synchronization2 = VK_TRUE},
    });
    Buffer buffer = device_buffer("buffer", 256, 0);
    tag_buffer(&buffer);
    VkQueryPool pool = make_query_pool(VK_QUERY_TYPE_TIMESTAMP, 1, 0);
    VkCommandBuffer cmd = begin_commands();
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    INSTANCE_PROC(vkCmdBeginDebugUtilsLabelEXT)(cmd, LABEL("work"));
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, through_private_data(&buffer, 0x600d600d));
    INSTANCE_PROC(vkCmdInsertDebugUtilsLabelEXT)(cmd, LABEL("filled"));
    vkCmdWriteTimestamp2(cmd, VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT, pool, 0);
    INSTANCE_PROC(vkCmdEndDebugUtilsLabelEXT)(cmd);

    const uint64_t before = device_clock();
    INSTANCE_PROC(vkQueueBeginDebugUtilsLabelEXT)(gpu.queue.handle, LABEL("frame"));
    run(cmd);
    INSTANCE_PROC(vkQueueInsertDebugUtilsLabelEXT)(gpu.queue.handle, LABEL("finished"));
    INSTANCE_PROC(vkQueueEndDebugUtilsLabelEXT)(gpu.queue.handle);
    const uint64_t during = query_result(pool, 0);
    EXPECT(before <= during && during <= device_clock());
    expect_filled(&buffer, 0x600d600d);
}

const Case instrumentation_cases[] = {
    {"instrumentation", instrumentation},
    {0},
};
