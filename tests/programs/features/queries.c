/* Sets up, records and checks ray queries. */
#include "queries.h"

#include "features-shaders/query.comp.h"

enum { GROUP_SIDE = 8 };

void gpu_open_with_queries(Needs needs, bool indirect_builds) {
    VkPhysicalDeviceRayQueryFeaturesKHR features = {
        STYPE(PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR),
        .pNext = needs.chain,
        .rayQuery = VK_TRUE,
    };
    memmove(needs.extensions + 1, needs.extensions, (MAX_EXTENSIONS - 1) * sizeof(char *));
    needs.extensions[0] = "VK_KHR_ray_query";
    needs.chain = &features;
    gpu_open_with_structures(needs, indirect_builds);
}

VkDescriptorSetLayout make_query_set_layout(VkDescriptorSetLayoutCreateFlags flags) {
    const VkDescriptorSetLayoutBinding bindings[] = {BINDING(0, ACCELERATION_STRUCTURE_KHR),
                                                     BINDING(1, STORAGE_BUFFER)};
    return make_set_layout(flags, COUNT(bindings), bindings);
}

Queries make_queries(const Structure *top, uint32_t slices) {
    const VkDescriptorPoolSize sizes[] = {{VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 1},
                                          {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1}};
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO), NULL, 0, 1, COUNT(sizes), sizes,
    };
    Queries queries = {make_kernel(SHADER(query_comp), make_query_set_layout(0), NULL)};
    NAME(queries.kernel.pipeline, "query");
    queries.set = make_set_in(&pool, queries.kernel.set_layout);
    queries.results = make_results(slices * QUERY_BYTES);
    VkWriteDescriptorSetAccelerationStructureKHR chained;
    VkWriteDescriptorSet write = structure_write(queries.set, 0, top, &chained);
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    write_buffer(queries.set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){queries.results.device.handle, 0, VK_WHOLE_SIZE});
    return queries;
}

void dispatch_queries(VkCommandBuffer cmd, VkPipelineLayout layout, QueryConstants constants) {
    barrier(cmd);
    push(cmd, layout, &constants, sizeof constants);
    vkCmdDispatch(cmd, SIDE / GROUP_SIDE, SIDE / GROUP_SIDE, 1);
}

void expect_hits(const uint32_t *results, const Scene *scene, QueryConstants constants,
                 uint32_t round) {
    uint32_t expected[TEXELS];
    for (uint32_t cell = 0; cell < TEXELS; cell++) {
        Hit hit = find_hit(scene, cell, constants.mask);
        uint32_t distance = hit.placement ? hit.placement->z : 0;
        expected[cell] = constants.salt << 16 | hit.custom_index << 12 | hit.geometry << 8 |
                         hit.primitive << 4 | distance;
    }
    char what[32];
    snprintf(what, sizeof what, "slice %u of the hits", constants.slice);
    expect_round(what, round, results + constants.slice * TEXELS, expected, TEXELS);
}

void run_queries(VkCommandBuffer cmd, const Queries *queries, const Scene *scene, uint32_t mask,
                 uint32_t round) {
    QueryConstants constants = {.mask = mask, .salt = round + 1};
    bind_kernel(cmd, &queries->kernel, queries->set);
    dispatch_queries(cmd, queries->kernel.layout, constants);
    expect_hits(run_for_results(cmd, &queries->results), scene, constants, round);
}
