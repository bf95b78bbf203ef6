/* The discrete GPU's shader group handles: a seal, and then lavapipe's handle. Lavapipe gets each
 * table's address moved past the first seal, and so finds its handles and the data behind them. */
#include "host_steps.h"
#include "opaque_bytes.h"

#include <inttypes.h>

#define COMMANDS(REPLACE, CALL)                                                                    \
    REPLACE(GetPhysicalDeviceProperties2)                                                          \
    REPLACE(GetRayTracingShaderGroupHandlesKHR)                                                    \
    REPLACE(CmdTraceRaysKHR)                                                                       \
    REPLACE(CmdTraceRaysIndirectKHR)                                                               \
    REPLACE(CmdTraceRaysIndirect2KHR)
DEFINE_STAGE(discrete_shader_groups_stage, settings.discrete, COMMANDS);

enum { SEAL_SIZE = 32, REAL_SIZE = 32, HANDLE_ALIGNMENT = 32, BASE_ALIGNMENT = 64 };

typedef VkStridedDeviceAddressRegionKHR Region;

typedef struct {
    uint8_t seal[SEAL_SIZE], real[REAL_SIZE];
} Handle;

typedef struct {
    const VkTraceRaysIndirectCommand2KHR *from;
    VkTraceRaysIndirectCommand2KHR *to;
} IndirectTrace;

static void GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                         VkPhysicalDeviceProperties2 *out) {
    next.GetPhysicalDeviceProperties2(physical, out);
    VkPhysicalDeviceRayTracingPipelinePropertiesKHR *rays =
        find_in_chain(out, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR);
    if (rays && rays->shaderGroupHandleSize == REAL_SIZE) {
        rays->shaderGroupHandleSize = sizeof(Handle);
        rays->shaderGroupHandleAlignment = HANDLE_ALIGNMENT;
        rays->shaderGroupBaseAlignment = BASE_ALIGNMENT;
    }
}

static VkResult GetRayTracingShaderGroupHandlesKHR(VkDevice device, VkPipeline pipeline,
                                                   uint32_t first, uint32_t count, size_t size,
                                                   void *data) {
    REQUIRE(size >= count * sizeof(Handle), "%u shader group handles do not fit in %zu bytes",
            count, size);
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++) {
        Handle handle = {0};
        result = next.GetRayTracingShaderGroupHandlesKHR(device, pipeline, first + i, 1, REAL_SIZE,
                                                         handle.real);
        derive_bytes(handle.seal, SEAL_SIZE, handle.real, REAL_SIZE);
        ((Handle *)data)[i] = handle;
    }
    return result;
}

/* Only the raygen record is sure to be used. The others may hold anything. */
static void check_raygen(void *record) {
    const Handle *handle = record;
    uint8_t seal[SEAL_SIZE];
    REQUIRE(handle, "a trace has no raygen record");
    derive_bytes(seal, SEAL_SIZE, handle->real, REAL_SIZE);
    REQUIRE(memcmp(seal, handle->seal, SEAL_SIZE) == 0,
            "the raygen record holds no shader group handle of this device");
}

static VkDeviceAddress real_table(const char *what, VkDeviceAddress address, VkDeviceSize stride) {
    if (!address) {
        return 0;
    }
    REQUIRE(address % BASE_ALIGNMENT == 0, "the %s table's address is not a multiple of %d", what,
            BASE_ALIGNMENT);
    REQUIRE(stride % HANDLE_ALIGNMENT == 0 && (stride == 0 || stride >= sizeof(Handle)),
            "the %s table's stride of %" PRIu64 " does not suit handles of %zu, aligned to %d",
            what, stride, sizeof(Handle), HANDLE_ALIGNMENT);
    return address + SEAL_SIZE;
}

/* A compound literal, so that it lasts for the call in whose arguments it stands. */
#define REAL_REGION(name)                                                                          \
    &(Region){real_table(#name, name->deviceAddress, name->stride), name->stride, name->size}

static void CmdTraceRaysKHR(VkCommandBuffer cmd, const Region *raygen, const Region *miss,
                            const Region *hit, const Region *callable, uint32_t width,
                            uint32_t height, uint32_t depth) {
    record_step(cmd, check_raygen, at_address(raygen->deviceAddress));
    next.CmdTraceRaysKHR(cmd, REAL_REGION(raygen), REAL_REGION(miss), REAL_REGION(hit),
                         REAL_REGION(callable), width, height, depth);
}

static void CmdTraceRaysIndirectKHR(VkCommandBuffer cmd, const Region *raygen, const Region *miss,
                                    const Region *hit, const Region *callable,
                                    VkDeviceAddress size) {
    record_step(cmd, check_raygen, at_address(raygen->deviceAddress));
    next.CmdTraceRaysIndirectKHR(cmd, REAL_REGION(raygen), REAL_REGION(miss), REAL_REGION(hit),
                                 REAL_REGION(callable), size);
}

static void translate_arguments(void *data) {
    const IndirectTrace *trace = data;
    VkTraceRaysIndirectCommand2KHR *to = trace->to;
    memcpy(to, trace->from, sizeof *to);
    void *raygen = at_address(to->raygenShaderRecordAddress);
    to->raygenShaderRecordAddress = real_table("raygen", to->raygenShaderRecordAddress, 0);
    check_raygen(raygen);
#define TRANSLATE(name)                                                                            \
    to->name##ShaderBindingTableAddress =                                                          \
        real_table(#name, to->name##ShaderBindingTableAddress, to->name##ShaderBindingTableStride)
    TRANSLATE(miss);
    TRANSLATE(hit);
    TRANSLATE(callable);
#undef TRANSLATE
}

static void CmdTraceRaysIndirect2KHR(VkCommandBuffer cmd, VkDeviceAddress arguments) {
    IndirectTrace trace = {at_address(arguments), at_address(argument_room(cmd))};
    record_step(cmd, translate_arguments, keep(cmd, &trace, sizeof trace));
    next.CmdTraceRaysIndirect2KHR(cmd, argument_room(cmd));
}
