/* Sets up whichever GPU the program runs on, and gives resources memory. Written by vkrepro. */

#include "vkrepro_sketch.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

/* Exit statuses other than 0, as vkrepro's. */
enum { DIFFERS = 1, BAD_FILE = 2, UNSUPPORTED = 3, DEVICE_LOST = 4 };

#define MUST(...) must((__VA_ARGS__), __LINE__)
#define FUNCTION(name) ((PFN_##name)function(#name))
#define MOST 256

static VkInstance instance;
static VkPhysicalDevice gpu;
static VkPhysicalDeviceProperties gpu_properties;
static VkDevice device;
static VkQueue queue;
static uint32_t queue_family;

static const char *extensions[MOST];
static uint32_t extension_count;
static void *feature_chain;
static bool has_addresses;

/* Device memory, and its mapping if the host can see it. */
struct memory {
    VkDeviceMemory handle;
    uint8_t *bytes;
};

HELPER void give_up(int status, const char *what, const char *detail)
{
    fprintf(stderr, "%s%s\n", what, detail);
    exit(status);
}

HELPER void must(VkResult result, int line)
{
    if (result < 0) {
        fprintf(stderr, "line %d: the driver returned %d\n", line, result);
        exit(result == VK_ERROR_DEVICE_LOST ? DEVICE_LOST : UNSUPPORTED);
    }
}

/* A function under its core name or an extension's. */
HELPER PFN_vkVoidFunction function(const char *name)
{
    static const char *const suffixes[] = {"", "KHR", "EXT"};
    int length = (int)strlen(name);
    if (!strcmp(name + length - 3, "KHR") || !strcmp(name + length - 3, "EXT"))
        length -= 3;
    for (int at = 0; at < 3; at++) {
        char spelling[128];
        snprintf(spelling, sizeof spelling, "%.*s%s", length, name, suffixes[at]);
        PFN_vkVoidFunction found = vkGetDeviceProcAddr(device, spelling);
        if (found)
            return found;
    }
    give_up(UNSUPPORTED, "this GPU lacks ", name);
    return NULL;
}

/* Data lasts until the next submission, by when the call that it was for has been made. */
static void **loaded;

HELPER void *zeros(size_t size)
{
    void **block = calloc(1, size + 2 * sizeof(void *));
    if (!block)
        give_up(UNSUPPORTED, "out of memory", "");
    block[0] = loaded;
    loaded = block;
    return block + 2;
}

HELPER void *load(const char *path, size_t size)
{
    void *bytes = zeros(size);
    FILE *file = fopen(path, "rb");
    if (!file || fread(bytes, 1, size, file) != size)
        give_up(BAD_FILE, "run the program in its own folder; it cannot read ", path);
    fclose(file);
    return bytes;
}

HELPER void free_loaded(void)
{
    while (loaded) {
        void **next = loaded[0];
        free(loaded);
        loaded = next;
    }
}

HELPER void choose_gpu(const char *wish)
{
    VkApplicationInfo program = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_MAKE_VERSION(1, 4, 0)};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &program};
    VkPhysicalDevice all[MOST];
    VkQueueFamilyProperties families[MOST];
    uint32_t count = MOST;
    VkResult result;
    /* Some drivers refuse a version that is newer than their own. */
    while ((result = vkCreateInstance(&info, NULL, &instance)) == VK_ERROR_INCOMPATIBLE_DRIVER && program.apiVersion > VK_API_VERSION_1_1)
        program.apiVersion -= VK_MAKE_VERSION(0, 1, 0);
    MUST(result);
    MUST(vkEnumeratePhysicalDevices(instance, &count, all));
    for (uint32_t at = 0; at < count && !gpu; at++) {
        vkGetPhysicalDeviceProperties(all[at], &gpu_properties);
        if (!wish || strstr(gpu_properties.deviceName, wish))
            gpu = all[at];
    }
    if (!gpu)
        give_up(UNSUPPORTED, "no GPU was found", wish ? " with that name" : "");
    count = MOST;
    vkGetPhysicalDeviceQueueFamilyProperties(gpu, &count, families);
    while (queue_family + 1 < count && (~families[queue_family].queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)))
        queue_family++;
    printf("running on %s\n", gpu_properties.deviceName);
}

HELPER bool has_extension(const char *name)
{
    uint32_t count = 0;
    vkEnumerateDeviceExtensionProperties(gpu, NULL, &count, NULL);
    VkExtensionProperties *all = zeros(count * sizeof *all);
    vkEnumerateDeviceExtensionProperties(gpu, NULL, &count, all);
    while (count--)
        if (!strcmp(all[count].extensionName, name))
            return true;
    return false;
}

HELPER void want_extension(const char *name)
{
    if (has_extension(name))
        extensions[extension_count++] = name;
    else
        printf("note: this GPU lacks %s\n", name);
}

/* Turns off the features in `wanted` that `offered` lacks. */
HELPER void keep_offered(VkBool32 *wanted, const VkBool32 *offered, size_t size)
{
    for (size_t at = 0; at < size / sizeof *wanted; at++)
        wanted[at] = wanted[at] == VK_TRUE && offered[at];
}

/* `features` is a feature struct that Vulkan 1.`minor` or `extension` provides. */
HELPER void want_features(uint32_t minor, const char *extension, size_t size, const void *features)
{
    if (VK_VERSION_MINOR(gpu_properties.apiVersion) < minor && !(extension && has_extension(extension)))
        return;
    VkBaseOutStructure *wanted = memcpy(zeros(size), features, size), *offered = zeros(size);
    VkPhysicalDeviceFeatures2 question = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = offered};
    offered->sType = wanted->sType;
    vkGetPhysicalDeviceFeatures2(gpu, &question);
    keep_offered((VkBool32 *)(wanted + 1), (VkBool32 *)(offered + 1), size - sizeof *wanted);
    if (wanted->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES)
        has_addresses |= ((VkPhysicalDeviceVulkan12Features *)wanted)->bufferDeviceAddress;
    has_addresses |= wanted->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BUFFER_DEVICE_ADDRESS_FEATURES;
    wanted->pNext = feature_chain;
    feature_chain = wanted;
}

HELPER void create_device(VkPhysicalDeviceFeatures features)
{
    VkPhysicalDeviceFeatures offered;
    vkGetPhysicalDeviceFeatures(gpu, &offered);
    keep_offered((VkBool32 *)&features, (VkBool32 *)&offered, sizeof features);
    VkDeviceQueueCreateInfo queues = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
        .queueFamilyIndex = queue_family,
        .queueCount = 1,
        .pQueuePriorities = (float[]){1}};
    VkDeviceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .pNext = feature_chain,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queues,
        .enabledExtensionCount = extension_count,
        .ppEnabledExtensionNames = extensions,
        .pEnabledFeatures = &features};
    MUST(vkCreateDevice(gpu, &info, NULL, &device));
    vkGetDeviceQueue(device, queue_family, 0, &queue);
}

/* The format itself, or where this GPU lacks it, the one with the other kind of depth. */
HELPER VkFormat depth_format(VkFormat format)
{
    VkFormatProperties support;
    vkGetPhysicalDeviceFormatProperties(gpu, format, &support);
    if (support.optimalTilingFeatures & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)
        return format;
    switch (format) {
    case VK_FORMAT_D24_UNORM_S8_UINT: return VK_FORMAT_D32_SFLOAT_S8_UINT;
    case VK_FORMAT_D32_SFLOAT_S8_UINT: return VK_FORMAT_D24_UNORM_S8_UINT;
    case VK_FORMAT_X8_D24_UNORM_PACK32: return VK_FORMAT_D32_SFLOAT;
    case VK_FORMAT_D32_SFLOAT: return VK_FORMAT_X8_D24_UNORM_PACK32;
    default: return format;
    }
}

/* Memory that the host can see starts as zeros. */
HELPER struct memory allocate(VkMemoryRequirements needs, bool host)
{
    VkMemoryPropertyFlags wanted = host ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                        : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkMemoryAllocateFlagsInfo flags = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    VkMemoryAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .pNext = has_addresses ? &flags : NULL, .allocationSize = needs.size};
    VkPhysicalDeviceMemoryProperties types;
    struct memory memory = {0};
    vkGetPhysicalDeviceMemoryProperties(gpu, &types);
    while (!(needs.memoryTypeBits >> info.memoryTypeIndex & 1) || (~types.memoryTypes[info.memoryTypeIndex].propertyFlags & wanted))
        if (++info.memoryTypeIndex == types.memoryTypeCount)
            give_up(UNSUPPORTED, "this GPU has no suitable memory type", "");
    MUST(vkAllocateMemory(device, &info, NULL, &memory.handle));
    if (host) {
        MUST(vkMapMemory(device, memory.handle, 0, VK_WHOLE_SIZE, 0, (void **)&memory.bytes));
        memset(memory.bytes, 0, needs.size);
    }
    return memory;
}

HELPER void release(struct memory memory)
{
    vkFreeMemory(device, memory.handle, NULL);
}

HELPER struct memory back_buffer(VkBuffer buffer, bool host)
{
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    struct memory memory = allocate(needs, host);
    MUST(vkBindBufferMemory(device, buffer, memory.handle, 0));
    return memory;
}

HELPER struct memory back_image(VkImage image, bool host)
{
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device, image, &needs);
    struct memory memory = allocate(needs, host);
    MUST(vkBindImageMemory(device, image, memory.handle, 0));
    return memory;
}

/* For an image that is made like another, and has that one's contents. */
HELPER void alias_image(VkImage image, struct memory memory, VkDeviceSize offset)
{
    MUST(vkBindImageMemory(device, image, memory.handle, offset));
}

/* For resources that overlap, and so must keep their offsets in one allocation of `size` bytes. */
HELPER void make_room(struct memory *memory, VkDeviceSize size, VkMemoryRequirements needs, VkDeviceSize offset, bool host)
{
    if (offset % needs.alignment)
        give_up(UNSUPPORTED, "this GPU cannot overlap resources at the program's offsets", "");
    needs.size += size;
    if (!memory->handle)
        *memory = allocate(needs, host);
}

HELPER void share_memory(struct memory *memory, VkDeviceSize size, VkBuffer buffer, VkDeviceSize offset, bool host)
{
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, buffer, &needs);
    make_room(memory, size, needs, offset, host);
    MUST(vkBindBufferMemory(device, buffer, memory->handle, offset));
}

HELPER void share_image(struct memory *memory, VkDeviceSize size, VkImage image, VkDeviceSize offset, bool host)
{
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(device, image, &needs);
    make_room(memory, size, needs, offset, host);
    alias_image(image, *memory, offset);
}

HELPER void run(uint32_t count, const VkCommandBuffer *commands)
{
    VkSubmitInfo info = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = count, .pCommandBuffers = commands};
    MUST(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
    MUST(vkQueueWaitIdle(queue));
}

HELPER void submit_and_wait(uint32_t count, const VkCommandBuffer *commands)
{
    run(count, commands);
    free_loaded();
}

/* Where each buffer was in the capture, and where it is here. */
static struct place {
    uint64_t start[2], size;
} *places;
static size_t place_count;

HELPER void learn_address(VkBuffer buffer, uint64_t captured, uint64_t size)
{
    VkBufferDeviceAddressInfo info = {.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer};
    places = realloc(places, (place_count + 1) * sizeof *places);
    places[place_count++] = (struct place){{captured, FUNCTION(vkGetBufferDeviceAddress)(device, &info)}, size};
}

/* Moves every address in some bytes: from the capture's buffers to ours, or `back`. */
HELPER void *move_addresses(uint8_t *bytes, size_t size, bool back)
{
    for (size_t at = 0; place_count && at + 8 <= size; at += 4) {
        uint64_t word;
        memcpy(&word, bytes + at, 8);
        for (struct place *place = places + place_count; place-- != places;) {
            if (word - place->start[back] < place->size) {
                word += place->start[!back] - place->start[back];
                memcpy(bytes + at, &word, 8);
                at += 4;
                break;
            }
        }
    }
    return bytes;
}

HELPER void *relocated(void *bytes, size_t size)
{
    return move_addresses(bytes, size, false);
}
