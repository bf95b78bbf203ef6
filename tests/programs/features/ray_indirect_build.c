/* Builds whose ranges are in a device-local buffer, which the same command buffer writes. */
#include "cases.h"
#include "queries.h"

typedef VkAccelerationStructureBuildRangeInfoKHR Range;

/* The counts in `build` are the most that the range may ask for. */
static void build_indirectly(VkCommandBuffer cmd, Build *build, const Structure *structure,
                             VkDeviceAddress scratch, VkDeviceAddress range) {
    VkAccelerationStructureBuildGeometryInfoKHR info = describe_build(build);
    info.dstAccelerationStructure = structure->handle;
    info.scratchData.deviceAddress = scratch;
    const uint32_t stride = sizeof(Range), *most = &build->ranges[0].primitiveCount;
    barrier(cmd);
    PROC(vkCmdBuildAccelerationStructuresIndirectKHR)(cmd, 1, &info, &range, &stride, &most);
}

void ray_indirect_build(void) {
    gpu_open_with_queries((Needs){0}, true);
    const Row row = {0, 1, MAX_ROW};
    Build builds[2] = {0};
    add_row(&builds[0], "vertices", row);
    Structure bottom = make_structure_for("bottom", &builds[0]);
    const Scene whole = {{
        {&bottom, {row}, 0, 0, 1, ALL_MASKS},
        {&bottom, {row}, 2, 4, 2, ALL_MASKS},
        {&bottom, {row}, 4, 8, 3, ALL_MASKS},
        {&bottom, {row}, 6, 12, 4, ALL_MASKS},
    }};
    add_scene(&builds[1], &whole);
    Structure top = make_structure_for("top", &builds[1]);
    VkDeviceAddress scratch = make_scratch(scratch_size(COUNT(builds), builds));
    Buffer ranges = device_buffer("ranges", 2 * sizeof(Range),
                                  ADDRESSED | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    Queries queries = make_queries(&top, 1);
    VkCommandBuffer cmd = begin_commands();
    fill(cmd, &ranges, 0, VK_WHOLE_SIZE, 0);
    run(cmd);

    for (uint32_t round = 0; round < ROUNDS; round++) {
        const Range used[2] = {{3 + round, round * sizeof(Triangle)}, {1 + round}};
        Scene scene = {0};
        for (uint32_t i = 0; i < used[1].primitiveCount; i++) {
            scene.placements[i] = whole.placements[i];
            scene.placements[i].rows[0] = (Row){round, row.y, used[0].primitiveCount};
        }
        cmd = begin_commands();
        vkCmdUpdateBuffer(cmd, ranges.handle, 0, sizeof used, used);
        build_indirectly(cmd, &builds[0], &bottom, scratch, address_of(&ranges));
        build_indirectly(cmd, &builds[1], &top, scratch, address_of(&ranges) + sizeof(Range));
        run_queries(cmd, &queries, &scene, ALL_MASKS, round);
    }
    destroy_structure(&top);
    destroy_structure(&bottom);
}
