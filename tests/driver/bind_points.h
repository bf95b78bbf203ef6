/* Pipeline bind points, as small numbers. */
#pragma once

#include <stdbool.h>
#include <vulkan/vulkan.h>

typedef enum { POINT_GRAPHICS, POINT_COMPUTE, POINT_RAYS, POINT_COUNT } Point;

static inline Point point_of(VkPipelineBindPoint point) {
    return point == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR ? POINT_RAYS : (Point)point;
}

static inline VkPipelineBindPoint bind_point_of(Point point) {
    return point == POINT_RAYS ? VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR
                               : (VkPipelineBindPoint)point;
}

static inline bool has_point(VkShaderStageFlags stages, Point point) {
    static const VkShaderStageFlags of_point[POINT_COUNT] = {
        [POINT_GRAPHICS] = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_EXT |
                           VK_SHADER_STAGE_MESH_BIT_EXT,
        [POINT_COMPUTE] = VK_SHADER_STAGE_COMPUTE_BIT,
        [POINT_RAYS] = VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_ANY_HIT_BIT_KHR |
                       VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR |
                       VK_SHADER_STAGE_INTERSECTION_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR,
    };
    return stages & of_point[point];
}
