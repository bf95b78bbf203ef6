/* Sets up, records and checks traces. */
#include "tracer.h"

static const Row row = {0, 0, MAX_ROW};

void gpu_open_with_tracing(Needs needs, bool indirect_traces) {
    VkPhysicalDeviceRayTracingPipelineFeaturesKHR features = {
        STYPE(PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_FEATURES_KHR),
        .pNext = needs.chain,
        .rayTracingPipeline = VK_TRUE,
        .rayTracingPipelineTraceRaysIndirect = indirect_traces,
    };
    memmove(needs.extensions + 1, needs.extensions, (MAX_EXTENSIONS - 1) * sizeof(char *));
    needs.extensions[0] = "VK_KHR_ray_tracing_pipeline";
    needs.chain = &features;
    gpu_open_with_structures(needs, false);
}

static void build_scene(VkCommandBuffer cmd, Tracer *tracer) {
    VkAabbPositionsKHR boxes[MAX_ROW];
    for (uint32_t i = 0; i < MAX_ROW; i++) {
        boxes[i] = (VkAabbPositionsKHR){i + 0.25f, 0.25f, -0.25f, i + 0.75f, 0.75f, 0.25f};
    }
    Buffer box_buffer = buffer_of("box-bounds", boxes, sizeof boxes, BUILD_INPUT);
    Build triangle_build = {0}, box_build = {0}, top_build = {0};
    add_row(&triangle_build, "vertices", row);
    add_boxes(&box_build, address_of(&box_buffer), MAX_ROW);
    tracer->triangles = build_structure(cmd, "triangles", &triangle_build);
    tracer->boxes = build_structure(cmd, "boxes", &box_build);
    tracer->scene = (Scene){{
        {&tracer->triangles, {row}, 1, 2, 5, ALL_MASKS, 0},
        {&tracer->triangles, {row}, 4, 2, 3, ALL_MASKS, GROUP_ANY_HIT - GROUP_HIT, true},
        {&tracer->boxes, {row}, 3, 7, 4, ALL_MASKS, GROUP_PROCEDURAL - GROUP_HIT},
        {&tracer->triangles, {row}, 7, 7, 6, ALL_MASKS, 0},
    }};
    add_scene(&top_build, &tracer->scene);
    tracer->top = build_structure(cmd, "top", &top_build);
}

static void make_descriptors(Tracer *tracer) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        BINDING(0, ACCELERATION_STRUCTURE_KHR),
        BINDING(1, STORAGE_BUFFER),
        BINDING(2, STORAGE_IMAGE),
    };
    VkDescriptorPoolSize sizes[COUNT(bindings)];
    for (size_t i = 0; i < COUNT(bindings); i++) {
        sizes[i] = (VkDescriptorPoolSize){bindings[i].descriptorType, 1};
    }
    VkDescriptorPoolCreateInfo pool = {
        STYPE(DESCRIPTOR_POOL_CREATE_INFO), NULL, 0, 1, COUNT(sizes), sizes,
    };
    VkDescriptorSetLayout set_layout = make_set_layout(0, COUNT(bindings), bindings);
    tracer->layout = make_pipeline_layout(set_layout);
    tracer->set = make_set_in(&pool, set_layout);
    VkWriteDescriptorSetAccelerationStructureKHR chained;
    VkWriteDescriptorSet write = structure_write(tracer->set, 0, &tracer->top, &chained);
    vkUpdateDescriptorSets(gpu.device, 1, &write, 0, NULL);
    write_buffer(tracer->set, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                 (VkDescriptorBufferInfo){tracer->results.device.handle, 0, VK_WHOLE_SIZE});
    write_image(tracer->set, 2, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
                (VkDescriptorImageInfo){.imageView = make_view(&tracer->image),
                                        .imageLayout = VK_IMAGE_LAYOUT_GENERAL});
}

/* Word `index` at the address in a group's record. */
static uint32_t record_word(uint32_t group, uint32_t index) {
    return (group * MAX_ROW + index + 1) << 8;
}

void open_tracer(Tracer *tracer, uint32_t slices) {
    uint32_t words[GROUPS * MAX_ROW];
    for (uint32_t i = 0; i < COUNT(words); i++) {
        words[i] = record_word(i / MAX_ROW, i % MAX_ROW);
    }
    *tracer = (Tracer){.slices = slices, .table = make_shader_table()};
    tracer->words = buffer_of("record-words", words, sizeof words, STORAGE);
    tracer->image = make_image("picture", (ImageSpec){VK_FORMAT_R32_UINT, SIDE, slices * SIDE,
                                                      .usage = VK_IMAGE_USAGE_STORAGE_BIT});
    tracer->results = make_results(slices * TEXELS * sizeof(uint32_t));
    tracer->texels = host_buffer("picture-readback", tracer->results.device.size, 0);
    VkCommandBuffer cmd = begin_commands();
    build_scene(cmd, tracer);
    transition(cmd, &tracer->image, VK_IMAGE_LAYOUT_GENERAL);
    run(cmd);
    make_descriptors(tracer);
}

void close_tracer(Tracer *tracer) {
    destroy_structure(&tracer->top);
    destroy_structure(&tracer->boxes);
    destroy_structure(&tracer->triangles);
}

void upload_table(VkCommandBuffer cmd, Tracer *tracer, uint32_t seed) {
    for (uint32_t group = 0; group < GROUPS; group++) {
        tracer->values[group] = seed + 3 * group;
        VkDeviceAddress words = address_of(&tracer->words) + group * MAX_ROW * sizeof(uint32_t);
        write_record_data(&tracer->table, group, (RecordData){words, tracer->values[group]});
    }
    copy_buffer(cmd, &tracer->table.staging, &tracer->table.device);
}

void bind_tracer(VkCommandBuffer cmd, const Tracer *tracer, VkPipeline pipeline) {
    const VkPipelineBindPoint point = VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
    vkCmdBindPipeline(cmd, point, pipeline);
    vkCmdBindDescriptorSets(cmd, point, tracer->layout, 0, 1, &tracer->set, 0, NULL);
}

static uint32_t salt_of(uint32_t round, uint32_t slice) {
    return 1 + round * MAX_SLICES + slice;
}

void select_slice(VkCommandBuffer cmd, const Tracer *tracer, uint32_t round, uint32_t slice) {
    const uint32_t constants[] = {salt_of(round, slice), slice};
    barrier(cmd);
    push(cmd, tracer->layout, constants, sizeof constants);
}

void trace_directly(VkCommandBuffer cmd, const Tracer *tracer) {
    const VkStridedDeviceAddressRegionKHR *regions = tracer->table.regions;
    PROC(vkCmdTraceRaysKHR)(cmd, &regions[REGION_RAYGEN], &regions[REGION_MISS],
                            &regions[REGION_HIT], &regions[REGION_CALLABLE], SIDE, SIDE, 1);
}

/* `signed_word` of shaders/record.glsl. */
static uint32_t signed_word(const Tracer *tracer, uint32_t group, uint32_t index) {
    return (group << 16) + tracer->values[group] + record_word(group, index);
}

static uint32_t expected_word(const Tracer *tracer, uint32_t cell, uint32_t salt) {
    Hit hit = find_hit(&tracer->scene, cell, ALL_MASKS);
    uint32_t word = signed_word(tracer, GROUP_MISS + (cell + salt) % 2, 0);
    if (hit.placement) {
        word = signed_word(tracer, GROUP_HIT + hit.placement->record, hit.primitive) +
               (hit.custom_index << 20);
    }
    word = 3 * word + signed_word(tracer, GROUP_CALLABLE, 1);
    return word + signed_word(tracer, GROUP_RAYGEN, 2) + (salt << 24);
}

void finish_traces(VkCommandBuffer cmd, Tracer *tracer, uint32_t round) {
    uint32_t expected[MAX_SLICES * TEXELS], count = tracer->slices * TEXELS;
    for (uint32_t i = 0; i < count; i++) {
        expected[i] = expected_word(tracer, i % TEXELS, salt_of(round, i / TEXELS));
    }
    copy_out(cmd, &tracer->image, (VkExtent2D){SIDE, tracer->slices * SIDE}, &tracer->texels, 0);
    expect_round("results", round, run_for_results(cmd, &tracer->results), expected, count);
    expect_round("picture", round, tracer->texels.data, expected, count);
}
