/* Scenes in which one pass reads what another drew. */
#include "props.h"

#include "shaders/scene_accumulate.frag.h"
#include "shaders/scene_bloom.frag.h"
#include "shaders/scene_gbuffer.frag.h"
#include "shaders/scene_lighting.frag.h"
#include "shaders/scene_shadowed.frag.h"
#include "shaders/scene_sun.vert.h"
#include "shaders/scene_tone_map.frag.h"

enum { ACCUMULATED_FRAMES = 30 };

static void shadow_map(void) {
    gpu_open(NULL);
    Image shadows = make_picture("shadows", VK_FORMAT_D16_UNORM);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Mesh torus = make_torus(24);
    VkCommandBuffer cmd = begin_commands();
    Canvas canvas = begin_canvas(cmd, (Targets){.depth = &shadows});
    use_material(&canvas, (Material){SHADER(scene_sun_vert), .depth_bias = true});
    draw_props(&canvas, &torus, 0);
    vkCmdEndRenderPass(cmd);

    Material shadowed = mesh_material(SHADER(scene_shadowed_frag));
    shadowed.textures[0] = sampled(cmd, &shadows, DEPTH_COMPARED);
    canvas = begin_canvas(cmd, (Targets){{&picture}, &depth, .clear = BACKDROP});
    use_material(&canvas, shadowed);
    draw_ground(&canvas, 3.5f);
    draw_props(&canvas, &torus, 0);
    finish_canvas(&canvas);
}

static void deferred_lighting(void) {
    gpu_open(NULL);
    Image albedo = make_picture("albedo", VK_FORMAT_R8G8B8A8_UNORM);
    Image normals = make_picture("normals", VK_FORMAT_R16G16B16A16_SFLOAT);
    Image positions = make_picture("positions", VK_FORMAT_R32G32B32A32_SFLOAT);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Mesh sphere = make_sphere(24);
    VkCommandBuffer cmd = begin_commands();
    Canvas canvas = begin_canvas(cmd, (Targets){{&albedo, &normals, &positions}, &depth});
    use_material(&canvas, mesh_material(SHADER(scene_gbuffer_frag)));
    draw_ground(&canvas, 3.5f);
    draw_props(&canvas, &sphere, 0);
    vkCmdEndRenderPass(cmd);

    Material light = cover_material(SHADER(scene_lighting_frag));
    light.blending = ADDED;
    for (uint32_t i = 0; i < canvas.color_count; i++) {
        light.textures[i] = sampled(cmd, canvas.targets.colors[i], NEAREST);
    }
    canvas = begin_canvas(cmd, (Targets){{&picture}, .clear = {{0, 0, 0, 1}}});
    use_material(&canvas, light);
    for (uint32_t i = 0; i < 3; i++) {
        Object lamp = {{1 - 0.3f * i, 0.7f, 0.4f + 0.3f * i, 1}, {2.5f * i - 2.5f, 2, 2.2f, 6}};
        draw_vertices(&canvas, 3, 1, lamp);
    }
    finish_canvas(&canvas);
}

static void blur(VkCommandBuffer cmd, Image *from, Image *to, Object step_and_threshold) {
    Material material = cover_material(SHADER(scene_bloom_frag));
    material.textures[0] = sampled(cmd, from, LINEAR);
    draw_cover(cmd, to, material, step_and_threshold);
}

static void hdr_bloom(void) {
    gpu_open(NULL);
    const VkFormat format = VK_FORMAT_R16G16B16A16_SFLOAT;
    ImageSpec half = {format, PICTURE / 2, PICTURE / 2, .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
    Image radiance = make_picture("radiance", format);
    Image streaks = make_target("streaks", half), bloom = make_target("bloom", half);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Mesh torus = make_torus(24);
    VkCommandBuffer cmd = begin_commands();
    Canvas canvas = begin_canvas(cmd, (Targets){{&radiance}, &depth, .clear = BACKDROP});
    use_material(&canvas, lit_material());
    for (uint32_t i = 0; i < PROP_COUNT; i++) {
        Object object = prop(i, 0);
        for (uint32_t channel = 0; channel < 3; channel++) {
            object.color[channel] *= 1 + i * i;
        }
        draw_mesh(&canvas, &torus, object);
    }
    vkCmdEndRenderPass(cmd);
    blur(cmd, &radiance, &streaks, (Object){.detail = {3.0f / PICTURE, 0, 1}});
    blur(cmd, &streaks, &bloom, (Object){.detail = {0, 3.0f / PICTURE, 0}});
    Material tone_map = cover_material(SHADER(scene_tone_map_frag));
    tone_map.textures[0] = sampled(cmd, &radiance, NEAREST);
    tone_map.textures[1] = sampled(cmd, &bloom, LINEAR);
    draw_cover(cmd, &picture, tone_map, (Object){.color = {0.8f, 0.75f, 0.7f, 0.6f}});
    run(cmd);
}

static void temporal_accumulation(void) {
    gpu_open(NULL);
    ImageSpec spec = {.width = 256, .height = 256, .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
    Image frame = make_target("frame", spec);
    Image history[] = {make_target("even history", spec), make_target("odd history", spec)};
    Mesh card = make_card();
    Material lit = lit_material(), accumulate = cover_material(SHADER(scene_accumulate_frag));
    for (uint32_t i = 0; i < ACCUMULATED_FRAMES; i++) {
        VkCommandBuffer cmd = begin_commands();
        if (i == 0) {
            clear_color(cmd, &history[1], BACKDROP);
        }
        Canvas canvas = begin_canvas(cmd, (Targets){{&frame}, .clear = BACKDROP});
        use_material(&canvas, lit);
        draw_mesh(&canvas, &card, prop(0, 0.011f * i));
        vkCmdEndRenderPass(cmd);
        accumulate.textures[0] = sampled(cmd, &frame, NEAREST);
        accumulate.textures[1] = sampled(cmd, &history[(i + 1) % 2], LINEAR);
        draw_cover(cmd, &history[i % 2], accumulate, (Object){.detail = {0.0013f, 0.0004f, 0.12f}});
        run(cmd);
    }
}

const Case effect_cases[] = {
    {"shadow-map", shadow_map},
    {"deferred-lighting", deferred_lighting},
    {"hdr-bloom", hdr_bloom},
    {"temporal-accumulation", temporal_accumulation},
    {0},
};
