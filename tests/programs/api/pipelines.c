/* Pipelines that come from libraries and from caches. */
#include "harness/harness.h"

static void draw_and_check(const Pass *pass, VkPipeline pipeline, VkPipelineLayout layout) {
    VkCommandBuffer cmd = begin_commands();
    begin_pass(cmd, pass);
    bind_flat(cmd, pipeline, layout, BOX, GREEN);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(cmd);
    run(cmd);
    expect_color_box(pass->spec.color, BOX, GREEN, BLACK);
}

static VkPipeline make_library(const Graphics *whole, VkGraphicsPipelineLibraryFlagsEXT subset) {
    VkGraphicsPipelineLibraryCreateInfoEXT library = {
        STYPE(GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT),
        .flags = subset,
    };
    VkGraphicsPipelineCreateInfo info = whole->info;
    info.pNext = &library;
    info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    bool vertex = subset == VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
    bool fragment = subset == VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
    info.stageCount = vertex || fragment ? 1 : 0;
    info.pStages = &whole->stages[fragment ? 1 : 0];
    return make_graphics_pipeline(&info, VK_NULL_HANDLE);
}

static void libraries(void) {
    gpu_open_with_pipeline_libraries();
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    VkPipeline parts[4];
    for (uint32_t i = 0; i < COUNT(parts); i++) {
        parts[i] = make_library(&flat, 1u << i);
    }
    VkPipelineLibraryCreateInfoKHR linked = {
        STYPE(PIPELINE_LIBRARY_CREATE_INFO_KHR),
        .libraryCount = COUNT(parts),
        .pLibraries = parts,
    };
    VkGraphicsPipelineCreateInfo info = {
        STYPE(GRAPHICS_PIPELINE_CREATE_INFO),
        .pNext = &linked,
        .layout = flat.info.layout,
        .renderPass = pass.handle,
    };
    draw_and_check(&pass, make_graphics_pipeline(&info, VK_NULL_HANDLE), flat.info.layout);
}

static VkPipelineCache make_cache(const void *data, size_t size) {
    VkPipelineCacheCreateInfo info = {STYPE(PIPELINE_CACHE_CREATE_INFO), NULL, 0, size, data};
    VkPipelineCache cache;
    CHECK(vkCreatePipelineCache(gpu.device, &info, NULL, &cache));
    return OWN(cache);
}

/* The second cache starts from the first one's bytes, which only this driver understands. */
static void caches(void) {
    gpu_open(NULL);
    Image color = make_target("color", (ImageSpec){0});
    Pass pass = black_pass(&color);
    Graphics flat;
    describe_flat(&flat, &pass);
    VkPipelineCache first = make_cache(NULL, 0);
    make_graphics_pipeline(&flat.info, first);
    size_t size;
    CHECK(vkGetPipelineCacheData(gpu.device, first, &size, NULL));
    void *data = malloc(size);
    CHECK(vkGetPipelineCacheData(gpu.device, first, &size, data));
    VkPipelineCache second = make_cache(data, size);
    free(data);
    CHECK(vkMergePipelineCaches(gpu.device, second, 1, &first));
    draw_and_check(&pass, make_graphics_pipeline(&flat.info, second), flat.info.layout);
}

const Case pipeline_cases[] = {
    {"pipeline-libraries", libraries},
    {"pipeline-cache", caches},
    {0},
};
