/* Gives the real driver pages of our own for each allocation, as imported host memory. Lavapipe's
 * device address of a byte is its host address, so where the pages lie decides the addresses. */
#include "pages.h"
#include "discrete.h"
#include "mappings.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(CreateDevice)                                                                          \
    REPLACE(AllocateMemory)                                                                        \
    REPLACE(FreeMemory)                                                                            \
    CALL(MapMemory)
DEFINE_STAGE(discrete_pages_stage,
             has_own_mappings() || HAS(LOW_ADDRESSES) || HAS(OPAQUE_ADDRESSES), COMMANDS);

/* As on real GPUs, memory whose address replay may ask for lies apart from the rest. */
#define ORDINARY_START 0x10000000ull
#define REPLAYABLE_START 0x50000000ull
#define SPACE_SIZE (1ull << 32)
#define HIGH_BASE 0x200000000000ull
/* How far all memory moves when addresses are taken, so that none gets its old one by chance. */
#define TAKEN_SHIFT 0x08000000ull
#define OPAQUE_MARK (0x0a9ull << 52)

enum { GRANULE = 65536 };

typedef struct Block {
    struct Block *higher;
    uintptr_t start;
    size_t size;
    VkDeviceMemory twin; /* only on a device with sparse binding */
} Block;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Block *lowest;
static Table blocks, sparse_devices;

uint8_t *make_pages(uintptr_t address, size_t size) {
    int file = memfd_create("test-gpu", MFD_CLOEXEC);
    REQUIRE(file >= 0 && ftruncate(file, align_up(size, PAGE)) == 0, "cannot make shared pages");
    int flags = MAP_SHARED | (address ? MAP_FIXED_NOREPLACE : 0);
    void *pages = mmap((void *)address, size, PROT_READ | PROT_WRITE, flags, file, 0);
    close(file);
    return pages == MAP_FAILED ? NULL : pages;
}

void free_pages(uint8_t *pages, size_t size) {
    munmap(pages, size);
}

uint8_t *pages_of(VkDeviceMemory memory) {
    const Block *block = table_get(&blocks, memory);
    return block ? (uint8_t *)block->start : NULL;
}

uint64_t opaque_address_of(VkDeviceMemory memory) {
    return (uintptr_t)pages_of(memory) ^ OPAQUE_MARK;
}

static uintptr_t space_base(void) {
    return HAS(LOW_ADDRESSES) ? 0 : HIGH_BASE;
}

/* The first gap that fits, so a freed address soon comes round again. */
static uint8_t *place_anywhere(size_t size, bool replayable) {
    if (!HAS(LOW_ADDRESSES) && !replayable) {
        return make_pages(0, size);
    }
    bool taken = settings.fault == FAULT_MEMORY_ADDRESS_TAKEN ||
                 settings.fault == FAULT_BUFFER_ADDRESS_TAKEN;
    uintptr_t start = space_base() + (replayable ? REPLAYABLE_START : ORDINARY_START) +
                      (taken ? TAKEN_SHIFT : 0);
    for (const Block *block = lowest; start + size <= space_base() + SPACE_SIZE; start += size) {
        for (; block && block->start < start + size; block = block->higher) {
            start = block->start + block->size > start ? block->start + block->size : start;
        }
        uint8_t *pages = start + size <= space_base() + SPACE_SIZE ? make_pages(start, size) : NULL;
        if (pages) {
            return pages;
        }
    }
    return NULL;
}

static uint8_t *place_at(uint64_t opaque_address, size_t size) {
    uintptr_t start = opaque_address ^ OPAQUE_MARK;
    bool ours = start > space_base() && start - space_base() + size <= SPACE_SIZE;
    return ours && !strikes(FAULT_MEMORY_ADDRESS_TAKEN) ? make_pages(start, size) : NULL;
}

static Block **link_to(uintptr_t start) {
    Block **link = &lowest;
    while (*link && (*link)->start < start) {
        link = &(*link)->higher;
    }
    return link;
}

static bool is_external(const VkMemoryAllocateInfo *info) {
    const VkExportMemoryAllocateInfo *export =
        find_in_chain(info, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO);
    return (export && export->handleTypes) ||
           find_in_chain(info, VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR) ||
           find_in_chain(info, VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT);
}

static VkResult CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkDevice *device) {
    const VkPhysicalDeviceFeatures2 *chained =
        find_in_chain(info, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2);
    const VkPhysicalDeviceFeatures *features =
        chained ? &chained->features : info->pEnabledFeatures;
    VkResult result = next.CreateDevice(physical, info, allocator, device);
    if (result == VK_SUCCESS) {
        table_put(&sparse_devices, *device, &(bool){features && features->sparseBinding},
                  sizeof(bool));
    }
    return result;
}

/* Lavapipe cannot bind imported memory sparsely. So it allocates a twin, whose pages replace ours
 * at our address. */
static VkResult make_twin(VkDevice device, uint8_t *pages, size_t size, VkDeviceMemory *twin) {
    VkMemoryAllocateInfo info = {STYPE(MEMORY_ALLOCATE_INFO), NULL, size};
    VkResult result = next.AllocateMemory(device, &info, NULL, twin);
    if (result != VK_SUCCESS) {
        *twin = VK_NULL_HANDLE;
        return result;
    }
    void *real = NULL;
    next.MapMemory(device, *twin, 0, VK_WHOLE_SIZE, 0, &real);
    REQUIRE(mremap(real, 0, size, MREMAP_MAYMOVE | MREMAP_FIXED, pages) == pages,
            "cannot share the real driver's pages");
    return VK_SUCCESS;
}

VkDeviceMemory bindable_memory(VkDeviceMemory memory) {
    const Block *block = table_get(&blocks, memory);
    return block && block->twin ? block->twin : memory;
}

static VkResult allocate_locked(VkDevice device, const VkMemoryAllocateInfo *info,
                                const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    const VkMemoryAllocateFlagsInfo *flags =
        find_in_chain(info, VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO);
    const VkMemoryOpaqueCaptureAddressAllocateInfo *request =
        find_in_chain(info, VK_STRUCTURE_TYPE_MEMORY_OPAQUE_CAPTURE_ADDRESS_ALLOCATE_INFO);
    bool replayable = flags && flags->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
    uint64_t asked = request ? request->opaqueCaptureAddress : 0;
    if (is_external(info)) {
        return asked ? VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS
                     : next.AllocateMemory(device, info, allocator, memory);
    }
    /* Lavapipe's vector loads may run a little past the end. */
    size_t size = align_up(info->allocationSize + PAGE, GRANULE);
    uint8_t *pages = asked ? place_at(asked, size) : place_anywhere(size, replayable);
    if (!pages) {
        return asked ? VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS : VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    VkImportMemoryHostPointerInfoEXT import = {
        STYPE(IMPORT_MEMORY_HOST_POINTER_INFO_EXT),
        .pNext = info->pNext,
        .handleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT,
        .pHostPointer = pages,
    };
    VkMemoryAllocateInfo used = {info->sType, &import, size, info->memoryTypeIndex};
    Block block = {.start = (uintptr_t)pages, .size = size};
    bool sparse = *(const bool *)table_get(&sparse_devices, device);
    VkResult result = sparse ? make_twin(device, pages, size, &block.twin) : VK_SUCCESS;
    result = result == VK_SUCCESS ? next.AllocateMemory(device, &used, allocator, memory) : result;
    if (result != VK_SUCCESS) {
        next.FreeMemory(device, block.twin, NULL);
        free_pages(pages, size);
        return result;
    }
    Block **link = link_to((uintptr_t)pages);
    block.higher = *link;
    *link = table_put(&blocks, *memory, &block, sizeof block);
    return VK_SUCCESS;
}

static VkResult AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                               const VkAllocationCallbacks *allocator, VkDeviceMemory *memory) {
    pthread_mutex_lock(&lock);
    VkResult result = allocate_locked(device, info, allocator, memory);
    pthread_mutex_unlock(&lock);
    return result;
}

static void FreeMemory(VkDevice device, VkDeviceMemory memory,
                       const VkAllocationCallbacks *allocator) {
    pthread_mutex_lock(&lock);
    next.FreeMemory(device, memory, allocator);
    const Block *block = table_get(&blocks, memory);
    if (block) {
        next.FreeMemory(device, block->twin, NULL);
        *link_to(block->start) = block->higher;
        free_pages((uint8_t *)block->start, block->size);
        table_remove(&blocks, memory);
    }
    pthread_mutex_unlock(&lock);
}
