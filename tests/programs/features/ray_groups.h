/* The shader groups of the ray tracing pipelines, and the table that holds their records. */
#pragma once

#include "common.h"

/* In the order of the table. */
enum {
    GROUP_RAYGEN,
    GROUP_MISS,
    GROUP_OTHER_MISS,
    GROUP_HIT,
    GROUP_ANY_HIT,
    GROUP_PROCEDURAL,
    GROUP_CALLABLE,
    GROUPS,
};
enum { REGION_RAYGEN, REGION_MISS, REGION_HIT, REGION_CALLABLE, REGIONS };
enum { MAX_STAGES = 9 };

/* A pipeline's description, to adjust before creating it. It points into itself. */
typedef struct {
    VkRayTracingPipelineCreateInfoKHR info;
    VkPipelineShaderStageCreateInfo stages[MAX_STAGES];
    VkSpecializationInfo specializations[MAX_STAGES];
    uint32_t variants[MAX_STAGES];
    VkRayTracingShaderGroupCreateInfoKHR groups[GROUPS];
} RayPipeline;

/* What follows each handle, as in shaders/record.glsl. */
typedef struct {
    VkDeviceAddress words;
    uint32_t value, unused;
} RecordData;

typedef struct {
    uint32_t handle_size;
    Buffer staging, device;
    VkDeviceSize offsets[GROUPS];
    VkStridedDeviceAddressRegionKHR regions[REGIONS];
} ShaderTable;

/* Describes the groups from `first` to just before `end`. */
void describe_groups(RayPipeline *pipeline, VkPipelineLayout layout, uint32_t first, uint32_t end);
VkPipeline make_ray_pipeline(const char *name, const VkRayTracingPipelineCreateInfoKHR *info);

ShaderTable make_shader_table(void);
/* These write to the staging buffer. The pipeline's group `index` is the table's `first`. */
void write_handles(const ShaderTable *table, VkPipeline pipeline, uint32_t index, uint32_t first,
                   uint32_t count);
void write_record_data(const ShaderTable *table, uint32_t group, RecordData data);
