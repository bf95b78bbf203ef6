/* Describes shader groups, and lays out their table. */
#include "ray_groups.h"

#include "features-shaders/box.rint.h"
#include "features-shaders/even.rahit.h"
#include "features-shaders/grid.rgen.h"
#include "features-shaders/record.rcall.h"
#include "features-shaders/record.rchit.h"
#include "features-shaders/record.rmiss.h"

/* The group's number is the specialization constant of its shaders, so no two groups are alike. */
static uint32_t add_stage(RayPipeline *pipeline, VkShaderStageFlagBits stage, VkShaderModule module,
                          uint32_t group) {
    uint32_t index = pipeline->info.stageCount++;
    pipeline->variants[index] = group;
    pipeline->specializations[index] = specialize(&pipeline->variants[index]);
    pipeline->stages[index] = shader_stage(stage, module);
    pipeline->stages[index].pSpecializationInfo = &pipeline->specializations[index];
    return index;
}

static VkRayTracingShaderGroupCreateInfoKHR describe_group(RayPipeline *pipeline, uint32_t group) {
#define STAGE(name, code) add_stage(pipeline, VK_SHADER_STAGE_##name##_BIT_KHR, SHADER(code), group)
    VkRayTracingShaderGroupCreateInfoKHR info = {
        STYPE(RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR),
        .type = VK_RAY_TRACING_SHADER_GROUP_TYPE_GENERAL_KHR,
        .generalShader = VK_SHADER_UNUSED_KHR,
        .closestHitShader = VK_SHADER_UNUSED_KHR,
        .anyHitShader = VK_SHADER_UNUSED_KHR,
        .intersectionShader = VK_SHADER_UNUSED_KHR,
    };
    if (group == GROUP_RAYGEN) {
        info.generalShader = STAGE(RAYGEN, grid_rgen);
    } else if (group == GROUP_MISS || group == GROUP_OTHER_MISS) {
        info.generalShader = STAGE(MISS, record_rmiss);
    } else if (group == GROUP_CALLABLE) {
        info.generalShader = STAGE(CALLABLE, record_rcall);
    } else {
        info.type = VK_RAY_TRACING_SHADER_GROUP_TYPE_TRIANGLES_HIT_GROUP_KHR;
        info.closestHitShader = STAGE(CLOSEST_HIT, record_rchit);
    }
    if (group == GROUP_ANY_HIT) {
        info.anyHitShader = STAGE(ANY_HIT, even_rahit);
    } else if (group == GROUP_PROCEDURAL) {
        info.type = VK_RAY_TRACING_SHADER_GROUP_TYPE_PROCEDURAL_HIT_GROUP_KHR;
        info.intersectionShader = STAGE(INTERSECTION, box_rint);
    }
    return info;
#undef STAGE
}

void describe_groups(RayPipeline *pipeline, VkPipelineLayout layout, uint32_t first, uint32_t end) {
    pipeline->info = (VkRayTracingPipelineCreateInfoKHR){
        STYPE(RAY_TRACING_PIPELINE_CREATE_INFO_KHR),
        .pStages = pipeline->stages,
        .groupCount = end - first,
        .pGroups = pipeline->groups,
        .maxPipelineRayRecursionDepth = 1,
        .layout = layout,
    };
    for (uint32_t group = first; group < end; group++) {
        pipeline->groups[group - first] = describe_group(pipeline, group);
    }
}

VkPipeline make_ray_pipeline(const char *name, const VkRayTracingPipelineCreateInfoKHR *info) {
    VkPipeline pipeline;
    CHECK(PROC(vkCreateRayTracingPipelinesKHR)(gpu.device, VK_NULL_HANDLE, VK_NULL_HANDLE, 1, info,
                                               NULL, &pipeline));
    NAME(pipeline, name);
    return OWN(pipeline);
}

ShaderTable make_shader_table(void) {
    static const uint32_t starts[REGIONS + 1] = {GROUP_RAYGEN, GROUP_MISS, GROUP_HIT,
                                                 GROUP_CALLABLE, GROUPS};
    VkPhysicalDeviceRayTracingPipelinePropertiesKHR properties = {
        STYPE(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR),
    };
    get_properties(&properties);
    ShaderTable table = {properties.shaderGroupHandleSize};
    VkDeviceSize base = properties.shaderGroupBaseAlignment;
    VkDeviceSize stride =
        align_up(table.handle_size + sizeof(RecordData), properties.shaderGroupHandleAlignment);
    VkDeviceSize size = GROUPS * stride + REGIONS * base;
    table.staging = host_buffer("table-staging", size, 0);
    memset(table.staging.data, 0, size);
    table.device =
        device_buffer("table", size, ADDRESSED | VK_BUFFER_USAGE_SHADER_BINDING_TABLE_BIT_KHR);
    VkDeviceAddress start = address_of(&table.device), next = start;
    for (uint32_t region = 0; region < REGIONS; region++) {
        next = align_up(next, base);
        table.regions[region] = (VkStridedDeviceAddressRegionKHR){
            next, stride, (starts[region + 1] - starts[region]) * stride,
        };
        for (uint32_t group = starts[region]; group < starts[region + 1]; group++) {
            table.offsets[group] = next - start;
            next += stride;
        }
    }
    return table;
}

void write_handles(const ShaderTable *table, VkPipeline pipeline, uint32_t index, uint32_t first,
                   uint32_t count) {
    size_t size = table->handle_size;
    uint8_t *handles = malloc(count * size);
    CHECK(PROC(vkGetRayTracingShaderGroupHandlesKHR)(gpu.device, pipeline, index, count,
                                                     count * size, handles));
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *record = (uint8_t *)table->staging.data + table->offsets[first + i];
        memcpy(record, handles + i * size, size);
    }
    free(handles);
}

void write_record_data(const ShaderTable *table, uint32_t group, RecordData data) {
    uint8_t *record = (uint8_t *)table->staging.data + table->offsets[group];
    memcpy(record + table->handle_size, &data, sizeof data);
}
