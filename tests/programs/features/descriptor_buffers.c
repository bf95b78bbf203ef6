/* Every ordinary type of descriptor, in two descriptor buffers. Each round has two dispatches and a
 * draw, and each of those has sets of its own, through which it gathers WORDS words. */
#include "cases.h"
#include "descriptor_bytes.h"

#include "features-shaders/gather.comp.h"
#include "features-shaders/gather.frag.h"
#include "shaders/cover.vert.h"

enum { SET_RESOURCES, SET_SAMPLERS, SET_EMBEDDED, SETS };
enum { UNIFORM, OUTPUT, TEXELS_IN, STORED_TEXELS, TEXTURES, STORED_IMAGE, INLINE };
enum { SAMPLER, COMBINED };
enum { USE_DISPATCH, USE_DISPATCH_2, USE_DRAW, USES };
enum { WORDS = 10, ARRAY_SIZE = 3, INLINE_SIZE = 16 };
/* Also the texel that each gives just beyond the right edge. */
enum { REPEAT, CLAMP };

/* Lavapipe 25 crashes on VK_SHADER_STAGE_ALL in the layout of a descriptor buffer. */
enum { STAGES = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_FRAGMENT_BIT };

static const VkDescriptorSetLayoutBinding resource_bindings[] = {
    {UNIFORM, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, STAGES},
    {OUTPUT, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, STAGES},
    {TEXELS_IN, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 1, STAGES},
    {STORED_TEXELS, VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, 1, STAGES},
    {TEXTURES, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, ARRAY_SIZE, STAGES},
    {STORED_IMAGE, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, STAGES},
    {INLINE, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, INLINE_SIZE, STAGES},
};

typedef struct {
    Sources sources;
    VkSampler samplers[2];
    VkDescriptorSetLayout set_layouts[SETS];
    VkDeviceSize strides[2], result_stride;
    VkPipelineLayout layout;
    VkPipeline compute, graphics;
    Buffer resources, staged_samplers, local_samplers;
    Image target;
    Pass pass;
    Results results;
} World;

static void open_device(void) {
    VkPhysicalDeviceMaintenance6Features maintenance6 = {
        STYPE(PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES),
        .maintenance6 = VK_TRUE,
    };
    VkPhysicalDeviceDescriptorBufferFeaturesEXT features = {
        STYPE(PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT),
        .pNext = &maintenance6,
        .descriptorBuffer = VK_TRUE,
    };
    gpu_open(&(Needs){
        .extensions = {"VK_EXT_descriptor_buffer", "VK_KHR_maintenance6"},
        .v12.bufferDeviceAddress = VK_TRUE,
        .v13.inlineUniformBlock = VK_TRUE,
        .chain = &features,
    });
    if (descriptor_properties().maxResourceDescriptorBufferBindings < 2) {
        skip("two resource descriptor buffers");
    }
}

static void make_layouts(World *world) {
    const VkDescriptorSetLayoutCreateFlags flag =
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    VkSamplerCreateInfo repeating = {STYPE(SAMPLER_CREATE_INFO)};
    CHECK(vkCreateSampler(gpu.device, &repeating, NULL, &world->samplers[REPEAT]));
    OWN(world->samplers[REPEAT]);
    world->samplers[CLAMP] = make_sampler();
    NAME(world->samplers[REPEAT], "repeat");
    NAME(world->samplers[CLAMP], "clamp");
    const VkDescriptorSetLayoutBinding samplers[] = {
        {SAMPLER, VK_DESCRIPTOR_TYPE_SAMPLER, 1, STAGES},
        {COMBINED, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, STAGES},
    };
    const VkDescriptorSetLayoutBinding embedded = {0, VK_DESCRIPTOR_TYPE_SAMPLER, 1, STAGES,
                                                   &world->samplers[CLAMP]};
    VkDescriptorSetLayout *layouts = world->set_layouts;
    layouts[SET_RESOURCES] = make_set_layout(flag, COUNT(resource_bindings), resource_bindings);
    layouts[SET_SAMPLERS] = make_set_layout(flag, COUNT(samplers), samplers);
    layouts[SET_EMBEDDED] = make_set_layout(
        flag | VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT, 1, &embedded);
    world->layout = make_layout_of_sets(SETS, layouts);
    world->strides[SET_RESOURCES] = set_stride(layouts[SET_RESOURCES]);
    world->strides[SET_SAMPLERS] = set_stride(layouts[SET_SAMPLERS]);
}

static void make_pipelines(World *world) {
    const VkPipelineCreateFlags flag = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT;
    world->compute = make_compute_pipeline("gather", SHADER(gather_comp), world->layout, flag, 0);
    world->target = make_target("target", (ImageSpec){VK_FORMAT_R32_UINT, WORDS, 1});
    world->pass = make_pass((PassSpec){&world->target, .load = VK_ATTACHMENT_LOAD_OP_CLEAR});
    Graphics graphics;
    describe_graphics(&graphics, &world->pass, world->layout, SHADER(cover_vert),
                      SHADER(gather_frag));
    graphics.info.flags = flag;
    world->graphics = make_graphics_pipeline(&graphics.info, VK_NULL_HANDLE);
    NAME(world->graphics, "gather-draw");
}

static uint8_t *place_of(const World *world, uint32_t set, uint32_t use, uint32_t binding) {
    const Buffer *buffer = set == SET_RESOURCES ? &world->resources : &world->staged_samplers;
    return (uint8_t *)buffer->data + use * world->strides[set] +
           binding_offset(world->set_layouts[set], binding);
}

static void put_resource(const World *world, uint32_t use, uint32_t binding, uint32_t element,
                         uint32_t choice) {
    VkDescriptorType type = resource_bindings[binding].descriptorType;
    uint8_t *place = place_of(world, SET_RESOURCES, use, binding) + element * descriptor_size(type);
    put_source(place, type, &world->sources, choice, VK_NULL_HANDLE);
}

/* Makes the buffers, and writes the descriptors that never change. */
static void make_buffers(World *world) {
    VkDeviceSize sampler_bytes = USES * world->strides[SET_SAMPLERS];
    world->resources = host_buffer("resource-descriptors", USES * world->strides[SET_RESOURCES],
                                   RESOURCE_DESCRIPTORS);
    world->staged_samplers = host_buffer("staged-descriptors", sampler_bytes, 0);
    world->local_samplers = device_buffer("sampler-descriptors", sampler_bytes,
                                          RESOURCE_DESCRIPTORS | SAMPLER_DESCRIPTORS);
    world->result_stride = align_up(WORDS * sizeof(uint32_t), world->sources.stride);
    world->results = make_results(USES * world->result_stride);
    for (uint32_t use = 0; use < USES; use++) {
        put_buffer(place_of(world, SET_RESOURCES, use, OUTPUT), VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                   address_of(&world->results.device) + use * world->result_stride,
                   WORDS * sizeof(uint32_t));
        put_resource(world, use, TEXELS_IN, 0, use);
        put_resource(world, use, TEXTURES, 0, use);
        put_resource(world, use, TEXTURES, 2, use + 2);
    }
}

/* Writes the descriptors that change, and gives the words that shaders/gather.glsl then finds. */
static void rewrite(const World *world, uint32_t round, uint32_t use, uint32_t expected[WORDS]) {
    const uint32_t choice = round + use, edge = choice % 2;
    const uint32_t inline_words[INLINE_SIZE / 4] = {1, 2, 0xc000 + 16 * round + use, 4};
    put_resource(world, use, UNIFORM, 0, choice);
    put_resource(world, use, STORED_TEXELS, 0, choice + 1);
    put_resource(world, use, TEXTURES, 1, choice + 1);
    put_resource(world, use, STORED_IMAGE, 0, choice + 2);
    memcpy(place_of(world, SET_RESOURCES, use, INLINE), inline_words, sizeof inline_words);
    put_descriptor(place_of(world, SET_SAMPLERS, use, SAMPLER), VK_DESCRIPTOR_TYPE_SAMPLER,
                   (VkDescriptorDataEXT){.pSampler = &world->samplers[edge]});
    put_source(place_of(world, SET_SAMPLERS, use, COMBINED),
               VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, &world->sources, choice + 3,
               world->samplers[!edge]);
    const uint32_t words[WORDS] = {
        source_word(choice),
        source_word(use),
        source_word(choice + 1),
        source_texel(use, edge),
        source_texel(choice + 1, edge),
        source_texel(use + 2, edge),
        source_texel(choice + 2, 0),
        inline_words[2],
        source_texel(choice + 3, !edge),
        source_texel(use, CLAMP),
    };
    memcpy(expected, words, sizeof words);
}

/* Lavapipe needs the embedded samplers before any buffer. */
static void bind_buffers(VkCommandBuffer cmd, const World *world) {
    VkBindDescriptorBufferEmbeddedSamplersInfoEXT embedded = {
        STYPE(BIND_DESCRIPTOR_BUFFER_EMBEDDED_SAMPLERS_INFO_EXT),
        .stageFlags = VK_SHADER_STAGE_FRAGMENT_BIT,
        .layout = world->layout,
        .set = SET_EMBEDDED,
    };
    PROC(vkCmdBindDescriptorBufferEmbeddedSamplersEXT)(cmd, VK_PIPELINE_BIND_POINT_COMPUTE,
                                                       world->layout, SET_EMBEDDED);
    PROC(vkCmdBindDescriptorBufferEmbeddedSamplers2EXT)(cmd, &embedded);
    const VkDescriptorBufferBindingInfoEXT buffers[] = {binding_of(&world->local_samplers),
                                                        binding_of(&world->resources)};
    PROC(vkCmdBindDescriptorBuffersEXT)(cmd, COUNT(buffers), buffers);
}

static void set_offsets(VkCommandBuffer cmd, const World *world, uint32_t use) {
    const uint32_t buffers[] = {[SET_RESOURCES] = 1, [SET_SAMPLERS] = 0};
    const VkDeviceSize offsets[] = {use * world->strides[0], use * world->strides[1]};
    if (use == USE_DISPATCH_2) {
        VkSetDescriptorBufferOffsetsInfoEXT info = {
            STYPE(SET_DESCRIPTOR_BUFFER_OFFSETS_INFO_EXT),
            .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
            .layout = world->layout,
            .setCount = COUNT(buffers),
            .pBufferIndices = buffers,
            .pOffsets = offsets,
        };
        PROC(vkCmdSetDescriptorBufferOffsets2EXT)(cmd, &info);
        return;
    }
    VkPipelineBindPoint point =
        use == USE_DRAW ? VK_PIPELINE_BIND_POINT_GRAPHICS : VK_PIPELINE_BIND_POINT_COMPUTE;
    PROC(vkCmdSetDescriptorBufferOffsetsEXT)(cmd, point, world->layout, 0, COUNT(buffers), buffers,
                                             offsets);
}

static void record_round(VkCommandBuffer cmd, World *world) {
    fill(cmd, &world->results.device, 0, VK_WHOLE_SIZE, 0);
    copy_buffer(cmd, &world->staged_samplers, &world->local_samplers);
    barrier(cmd);
    bind_buffers(cmd, world);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, world->compute);
    for (uint32_t use = 0; use < USE_DRAW; use++) {
        set_offsets(cmd, world, use);
        vkCmdDispatch(cmd, 1, 1, 1);
    }
    begin_pass(cmd, &world->pass);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, world->graphics);
    vkCmdSetScissor(cmd, 0, 1, &world->pass.area);
    set_offsets(cmd, world, USE_DRAW);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    barrier(cmd);
    copy_out(cmd, &world->target, world->pass.area.extent, &world->results.device,
             USE_DRAW * world->result_stride);
}

void descriptor_buffers(void) {
    static const char *const names[USES] = {"first dispatch", "second dispatch", "draw"};
    open_device();
    World world = {make_sources()};
    make_layouts(&world);
    make_pipelines(&world);
    make_buffers(&world);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        uint32_t expected[USES][WORDS];
        for (uint32_t use = 0; use < USES; use++) {
            rewrite(&world, round, use, expected[use]);
        }
        VkCommandBuffer cmd = begin_commands();
        record_round(cmd, &world);
        const uint32_t *results = run_for_results(cmd, &world.results);
        for (uint32_t use = 0; use < USES; use++) {
            expect_round(names[use], round, results + use * world.result_stride / 4, expected[use],
                         WORDS);
        }
    }
}
