/* A heap like vkd3d-proton's: one partly written array of mutable descriptors, of variable length.
 * The host copies descriptors into it from ordinary memory, as Direct3D 12 does. */
#include "cases.h"
#include "descriptor_bytes.h"
#include "queries.h"

#include "features-shaders/heap.comp.h"

enum { STRUCTURE, HEAP };
enum { MOST_SLOTS = 1024, SLOTS = 64, OUTPUT_SLOT = SLOTS - 1, LASTING_SLOT = 2 };

/* A table is a run of slots with these types. */
static const VkDescriptorType types[] = {
    VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
    VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,  VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
    VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
};
enum { TABLE = COUNT(types) };

typedef struct {
    Sources sources;
    VkPipelineLayout layout;
    VkPipeline pipeline;
    Buffer buffer;
    uint8_t *slots;
    size_t stride;
    Results results;
} Heap;

static void open_device(void) {
    VkPhysicalDeviceMutableDescriptorTypeFeaturesEXT mutable = {
        STYPE(PHYSICAL_DEVICE_MUTABLE_DESCRIPTOR_TYPE_FEATURES_EXT),
        .mutableDescriptorType = VK_TRUE,
    };
    VkPhysicalDeviceDescriptorBufferFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT),
        .pNext = &mutable,
        .descriptorBuffer = VK_TRUE,
    };
    Needs needs = {
        .version = VK_API_VERSION_1_3,
        .extensions = {"VK_EXT_descriptor_buffer", "VK_EXT_mutable_descriptor_type"},
        .features = {.shaderStorageBufferArrayDynamicIndexing = VK_TRUE,
                     .shaderSampledImageArrayDynamicIndexing = VK_TRUE,
                     .shaderStorageImageArrayDynamicIndexing = VK_TRUE},
        .v12 = {.runtimeDescriptorArray = VK_TRUE,
                .descriptorBindingPartiallyBound = VK_TRUE,
                .descriptorBindingVariableDescriptorCount = VK_TRUE,
                .shaderUniformTexelBufferArrayDynamicIndexing = VK_TRUE,
                .shaderStorageTexelBufferArrayDynamicIndexing = VK_TRUE},
        .chain = &features,
    };
    gpu_open_with_queries(needs, false);
}

static VkDescriptorSetLayout make_heap_layout(void) {
    const VkDescriptorSetLayoutBinding bindings[] = {
        {STRUCTURE, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 1, VK_SHADER_STAGE_COMPUTE_BIT},
        {HEAP, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, MOST_SLOTS, VK_SHADER_STAGE_COMPUTE_BIT},
    };
    const VkMutableDescriptorTypeListEXT lists[] = {[HEAP] = {TABLE, types}};
    const VkDescriptorBindingFlags flags[] = {
        [HEAP] = VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                 VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT,
    };
    VkMutableDescriptorTypeCreateInfoEXT mutable = {
        STYPE(MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT), NULL, COUNT(lists), lists,
    };
    VkDescriptorSetLayoutBindingFlagsCreateInfo flagged = {
        STYPE(DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO), &mutable, COUNT(flags), flags,
    };
    VkDescriptorSetLayoutCreateInfo info = {
        STYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
        .pNext = &flagged,
        .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT,
        .bindingCount = COUNT(bindings),
        .pBindings = bindings,
    };
    VkDescriptorSetLayoutSupport support = {STYPE(DESCRIPTOR_SET_LAYOUT_SUPPORT)};
    vkGetDescriptorSetLayoutSupport(gpu.device, &info, &support);
    if (!support.supported) {
        skip("these mutable descriptors");
    }
    VkDescriptorSetLayout layout;
    CHECK(vkCreateDescriptorSetLayout(gpu.device, &info, NULL, &layout));
    return OWN(layout);
}

static void write_table(const Heap *heap, uint32_t first_slot, uint32_t choice) {
    uint8_t *table = calloc(TABLE, heap->stride);
    for (uint32_t i = 0; i < TABLE; i++) {
        put_source(table + i * heap->stride, types[i], &heap->sources, choice + i, VK_NULL_HANDLE);
    }
    memcpy(heap->slots + first_slot * heap->stride, table, TABLE * heap->stride);
    free(table);
}

static void expect_table(const uint32_t *words, uint32_t choice, uint32_t round) {
    const uint32_t expected[TABLE] = {
        source_word(choice),     source_word(choice + 1),     source_texel(choice + 2, 1),
        source_word(choice + 3), source_texel(choice + 4, 0),
    };
    expect_round("table", round, words, expected, TABLE);
}

static Heap make_heap(const Structure *top) {
    Heap heap = {make_sources()};
    VkDescriptorSetLayout set_layout = make_heap_layout();
    heap.layout = make_pipeline_layout(set_layout);
    heap.pipeline = make_compute_pipeline("read-heap", SHADER(heap_comp), heap.layout,
                                          VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, 0);
    for (uint32_t i = 0; i < TABLE; i++) {
        size_t size = descriptor_size(types[i]);
        heap.stride = size > heap.stride ? size : heap.stride;
    }
    VkDeviceSize start = binding_offset(set_layout, HEAP);
    heap.buffer = host_buffer("heap", start + SLOTS * heap.stride, RESOURCE_DESCRIPTORS);
    heap.slots = (uint8_t *)heap.buffer.data + start;
    heap.results = make_results(QUERY_BYTES + 2 * TABLE * sizeof(uint32_t));
    put_descriptor((uint8_t *)heap.buffer.data + binding_offset(set_layout, STRUCTURE),
                   VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR,
                   (VkDescriptorDataEXT){.accelerationStructure = top->address});
    put_buffer(heap.slots + OUTPUT_SLOT * heap.stride, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
               address_of(&heap.results.device), heap.results.device.size);
    write_table(&heap, LASTING_SLOT, 0);
    return heap;
}

/* Each round's table overlaps the last one's, so slots change their type. */
static void run_round(const Heap *heap, const Scene *scene, uint32_t round) {
    const uint32_t slot = 20 + 3 * round, salt = round + 1;
    const uint32_t constants[] = {LASTING_SLOT, slot, OUTPUT_SLOT, salt};
    const VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;
    VkDescriptorBufferBindingInfoEXT binding = binding_of(&heap->buffer);
    write_table(heap, slot, round + 1);
    VkCommandBuffer cmd = begin_commands();
    vkCmdBindPipeline(cmd, compute, heap->pipeline);
    PROC(vkCmdBindDescriptorBuffersEXT)(cmd, 1, &binding);
    PROC(vkCmdSetDescriptorBufferOffsetsEXT)(cmd, compute, heap->layout, 0, 1, &(uint32_t){0},
                                             &(VkDeviceSize){0});
    push(cmd, heap->layout, constants, sizeof constants);
    vkCmdDispatch(cmd, 1, SIDE, 1);
    const uint32_t *results = run_for_results(cmd, &heap->results);
    expect_hits(results, scene, (QueryConstants){.mask = ALL_MASKS, .salt = salt}, round);
    expect_table(results + TEXELS, 0, round);
    expect_table(results + TEXELS + TABLE, round + 1, round);
}

void descriptor_heap(void) {
    open_device();
    const Row row = {2, 3, MAX_ROW};
    Build bottom_build = {0}, top_build = {0};
    VkCommandBuffer cmd = begin_commands();
    add_row(&bottom_build, "vertices", row);
    Structure bottom = build_structure(cmd, "bottom", &bottom_build);
    const Scene scene = {{{&bottom, {row}, 1, 4, 2, ALL_MASKS}}};
    add_scene(&top_build, &scene);
    Structure top = build_structure(cmd, "top", &top_build);
    run(cmd);

    Heap heap = make_heap(&top);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_round(&heap, &scene, round);
    }
    destroy_structure(&top);
    destroy_structure(&bottom);
}
