/* Ray queries into structures whose inputs are long gone. */
#include "cases.h"
#include "queries.h"

enum { TRIANGLES = 5, SKIPPED_INDICES = 4, SKIPPED_TRIANGLES = 2, SHIFT_X = 2, SHIFT_Y = 1 };

static const Row plain_row = {1, 0, TRIANGLES};
static const Row shifted_row = {SHIFT_X, SHIFT_Y, TRIANGLES};

/* The staging buffer, and the device-local copy of it that a build reads. */
typedef struct {
    Buffer staging, device;
} Input;

static Input upload(VkCommandBuffer cmd, const char *name, const void *data, size_t size) {
    Input input = {buffer_of("staging", data, size, 0)};
    input.device = device_buffer(name, size, BUILD_INPUT);
    copy_buffer(cmd, &input.staging, &input.device);
    return input;
}

/* The indices reverse the order of the triangles, and the second of two transforms moves them. */
static Build describe_indexed(VkCommandBuffer cmd, Input inputs[3]) {
    Triangle triangles[TRIANGLES];
    uint16_t indices[SKIPPED_INDICES + 3 * TRIANGLES + 1] = {0};
    for (uint32_t i = 0; i < TRIANGLES; i++) {
        write_triangles(&triangles[TRIANGLES - 1 - i], (Row){i, 0, 1});
        for (uint32_t corner = 0; corner < 3; corner++) {
            indices[SKIPPED_INDICES + 3 * i + corner] = 3 * (TRIANGLES - 1 - i) + corner;
        }
    }
    const VkTransformMatrixKHR transforms[2] = {
        [1] = {{{1, 0, 0, SHIFT_X}, {0, 1, 0, SHIFT_Y}, {0, 0, 1, 0}}},
    };
    inputs[0] = upload(cmd, "indexed-vertices", triangles, sizeof triangles);
    inputs[1] = upload(cmd, "indices", indices, sizeof indices);
    inputs[2] = upload(cmd, "transforms", transforms, sizeof transforms);
    Build build = {.flags = VK_BUILD_ACCELERATION_STRUCTURE_PREFER_FAST_TRACE_BIT_KHR};
    VkAccelerationStructureGeometryTrianglesDataKHR *data =
        add_triangles(&build, address_of(&inputs[0].device), TRIANGLES);
    data->indexType = VK_INDEX_TYPE_UINT16;
    data->indexData.deviceAddress = address_of(&inputs[1].device);
    data->transformData.deviceAddress = address_of(&inputs[2].device);
    build.ranges[0].primitiveOffset = SKIPPED_INDICES * sizeof *indices;
    build.ranges[0].transformOffset = sizeof *transforms;
    return build;
}

/* The triangles that the offset skips would be hit in another row. Lavapipe 25 applies firstVertex
 * twice, so that stays 0. */
static Build describe_plain(VkCommandBuffer cmd, Input *input) {
    Triangle triangles[SKIPPED_TRIANGLES + TRIANGLES];
    write_triangles(triangles, (Row){0, 2, SKIPPED_TRIANGLES});
    write_triangles(triangles + SKIPPED_TRIANGLES, plain_row);
    *input = upload(cmd, "plain-vertices", triangles, sizeof triangles);
    Build build = {0};
    add_triangles(&build, address_of(&input->device), TRIANGLES);
    build.ranges[0].primitiveOffset = SKIPPED_TRIANGLES * sizeof(Triangle);
    return build;
}

void ray_query(void) {
    gpu_open_with_queries((Needs){0}, false);
    Input inputs[4];
    VkCommandBuffer cmd = begin_commands();
    Build builds[3] = {describe_indexed(cmd, inputs)};
    builds[1] = describe_plain(cmd, &inputs[3]);
    Structure indexed = make_structure_for("indexed", &builds[0]);
    Structure plain = make_structure_for("plain", &builds[1]);
    const Scene scene = {{
        {&indexed, {shifted_row}, 0, 0, 3, .mask = 1},
        {&plain, {plain_row}, 3, 1, 2, .mask = 2},
        {&indexed, {shifted_row}, 6, 9, 5, .mask = 4},
        {&plain, {plain_row}, 0, 12, 7, .mask = 7},
    }};
    add_scene(&builds[2], &scene);
    Structure top = make_structure_for("top", &builds[2]);
    VkDeviceAddress scratch = make_scratch(scratch_size(COUNT(builds), builds));
    record_build(cmd, &builds[0], &indexed, scratch);
    record_build(cmd, &builds[1], &plain, scratch);
    run(cmd);
    for (size_t i = 0; i < COUNT(inputs); i++) {
        destroy_buffer(&inputs[i].staging);
        destroy_buffer(&inputs[i].device);
    }
    cmd = begin_commands();
    record_build(cmd, &builds[2], &top, scratch);
    run(cmd);

    Queries queries = make_queries(&top, 1);
    const uint32_t masks[ROUNDS] = {5, 6, ALL_MASKS};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_queries(begin_commands(), &queries, &scene, masks[round], round);
    }
    destroy_structure(&top);
    destroy_structure(&plain);
    destroy_structure(&indexed);
}
