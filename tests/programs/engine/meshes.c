/* Builds a sphere and its texture, and draws copies of it. */
#include "meshes.h"
#include "harness/harness.h"

#include <math.h>

#include "shaders/engine_mesh.frag.h"
#include "shaders/engine_mesh.vert.h"

enum { RINGS = 24, SECTORS = 48, INDICES = RINGS * SECTORS * 6 };
enum { TEXTURE_SIDE = 512, BRICK_WIDTH = 64, BRICK_HEIGHT = 32, MORTAR = 3 };
enum { COLUMNS = 8, ROWS = 5 };

typedef struct {
    float position[3], uv[2];
} Vertex;

/* In view space. */
typedef struct {
    float x, y, z, radius;
} Sphere;

static Buffer upload_buffer(VkCommandBuffer cmd, const char *name, VkBufferUsageFlags usage,
                            const void *data, size_t size) {
    Buffer staging = host_buffer("staging", size, 0);
    memcpy(staging.data, data, size);
    Buffer buffer = device_buffer(name, size, usage);
    copy_buffer(cmd, &staging, &buffer);
    return buffer;
}

static Buffer upload_vertices(VkCommandBuffer cmd) {
    Vertex vertices[RINGS + 1][SECTORS + 1];
    for (int ring = 0; ring <= RINGS; ring++) {
        for (int sector = 0; sector <= SECTORS; sector++) {
            float u = (float)sector / SECTORS, v = (float)ring / RINGS;
            float around = 2 * M_PI * u, down = M_PI * v;
            vertices[ring][sector] = (Vertex){
                {sinf(down) * sinf(around), cosf(down), sinf(down) * cosf(around)}, {2 * u, v},
            };
        }
    }
    return upload_buffer(cmd, "vertices", VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, vertices,
                         sizeof vertices);
}

static Buffer upload_indices(VkCommandBuffer cmd) {
    static const int corners[6] = {0, 1, SECTORS + 1, SECTORS + 1, 1, SECTORS + 2};
    uint16_t indices[INDICES];
    for (int i = 0; i < INDICES; i++) {
        int quad = i / 6;
        indices[i] = quad / SECTORS * (SECTORS + 1) + quad % SECTORS + corners[i % 6];
    }
    return upload_buffer(cmd, "indices", VK_BUFFER_USAGE_INDEX_BUFFER_BIT, indices, sizeof indices);
}

/* Grainy bricks. Alpha is the roughness. */
static Image upload_texture(VkCommandBuffer cmd) {
    static uint8_t texels[TEXTURE_SIDE][TEXTURE_SIDE][4];
    write_noise(texels, sizeof texels, 1);
    for (int y = 0; y < TEXTURE_SIDE; y++) {
        for (int x = 0; x < TEXTURE_SIDE; x++) {
            int row = y / BRICK_HEIGHT, along = (x + row * BRICK_WIDTH / 2) % TEXTURE_SIDE;
            bool mortar = y % BRICK_HEIGHT < MORTAR || along % BRICK_WIDTH < MORTAR;
            int shade = (row * 29 + along / BRICK_WIDTH * 47) % 64;
            const int brick[4] = {150 + shade, 80 + shade, 60 + shade / 2, 70 + shade};
            int grain = texels[y][x][0] % 24;
            for (int i = 0; i < 4; i++) {
                texels[y][x][i] = (mortar ? 190 : brick[i]) + grain;
            }
        }
    }
    Image texture = make_image("bricks", (ImageSpec){.width = TEXTURE_SIDE, .height = TEXTURE_SIDE,
                                                     .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    upload_image(cmd, &texture, texels, sizeof texels);
    transition(cmd, &texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    return texture;
}

static VkSampler make_repeating_sampler(void) {
    VkSamplerCreateInfo info = {
        STYPE(SAMPLER_CREATE_INFO),
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
    };
    VkSampler sampler;
    CHECK(vkCreateSampler(gpu.device, &info, NULL, &sampler));
    return OWN(sampler);
}

static VkPipeline make_mesh_pipeline(GBuffer *gbuffer, VkPipelineLayout layout) {
    const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
        {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
    };
    VkPipelineVertexInputStateCreateInfo input = {
        STYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO),
        .vertexBindingDescriptionCount = 1,
        .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){.stride = sizeof(Vertex)},
        .vertexAttributeDescriptionCount = COUNT(attributes),
        .pVertexAttributeDescriptions = attributes,
    };
    return make_gbuffer_pipeline(gbuffer, layout, SHADER(engine_mesh_vert),
                                 SHADER(engine_mesh_frag), &input);
}

Meshes make_meshes(GBuffer *gbuffer) {
    Meshes meshes;
    VkCommandBuffer cmd = begin_commands();
    meshes.vertices = upload_vertices(cmd);
    meshes.indices = upload_indices(cmd);
    Image texture = upload_texture(cmd);
    run(cmd);

    VkDescriptorSetLayout set_layout = make_set_layout(0, 1, &BINDING(0, COMBINED_IMAGE_SAMPLER));
    meshes.set = make_set(set_layout);
    VkDescriptorImageInfo sampled = {make_repeating_sampler(), make_view(&texture), texture.layout};
    write_image(meshes.set, 0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, sampled);
    meshes.layout = make_pipeline_layout(set_layout);
    meshes.pipeline = make_mesh_pipeline(gbuffer, meshes.layout);
    return meshes;
}

static void draw_sphere(VkCommandBuffer cmd, const Meshes *meshes, Sphere sphere) {
    vkCmdPushConstants(cmd, meshes->layout, VK_SHADER_STAGE_ALL, 0, sizeof sphere, &sphere);
    vkCmdDrawIndexed(cmd, INDICES, 1, 0, 0, 0);
}

void draw_meshes(VkCommandBuffer cmd, const Meshes *meshes, GBuffer *gbuffer, unsigned frame) {
    const VkPipelineBindPoint graphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
    begin_gbuffer(cmd, gbuffer, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(cmd, graphics, meshes->pipeline);
    vkCmdBindDescriptorSets(cmd, graphics, meshes->layout, 0, 1, &meshes->set, 0, NULL);
    vkCmdBindVertexBuffers(cmd, 0, 1, &meshes->vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(cmd, meshes->indices.handle, 0, VK_INDEX_TYPE_UINT16);
    const float pan = 0.03f * frame;
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        float x = i % COLUMNS - (COLUMNS - 1) / 2.0f, y = i / COLUMNS - (ROWS - 1) / 2.0f;
        draw_sphere(cmd, meshes, (Sphere){x + pan, y, 4 + sinf(i) / 2, 0.42f + cosf(3 * i) / 10});
    }
    draw_sphere(cmd, meshes, (Sphere){.x = pan, .z = 30, .radius = 25});
    vkCmdEndRenderPass(cmd);
}
