/* Lavapipe never sees the program's descriptor buffers. It finds each set in a slot of one shadow
 * buffer, into which a host step translates the bound sets before each draw, dispatch or trace. */
#include "addresses.h"
#include "bind_points.h"
#include "descriptors.h"
#include "host_steps.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(DestroyDevice)                                                                         \
    REPLACE(BeginCommandBuffer)                                                                    \
    REPLACE(CmdBindDescriptorBuffersEXT)                                                           \
    REPLACE(CmdSetDescriptorBufferOffsetsEXT)                                                      \
    REPLACE(CmdSetDescriptorBufferOffsets2EXT)                                                     \
    REPLACE(CmdDraw)                                                                               \
    REPLACE(CmdDrawIndexed)                                                                        \
    REPLACE(CmdDrawIndirect)                                                                       \
    REPLACE(CmdDrawIndexedIndirect)                                                                \
    REPLACE(CmdDrawIndirectCount)                                                                  \
    REPLACE(CmdDrawIndexedIndirectCount)                                                           \
    REPLACE(CmdDrawIndirectByteCountEXT)                                                           \
    REPLACE(CmdDrawMultiEXT)                                                                       \
    REPLACE(CmdDrawMultiIndexedEXT)                                                                \
    REPLACE(CmdDrawMeshTasksEXT)                                                                   \
    REPLACE(CmdDrawMeshTasksIndirectEXT)                                                           \
    REPLACE(CmdDrawMeshTasksIndirectCountEXT)                                                      \
    REPLACE(CmdDispatch)                                                                           \
    REPLACE(CmdDispatchBase)                                                                       \
    REPLACE(CmdDispatchIndirect)                                                                   \
    REPLACE(CmdTraceRaysKHR)                                                                       \
    REPLACE(CmdTraceRaysIndirectKHR)                                                               \
    REPLACE(CmdTraceRaysIndirect2KHR)                                                              \
    REPLACE(CmdExecuteGeneratedCommandsEXT)
DEFINE_STAGE(discrete_descriptor_buffers_stage, settings.discrete, COMMANDS);

#define SLOT_SIZE (256ull << 20)
#define SHADOW_SIZE (MOST_SETS * SLOT_SIZE)

/* Lavapipe binds embedded samplers only while it has no buffer 0. */
enum { MOST_BUFFERS = 8, SHADOW_INDEX = 1 };

typedef struct {
    const SetLayout *layout;
    VkDeviceAddress address;
    VkDeviceSize room;
} BoundSet;

typedef struct {
    uint8_t *shadow; /* null until the bind point has a set */
    BoundSet sets[MOST_SETS];
} BoundSets;

typedef struct {
    uint8_t *shadow;
    VkDeviceAddress buffers[MOST_BUFFERS];
    BoundSets points[POINT_COUNT];
} Bindings;

static Table shadows, recordings;
/* Spares the draws of other programs a look-up. */
static atomic_bool in_use;

static uint8_t *shadow_of(VkDevice device) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    uint8_t **shadow = table_get(&shadows, device);
    if (!shadow) {
        void *pages = mmap(NULL, SHADOW_SIZE, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        REQUIRE(pages != MAP_FAILED, "cannot reserve addresses for descriptors");
        shadow = table_put(&shadows, device, &pages, sizeof pages);
    }
    pthread_mutex_unlock(&lock);
    return *shadow;
}

static void DestroyDevice(VkDevice device, const VkAllocationCallbacks *allocator) {
    uint8_t **shadow = table_get(&shadows, device);
    if (shadow) {
        munmap(*shadow, SHADOW_SIZE);
        table_remove(&shadows, device);
    }
    next.DestroyDevice(device, allocator);
}

static VkResult BeginCommandBuffer(VkCommandBuffer cmd, const VkCommandBufferBeginInfo *info) {
    table_remove(&recordings, cmd);
    return next.BeginCommandBuffer(cmd, info);
}

static void CmdBindDescriptorBuffersEXT(VkCommandBuffer cmd, uint32_t count,
                                        const VkDescriptorBufferBindingInfoEXT *infos) {
    Bindings *bindings = table_get(&recordings, cmd);
    if (!bindings) {
        in_use = true;
        Bindings fresh = {shadow_of(device_of(cmd))};
        bindings = table_put(&recordings, cmd, &fresh, sizeof fresh);
        const VkDescriptorBufferBindingInfoEXT real[] = {
            {STYPE(DESCRIPTOR_BUFFER_BINDING_INFO_EXT)},
            {STYPE(DESCRIPTOR_BUFFER_BINDING_INFO_EXT), NULL, (uintptr_t)bindings->shadow},
        };
        next.CmdBindDescriptorBuffersEXT(cmd, COUNT(real), real);
    }
    REQUIRE(count <= MOST_BUFFERS, "%u descriptor buffers are too many", count);
    for (uint32_t i = 0; i < count; i++) {
        REQUIRE(infos[i].address % DESCRIPTOR_BUFFER_ALIGNMENT == 0,
                "a descriptor buffer's address is not a multiple of %d",
                DESCRIPTOR_BUFFER_ALIGNMENT);
        bindings->buffers[i] = infos[i].address;
    }
}

static void CmdSetDescriptorBufferOffsetsEXT(VkCommandBuffer cmd, VkPipelineBindPoint point,
                                             VkPipelineLayout layout, uint32_t first,
                                             uint32_t count, const uint32_t *buffers,
                                             const VkDeviceSize *offsets) {
    Bindings *bindings = table_get(&recordings, cmd);
    for (uint32_t i = 0, set = first; i < count; i++, set++) {
        REQUIRE(bindings && buffers[i] < MOST_BUFFERS && bindings->buffers[buffers[i]],
                "descriptor buffer %u is not bound", buffers[i]);
        REQUIRE(offsets[i] % DESCRIPTOR_BUFFER_ALIGNMENT == 0,
                "descriptor buffer offset %" PRIu64 " is not a multiple of %d", offsets[i],
                DESCRIPTOR_BUFFER_ALIGNMENT);
        REQUIRE(set_layout_in(layout, set), "set %u is not for descriptor buffers", set);
        VkDeviceAddress start = bindings->buffers[buffers[i]];
        VkDeviceSize size = room_at(start);
        REQUIRE(offsets[i] < size, "offset %" PRIu64 " is outside its descriptor buffer",
                offsets[i]);
        BoundSets *bound = &bindings->points[point_of(point)];
        bound->shadow = bindings->shadow;
        bound->sets[set] =
            (BoundSet){set_layout_in(layout, set), start + offsets[i], size - offsets[i]};
        next.CmdSetDescriptorBufferOffsetsEXT(cmd, point, layout, set, 1, &(uint32_t){SHADOW_INDEX},
                                              &(VkDeviceSize){set * SLOT_SIZE});
    }
}

static void CmdSetDescriptorBufferOffsets2EXT(VkCommandBuffer cmd,
                                              const VkSetDescriptorBufferOffsetsInfoEXT *info) {
    for (Point point = 0; point < POINT_COUNT; point++) {
        if (has_point(info->stageFlags, point)) {
            CmdSetDescriptorBufferOffsetsEXT(cmd, bind_point_of(point), info->layout,
                                             info->firstSet, info->setCount, info->pBufferIndices,
                                             info->pOffsets);
        }
    }
}

static void translate_sets(void *data) {
    const BoundSets *bound = data;
    for (uint32_t i = 0; i < MOST_SETS; i++) {
        const BoundSet *set = &bound->sets[i];
        if (set->layout) {
            translate_set(set->layout, at_address(set->address), set->room,
                          bound->shadow + i * SLOT_SIZE, SLOT_SIZE);
        }
    }
}

static void before_shaders(VkCommandBuffer cmd, Point point) {
    const Bindings *bindings = in_use ? table_get(&recordings, cmd) : NULL;
    if (bindings && bindings->points[point].shadow) {
        record_step(cmd, translate_sets, keep(cmd, &bindings->points[point], sizeof(BoundSets)));
    }
}

static void CmdExecuteGeneratedCommandsEXT(VkCommandBuffer cmd, VkBool32 preprocessed,
                                           const VkGeneratedCommandsInfoEXT *info) {
    for (Point point = 0; point < POINT_COUNT; point++) {
        if (has_point(info->shaderStages, point)) {
            before_shaders(cmd, point);
        }
    }
    next.CmdExecuteGeneratedCommandsEXT(cmd, preprocessed, info);
}

#define RUNS_SHADERS(point, name, arguments, ...)                                                  \
    static void name(VkCommandBuffer cmd, __VA_ARGS__) {                                           \
        before_shaders(cmd, POINT_##point);                                                        \
        next.name arguments;                                                                       \
    }
#define INDIRECT_DRAW(name)                                                                        \
    RUNS_SHADERS(GRAPHICS, name, (cmd, buffer, offset, count, stride), VkBuffer buffer,            \
                 VkDeviceSize offset, uint32_t count, uint32_t stride)
#define COUNTED_DRAW(name)                                                                         \
    RUNS_SHADERS(GRAPHICS, name, (cmd, buffer, offset, counter, counter_offset, most, stride),     \
                 VkBuffer buffer, VkDeviceSize offset, VkBuffer counter,                           \
                 VkDeviceSize counter_offset, uint32_t most, uint32_t stride)

RUNS_SHADERS(GRAPHICS, CmdDraw, (cmd, vertices, instances, first, first_instance),
             uint32_t vertices, uint32_t instances, uint32_t first, uint32_t first_instance)
RUNS_SHADERS(GRAPHICS, CmdDrawIndexed, (cmd, indices, instances, first, base, first_instance),
             uint32_t indices, uint32_t instances, uint32_t first, int32_t base,
             uint32_t first_instance)
INDIRECT_DRAW(CmdDrawIndirect)
INDIRECT_DRAW(CmdDrawIndexedIndirect)
INDIRECT_DRAW(CmdDrawMeshTasksIndirectEXT)
COUNTED_DRAW(CmdDrawIndirectCount)
COUNTED_DRAW(CmdDrawIndexedIndirectCount)
COUNTED_DRAW(CmdDrawMeshTasksIndirectCountEXT)
RUNS_SHADERS(GRAPHICS, CmdDrawIndirectByteCountEXT,
             (cmd, instances, first, counter, offset, bias, stride), uint32_t instances,
             uint32_t first, VkBuffer counter, VkDeviceSize offset, uint32_t bias, uint32_t stride)
RUNS_SHADERS(GRAPHICS, CmdDrawMultiEXT, (cmd, count, draws, instances, first, stride),
             uint32_t count, const VkMultiDrawInfoEXT *draws, uint32_t instances, uint32_t first,
             uint32_t stride)
RUNS_SHADERS(GRAPHICS, CmdDrawMultiIndexedEXT, (cmd, count, draws, instances, first, stride, base),
             uint32_t count, const VkMultiDrawIndexedInfoEXT *draws, uint32_t instances,
             uint32_t first, uint32_t stride, const int32_t *base)
RUNS_SHADERS(GRAPHICS, CmdDrawMeshTasksEXT, (cmd, x, y, z), uint32_t x, uint32_t y, uint32_t z)

RUNS_SHADERS(COMPUTE, CmdDispatch, (cmd, x, y, z), uint32_t x, uint32_t y, uint32_t z)
RUNS_SHADERS(COMPUTE, CmdDispatchBase, (cmd, base_x, base_y, base_z, x, y, z), uint32_t base_x,
             uint32_t base_y, uint32_t base_z, uint32_t x, uint32_t y, uint32_t z)
RUNS_SHADERS(COMPUTE, CmdDispatchIndirect, (cmd, buffer, offset), VkBuffer buffer,
             VkDeviceSize offset)

typedef const VkStridedDeviceAddressRegionKHR *Region;
RUNS_SHADERS(RAYS, CmdTraceRaysKHR, (cmd, raygen, miss, hit, callable, x, y, z), Region raygen,
             Region miss, Region hit, Region callable, uint32_t x, uint32_t y, uint32_t z)
RUNS_SHADERS(RAYS, CmdTraceRaysIndirectKHR, (cmd, raygen, miss, hit, callable, size), Region raygen,
             Region miss, Region hit, Region callable, VkDeviceAddress size)
RUNS_SHADERS(RAYS, CmdTraceRaysIndirect2KHR, (cmd, arguments), VkDeviceAddress arguments)
