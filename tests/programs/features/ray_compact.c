/* Compacted and cloned structures whose originals are gone, reached in four ways. */
#include "cases.h"
#include "queries.h"

#include "features-shaders/query.comp.h"
#include "features-shaders/query_address.comp.h"

enum { BY_ADDRESS, BY_PUSH, BY_PUSHED_TEMPLATE, BY_SET_TEMPLATE, WAYS };

typedef struct {
    VkAccelerationStructureKHR structure;
    VkDescriptorBufferInfo results;
} TemplateData;

typedef struct {
    const Structure *top;
    Queries queries;
    Kernel pushed;
    VkPipeline addressed;
    VkDescriptorUpdateTemplate push_template;
    TemplateData data;
} Ways;

static Structure copy_structure(VkCommandBuffer cmd, const char *name, const Structure *from,
                                VkDeviceSize size, VkCopyAccelerationStructureModeKHR mode) {
    Structure to = make_structure(name, from->type, size);
    VkCopyAccelerationStructureInfoKHR info = {
        STYPE(COPY_ACCELERATION_STRUCTURE_INFO_KHR), NULL, from->handle, to.handle, mode,
    };
    barrier(cmd);
    PROC(vkCmdCopyAccelerationStructureKHR)(cmd, &info);
    return to;
}

static Structure clone_structure(VkCommandBuffer cmd, const char *name, const Structure *from) {
    return copy_structure(cmd, name, from, from->size,
                          VK_COPY_ACCELERATION_STRUCTURE_MODE_CLONE_KHR);
}

/* Builds in one submission and compacts in the next, which also makes a clone if `clone` is set. */
static Structure build_compacted(const char *name, Build *build, Structure *clone) {
    const VkQueryType type = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR;
    VkQueryPool pool = make_query_pool(type, 1, 0);
    NAME(pool, "compacted-size");
    build->flags = VK_BUILD_ACCELERATION_STRUCTURE_ALLOW_COMPACTION_BIT_KHR;
    VkCommandBuffer cmd = begin_commands();
    vkCmdResetQueryPool(cmd, pool, 0, 1);
    Structure original = build_structure(cmd, "original", build);
    barrier(cmd);
    PROC(vkCmdWriteAccelerationStructuresPropertiesKHR)(cmd, 1, &original.handle, type, pool, 0);
    run(cmd);

    VkDeviceSize size = query_result(pool, 0);
    EXPECT(size > 0);
    cmd = begin_commands();
    Structure compacted = copy_structure(cmd, name, &original, size,
                                         VK_COPY_ACCELERATION_STRUCTURE_MODE_COMPACT_KHR);
    if (clone) {
        *clone = clone_structure(cmd, "clone", &original);
    }
    run(cmd);
    destroy_structure(&original);
    return compacted;
}

static VkDescriptorUpdateTemplate make_template(const Kernel *kernel,
                                                VkDescriptorUpdateTemplateType type) {
    const VkDescriptorUpdateTemplateEntry entries[] = {
        {0, 0, 1, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, offsetof(TemplateData, structure)},
        {1, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, offsetof(TemplateData, results)},
    };
    VkDescriptorUpdateTemplateCreateInfo info = {
        STYPE(DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO),
        .descriptorUpdateEntryCount = COUNT(entries),
        .pDescriptorUpdateEntries = entries,
        .templateType = type,
        .descriptorSetLayout = kernel->set_layout,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipelineLayout = kernel->layout,
    };
    VkDescriptorUpdateTemplate template;
    CHECK(vkCreateDescriptorUpdateTemplate(gpu.device, &info, NULL, &template));
    return OWN(template);
}

/* The set first holds `other`, and only the template makes it hold `top`. */
static Ways make_ways(const Structure *top, const Structure *other) {
    Ways ways = {top, make_queries(other, WAYS)};
    ways.data = (TemplateData){top->handle, {ways.queries.results.device.handle, 0, VK_WHOLE_SIZE}};
    VkDescriptorSetLayout pushable =
        make_query_set_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    ways.pushed = make_kernel(SHADER(query_comp), pushable, NULL);
    ways.addressed = make_compute_pipeline("query-by-address", SHADER(query_address_comp),
                                           ways.queries.kernel.layout, 0, 0);
    ways.push_template =
        make_template(&ways.pushed, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS);
    VkDescriptorUpdateTemplate template =
        make_template(&ways.queries.kernel, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET);
    vkUpdateDescriptorSetWithTemplate(gpu.device, ways.queries.set, template, &ways.data);
    return ways;
}

static VkPipelineLayout bind_way(VkCommandBuffer cmd, const Ways *ways, uint32_t way) {
    const VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;
    if (way == BY_ADDRESS || way == BY_SET_TEMPLATE) {
        Kernel kernel = ways->queries.kernel;
        kernel.pipeline = way == BY_ADDRESS ? ways->addressed : kernel.pipeline;
        bind_kernel(cmd, &kernel, ways->queries.set);
        return kernel.layout;
    }
    VkPipelineLayout layout = ways->pushed.layout;
    bind_kernel(cmd, &ways->pushed, VK_NULL_HANDLE);
    if (way == BY_PUSHED_TEMPLATE) {
        PROC(vkCmdPushDescriptorSetWithTemplateKHR)(cmd, ways->push_template, layout, 0,
                                                    &ways->data);
        return layout;
    }
    VkWriteDescriptorSetAccelerationStructureKHR chained;
    VkWriteDescriptorSet writes[] = {
        structure_write(VK_NULL_HANDLE, 0, ways->top, &chained),
        descriptor_write(VK_NULL_HANDLE, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER),
    };
    writes[1].pBufferInfo = &ways->data.results;
    PROC(vkCmdPushDescriptorSetKHR)(cmd, compute, layout, 0, COUNT(writes), writes);
    return layout;
}

static void run_round(const Ways *ways, const Scene *scene, uint32_t round) {
    QueryConstants constants[WAYS];
    VkCommandBuffer cmd = begin_commands();
    for (uint32_t way = 0; way < WAYS; way++) {
        constants[way] = (QueryConstants){
            .structure = way == BY_ADDRESS ? ways->top->address : 0,
            .mask = 1 + (round + way) % 3,
            .salt = round + 1,
            .slice = way,
        };
        dispatch_queries(cmd, bind_way(cmd, ways, way), constants[way]);
    }
    const uint32_t *results = run_for_results(cmd, &ways->queries.results);
    for (uint32_t way = 0; way < WAYS; way++) {
        expect_hits(results, scene, constants[way], round);
    }
}

void ray_compact(void) {
    gpu_open_with_queries((Needs){.extensions = {"VK_KHR_push_descriptor"}}, false);
    const Row row = {1, 1, MAX_ROW};
    Build bottom_build = {0}, top_build = {0}, other_build = {0};
    add_row(&bottom_build, "vertices", row);
    Structure clone;
    Structure compacted = build_compacted("compacted", &bottom_build, &clone);
    const Scene scene = {{
        {&compacted, {row}, 0, 2, 4, .mask = 1},
        {&clone, {row}, 5, 2, 3, .mask = 2},
        {&compacted, {row}, 4, 11, 6, .mask = 3},
    }};
    add_scene(&top_build, &scene);
    Structure top = build_compacted("top", &top_build, NULL);
    add_scene(&other_build, &(Scene){{scene.placements[2]}});
    VkCommandBuffer cmd = begin_commands();
    Structure other = build_structure(cmd, "other-top", &other_build);
    run(cmd);

    Ways ways = make_ways(&top, &other);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        run_round(&ways, &scene, round);
    }
    destroy_structure(&other);
    destroy_structure(&top);
    destroy_structure(&clone);
    destroy_structure(&compacted);
}
