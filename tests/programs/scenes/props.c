/* Places and draws the objects that scenes share. */
#include "props.h"

#include <math.h>

#include "shaders/cover.vert.h"
#include "shaders/scene_lit.frag.h"
#include "shaders/scene_mesh.vert.h"

Material mesh_material(VkShaderModule fragment) {
    return (Material){SHADER(scene_mesh_vert), fragment};
}

Material cover_material(VkShaderModule fragment) {
    return (Material){SHADER(cover_vert), fragment, NO_MESH};
}

Material lit_material(void) {
    return mesh_material(SHADER(scene_lit_frag));
}

Object prop(uint32_t index, float time) {
    static const Object props[PROP_COUNT] = {
        {{0.9f, 0.35f, 0.2f, 1}, {-1.6f, 0.1f, 0.2f, 1.05f}},
        {{0.3f, 0.8f, 0.4f, 1}, {1.5f, 0.05f, -0.3f, 0.95f}},
        {{0.35f, 0.5f, 0.95f, 1}, {0.1f, 0.9f, -2.1f, 1.2f}},
        {{0.95f, 0.85f, 0.3f, 1}, {0.2f, -0.45f, 1.7f, 0.5f}},
        {{0.85f, 0.85f, 0.9f, 1}, {2.1f, 2.0f, -1.0f, 0.14f}},
    };
    Object object = props[index];
    float angle = 0.5f + 0.9f * index + time;
    object.place[0] += time;
    object.detail[0] = cosf(angle);
    object.detail[1] = sinf(angle);
    object.detail[2] = 1;
    return object;
}

void draw_props(const Canvas *canvas, const Mesh *mesh, float time) {
    for (uint32_t i = 0; i < PROP_COUNT; i++) {
        draw_mesh(canvas, mesh, prop(i, time));
    }
}

void draw_ground(const Canvas *canvas, float size) {
    Mesh ground = make_floor();
    Object object = {{0.8f, 0.8f, 0.75f, 1}, {0, -1, 0, size}, {0.96f, 0.28f, size / 2}};
    draw_mesh(canvas, &ground, object);
}

void draw_cover(VkCommandBuffer cmd, Image *target, Material material, Object object) {
    Canvas canvas = begin_canvas(cmd, (Targets){{target}});
    use_material(&canvas, material);
    draw_vertices(&canvas, 3, 1, object);
    vkCmdEndRenderPass(cmd);
}

void draw_still_life(VkCommandBuffer cmd, Targets targets) {
    Mesh torus = make_torus(28);
    targets.clear = BACKDROP;
    Canvas canvas = begin_canvas(cmd, targets);
    use_material(&canvas, lit_material());
    draw_ground(&canvas, 3.5f);
    draw_props(&canvas, &torus, 0);
    vkCmdEndRenderPass(cmd);
}
