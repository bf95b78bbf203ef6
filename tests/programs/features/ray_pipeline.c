/* A pipeline with every kind of shader group, which each round traces in all three ways. */
#include "cases.h"
#include "tracer.h"

typedef struct {
    VkTraceRaysIndirectCommand2KHR whole;
    VkTraceRaysIndirectCommandKHR size;
} Arguments;

static VkDeviceSize largest_stack(VkPipeline pipeline, uint32_t first, uint32_t last,
                                  VkShaderGroupShaderKHR shader) {
    VkDeviceSize most = 0;
    for (uint32_t group = first; group <= last; group++) {
        VkDeviceSize size =
            PROC(vkGetRayTracingShaderGroupStackSizeKHR)(gpu.device, pipeline, group, shader);
        most = size > most ? size : most;
    }
    return most;
}

/* As if one shader of each kind ran at once. */
static uint32_t stack_size(VkPipeline pipeline) {
#define STACK(first, last, shader)                                                                 \
    largest_stack(pipeline, GROUP_##first, GROUP_##last, VK_SHADER_GROUP_SHADER_##shader##_KHR)
    return STACK(RAYGEN, RAYGEN, GENERAL) + STACK(MISS, OTHER_MISS, GENERAL) +
           STACK(HIT, PROCEDURAL, CLOSEST_HIT) + STACK(ANY_HIT, ANY_HIT, ANY_HIT) +
           STACK(PROCEDURAL, PROCEDURAL, INTERSECTION) + STACK(CALLABLE, CALLABLE, GENERAL);
#undef STACK
}

static VkPipeline make_pipeline(VkPipelineLayout layout) {
    const VkDynamicState state = VK_DYNAMIC_STATE_RAY_TRACING_PIPELINE_STACK_SIZE_KHR;
    VkPipelineDynamicStateCreateInfo dynamic = {
        STYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO), NULL, 0, 1, &state,
    };
    RayPipeline description;
    describe_groups(&description, layout, 0, GROUPS);
    description.info.pDynamicState = &dynamic;
    return make_ray_pipeline("rays", &description.info);
}

static VkDeviceAddress upload_arguments(VkCommandBuffer cmd, const ShaderTable *table) {
#define REGION(name)                                                                               \
    table->regions[name].deviceAddress, table->regions[name].size, table->regions[name].stride
    const VkStridedDeviceAddressRegionKHR *raygen = &table->regions[REGION_RAYGEN];
    const Arguments arguments = {
        {raygen->deviceAddress, raygen->size, REGION(REGION_MISS), REGION(REGION_HIT),
         REGION(REGION_CALLABLE), SIDE, SIDE, 1},
        {SIDE, SIDE, 1},
    };
#undef REGION
    Buffer staging = buffer_of("staging", &arguments, sizeof arguments, 0);
    Buffer buffer = device_buffer("arguments", sizeof arguments,
                                  ADDRESSED | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    copy_buffer(cmd, &staging, &buffer);
    return address_of(&buffer);
}

static void trace_three_ways(VkCommandBuffer cmd, const Tracer *tracer, VkDeviceAddress arguments,
                             uint32_t round) {
    const VkStridedDeviceAddressRegionKHR *regions = tracer->table.regions;
    select_slice(cmd, tracer, round, 0);
    trace_directly(cmd, tracer);
    select_slice(cmd, tracer, round, 1);
    PROC(vkCmdTraceRaysIndirectKHR)(cmd, &regions[REGION_RAYGEN], &regions[REGION_MISS],
                                    &regions[REGION_HIT], &regions[REGION_CALLABLE],
                                    arguments + offsetof(Arguments, size));
    select_slice(cmd, tracer, round, 2);
    PROC(vkCmdTraceRaysIndirect2KHR)(cmd, arguments + offsetof(Arguments, whole));
}

void ray_pipeline(void) {
    VkPhysicalDeviceRayTracingMaintenance1FeaturesKHR features = {
        STYPE(PHYSICAL_DEVICE_RAY_TRACING_MAINTENANCE_1_FEATURES_KHR),
        .rayTracingMaintenance1 = VK_TRUE,
        .rayTracingPipelineTraceRaysIndirect2 = VK_TRUE,
    };
    Needs needs = {.extensions = {"VK_KHR_ray_tracing_maintenance1"}, .chain = &features};
    gpu_open_with_tracing(needs, true);
    Tracer tracer;
    open_tracer(&tracer, MAX_SLICES);
    VkPipeline pipeline = make_pipeline(tracer.layout);
    uint32_t stack = stack_size(pipeline);
    write_handles(&tracer.table, pipeline, 0, 0, GROUPS);
    VkCommandBuffer cmd = begin_commands();
    upload_table(cmd, &tracer, 1);
    VkDeviceAddress arguments = upload_arguments(cmd, &tracer.table);
    run(cmd);

    for (uint32_t round = 0; round < ROUNDS; round++) {
        cmd = begin_commands();
        if (round == 1) {
            upload_table(cmd, &tracer, 100);
        }
        bind_tracer(cmd, &tracer, pipeline);
        PROC(vkCmdSetRayTracingPipelineStackSizeKHR)(cmd, stack);
        trace_three_ways(cmd, &tracer, arguments, round);
        finish_traces(cmd, &tracer, round);
    }
    close_tracer(&tracer);
}
