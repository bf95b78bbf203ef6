/* Memory that is imported, and whose contents change without vkMapMemory on it. */
#include "harness/harness.h"

enum { SIZE = 4096, HOST_ALIGNMENT = 65536 };

static Buffer external_buffer(const char *name, VkExternalMemoryHandleTypeFlagBits type) {
    VkPhysicalDeviceExternalBufferInfo query = {
        STYPE(PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO),
        .usage = BUFFER_TRANSFERS,
        .handleType = type,
    };
    VkExternalBufferProperties answer = {STYPE(EXTERNAL_BUFFER_PROPERTIES)};
    vkGetPhysicalDeviceExternalBufferProperties(gpu.physical, &query, &answer);
    if (!(answer.externalMemoryProperties.compatibleHandleTypes & type)) {
        skip("buffers in this kind of external memory");
    }
    VkExternalMemoryBufferCreateInfo external = {
        STYPE(EXTERNAL_MEMORY_BUFFER_CREATE_INFO),
        .handleTypes = type,
    };
    return unbound_buffer(name, SIZE, BUFFER_TRANSFERS, &external);
}

/* Twice changes the bytes behind `imported`, and has the device copy them. */
static void expect_device_sees(const Buffer *imported, void *bytes) {
    Buffer copied = device_buffer("copied", SIZE, 0);
    for (uint32_t round = 1; round <= 2; round++) {
        write_noise(bytes, SIZE, round);
        VkCommandBuffer cmd = begin_commands();
        copy_buffer(cmd, imported, &copied);
        run(cmd);
        expect_bytes("copied", read_buffer(&copied), bytes, SIZE);
    }
}

static void host_pointer(void) {
    gpu_open(&(Needs){.extensions = {"VK_EXT_external_memory_host"}});
    VkImportMemoryHostPointerInfoEXT import = {
        STYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT),
        .handleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT,
    };
    Buffer buffer = external_buffer("imported", import.handleType);
    VkMemoryRequirements needs = buffer_requirements(&buffer);
    needs.size = align_up(needs.size, HOST_ALIGNMENT);
    import.pHostPointer = aligned_alloc(HOST_ALIGNMENT, needs.size);
    memset(import.pHostPointer, 0, needs.size);
    VkMemoryHostPointerPropertiesEXT properties = {STYPE(MEMORY_HOST_POINTER_PROPERTIES_EXT)};
    CHECK(PROC(vkGetMemoryHostPointerPropertiesEXT)(gpu.device, import.handleType,
                                                    import.pHostPointer, &properties));
    needs.memoryTypeBits &= properties.memoryTypeBits;
    bind_buffer(&buffer, allocate(needs, HOST_MEMORY, &import), 0);
    expect_device_sees(&buffer, import.pHostPointer);

    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &buffer, 0, VK_WHOLE_SIZE, 0x600d600d);
    run(cmd);
    expect_words("imported", import.pHostPointer, 0, SIZE / 4, 0x600d600d);
    destroy_buffer(&buffer);
    free(import.pHostPointer);
}

/* The host writes through the exporting allocation, and the device reads the importing one. */
static void file_descriptor(void) {
    gpu_open(&(Needs){.extensions = {"VK_KHR_external_memory_fd"}});
    const VkExternalMemoryHandleTypeFlagBits type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    Buffer buffer = external_buffer("imported", type);
    VkMemoryRequirements needs = buffer_requirements(&buffer);
    VkExportMemoryAllocateInfo export = {STYPE(EXPORT_MEMORY_ALLOCATE_INFO), NULL, type};
    VkDeviceMemory exported = allocate(needs, HOST_MEMORY, &export);
    VkMemoryGetFdInfoKHR get = {STYPE(MEMORY_GET_FD_INFO_KHR), NULL, exported, type};
    VkImportMemoryFdInfoKHR import = {STYPE(IMPORT_MEMORY_FD_INFO_KHR), NULL, type};
    CHECK(PROC(vkGetMemoryFdKHR)(gpu.device, &get, &import.fd));
    bind_buffer(&buffer, allocate(needs, HOST_MEMORY, &import), 0);
    expect_device_sees(&buffer, map(exported));
}

const Case external_cases[] = {
    {"import-host", host_pointer},
    {"import-fd", file_descriptor},
    {0},
};
