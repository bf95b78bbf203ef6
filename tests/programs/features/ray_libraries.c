/* A pipeline that a deferred operation links from its own raygen shader and two libraries. */
#include "cases.h"
#include "tracer.h"

#include <sched.h>

static const VkRayTracingPipelineInterfaceCreateInfoKHR interface = {
    STYPE(RAY_TRACING_PIPELINE_INTERFACE_CREATE_INFO_KHR),
    .maxPipelineRayPayloadSize = sizeof(uint32_t),
    .maxPipelineRayHitAttributeSize = 2 * sizeof(float),
};

static VkPipeline make_library(const char *name, VkPipelineLayout layout, uint32_t first,
                               uint32_t end) {
    RayPipeline description;
    describe_groups(&description, layout, first, end);
    description.info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    description.info.pLibraryInterface = &interface;
    return make_ray_pipeline(name, &description.info);
}

/* A driver need not defer. The operation is then complete, and these calls are still valid. */
static void complete(VkDeferredOperationKHR operation) {
    PROC(vkGetDeferredOperationMaxConcurrencyKHR)(gpu.device, operation);
    VkResult joined;
    while ((joined = PROC(vkDeferredOperationJoinKHR)(gpu.device, operation)) ==
           VK_THREAD_IDLE_KHR) {
        sched_yield();
    }
    CHECK(joined);
    EXPECT(PROC(vkGetDeferredOperationResultKHR)(gpu.device, operation) == VK_SUCCESS);
}

static VkPipeline link_deferred(VkPipelineLayout layout, const VkPipeline libraries[2]) {
    VkPipelineLibraryCreateInfoKHR linked = {
        STYPE(PIPELINE_LIBRARY_CREATE_INFO_KHR), NULL, 2, libraries,
    };
    RayPipeline description;
    describe_groups(&description, layout, GROUP_RAYGEN, GROUP_MISS);
    description.info.pLibraryInfo = &linked;
    description.info.pLibraryInterface = &interface;
    VkDeferredOperationKHR operation;
    CHECK(PROC(vkCreateDeferredOperationKHR)(gpu.device, NULL, &operation));
    VkPipeline pipeline;
    CHECK(PROC(vkCreateRayTracingPipelinesKHR)(gpu.device, operation, VK_NULL_HANDLE, 1,
                                               &description.info, NULL, &pipeline));
    complete(operation);
    PROC(vkDestroyDeferredOperationKHR)(gpu.device, operation, NULL);
    NAME(pipeline, "linked");
    return OWN(pipeline);
}

static void expect_foreign_data_refused(void) {
    uint8_t version[2 * VK_UUID_SIZE];
    write_noise(version, sizeof version, 1);
    VkAccelerationStructureVersionInfoKHR info = {
        STYPE(ACCELERATION_STRUCTURE_VERSION_INFO_KHR), NULL, version,
    };
    VkAccelerationStructureCompatibilityKHR answer;
    PROC(vkGetDeviceAccelerationStructureCompatibilityKHR)(gpu.device, &info, &answer);
    EXPECT(answer == VK_ACCELERATION_STRUCTURE_COMPATIBILITY_INCOMPATIBLE_KHR);
}

void ray_libraries(void) {
    VkPhysicalDevicePipelineLibraryGroupHandlesFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_PIPELINE_LIBRARY_GROUP_HANDLES_FEATURES_EXT),
        .pipelineLibraryGroupHandles = VK_TRUE,
    };
    Needs needs = {
        .extensions = {"VK_KHR_pipeline_library", "VK_EXT_pipeline_library_group_handles"},
        .chain = &features,
    };
    gpu_open_with_tracing(needs, false);
    expect_foreign_data_refused();
    Tracer tracer;
    open_tracer(&tracer, 1);
    VkPipeline libraries[2];
    libraries[0] = make_library("miss-library", tracer.layout, GROUP_MISS, GROUP_HIT);
    libraries[1] = make_library("hit-library", tracer.layout, GROUP_HIT, GROUPS);
    VkPipeline pipeline = link_deferred(tracer.layout, libraries);
    write_handles(&tracer.table, pipeline, GROUP_RAYGEN, GROUP_RAYGEN, GROUP_HIT);
    write_handles(&tracer.table, libraries[1], 0, GROUP_HIT, GROUP_CALLABLE - GROUP_HIT);
    write_handles(&tracer.table, pipeline, GROUP_CALLABLE, GROUP_CALLABLE, 1);
    VkCommandBuffer cmd = begin_commands();
    upload_table(cmd, &tracer, 1);
    run(cmd);

    for (uint32_t round = 0; round < ROUNDS; round++) {
        cmd = begin_commands();
        bind_tracer(cmd, &tracer, pipeline);
        select_slice(cmd, &tracer, round, 0);
        trace_directly(cmd, &tracer);
        finish_traces(cmd, &tracer, round);
    }
    close_tracer(&tracer);
}
