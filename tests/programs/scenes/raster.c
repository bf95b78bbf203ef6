/* Scenes that differ in what is rasterised, and into which kind of target. */
#include "props.h"

#include "shaders/flat.frag.h"
#include "shaders/scene_id.frag.h"
#include "shaders/scene_motion.frag.h"
#include "shaders/scene_points.vert.h"
#include "shaders/scene_unlit.frag.h"

static void show_geometry(Material material, Geometry geometry, Mesh mesh) {
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Canvas canvas = begin_canvas(begin_commands(), (Targets){{&picture}, .clear = BACKDROP});
    material.geometry = geometry;
    use_material(&canvas, material);
    draw_props(&canvas, &mesh, 0);
    finish_canvas(&canvas);
}

static void wireframe(void) {
    gpu_open(&(Needs){.features.fillModeNonSolid = true});
    show_geometry(lit_material(), WIRE_MESH, make_torus(12));
}

static void lines(void) {
    gpu_open(NULL);
    show_geometry(mesh_material(SHADER(scene_unlit_frag)), MESH_LINES, make_sphere(8));
}

static void points(void) {
    gpu_open(&(Needs){.features.largePoints = true});
    Material material = {SHADER(scene_points_vert), SHADER(flat_frag)};
    show_geometry(material, MESH_POINTS, make_sphere(18));
}

static void msaa_model(void) {
    gpu_open(NULL);
    ImageSpec spec = {.width = PICTURE, .height = PICTURE, .samples = VK_SAMPLE_COUNT_4_BIT};
    Image samples = make_target("samples", spec);
    spec.format = VK_FORMAT_D32_SFLOAT;
    Image depth = make_target("depth", spec);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    VkCommandBuffer cmd = begin_commands();
    draw_still_life(cmd, (Targets){{&samples}, &depth, &picture});
    run(cmd);
}

static void srgb_target(void) {
    gpu_open(NULL);
    Image picture = make_picture("picture", VK_FORMAT_B8G8R8A8_SRGB);
    Image depth = make_picture("depth", VK_FORMAT_D16_UNORM);
    VkCommandBuffer cmd = begin_commands();
    draw_still_life(cmd, (Targets){{&picture}, &depth});
    run(cmd);
}

static void small_triangles(void) {
    gpu_open(NULL);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Mesh hills = make_hills(128), torus = make_torus(72);
    Targets targets = {{&picture}, &depth, .clear = BACKDROP};
    Canvas canvas = begin_canvas(begin_commands(), targets);
    use_material(&canvas, lit_material());
    draw_mesh(&canvas, &hills, (Object){{0.5f, 0.7f, 0.4f, 1}, {0, -1, -3, 6}, {0.8f, 0.6f, 1}});
    draw_props(&canvas, &torus, 0);
    finish_canvas(&canvas);
}

static void far_depth(void) {
    gpu_open(NULL);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Mesh cube = make_cube();
    Canvas canvas = begin_canvas(begin_commands(), (Targets){.depth = &depth});
    use_material(&canvas, mesh_material(VK_NULL_HANDLE));
    for (uint32_t i = 0; i < PROP_COUNT; i++) {
        float distance = 40 + 22 * i;
        Object object = prop(i, 0);
        const float place[] = {(0.2f * i - 0.4f) * distance, -0.3f * distance, -distance, 6};
        memcpy(object.place, place, sizeof place);
        draw_mesh(&canvas, &cube, object);
    }
    finish_canvas(&canvas);
}

static void motion_vectors(void) {
    gpu_open(NULL);
    Image motion = make_picture("motion", VK_FORMAT_R16G16_SFLOAT);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Mesh sphere = make_sphere(20);
    Canvas canvas = begin_canvas(begin_commands(), (Targets){{&motion}, &depth});
    use_material(&canvas, mesh_material(SHADER(scene_motion_frag)));
    draw_props(&canvas, &sphere, 0);
    finish_canvas(&canvas);
}

static void object_ids(void) {
    gpu_open(NULL);
    Image ids = make_picture("ids", VK_FORMAT_R32_UINT);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Mesh torus = make_torus(20);
    Canvas canvas = begin_canvas(begin_commands(), (Targets){{&ids}, &depth});
    use_material(&canvas, mesh_material(SHADER(scene_id_frag)));
    for (uint32_t i = 0; i < PROP_COUNT; i++) {
        Object object = prop(i, 0);
        object.detail[3] = i + 1;
        draw_mesh(&canvas, &torus, object);
    }
    finish_canvas(&canvas);
}

static void stencil_outline(void) {
    gpu_open(NULL);
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Image mask = make_target("mask", (ImageSpec){depth_stencil_format(), PICTURE, PICTURE});
    Mesh cube = make_cube();
    Canvas canvas = begin_canvas(begin_commands(), (Targets){{&picture}, &mask, .clear = BACKDROP});
    Material body = lit_material(), outline = mesh_material(SHADER(scene_unlit_frag));
    body.masking = MARKS_STENCIL;
    outline.masking = OUTSIDE_STENCIL;
    use_material(&canvas, body);
    draw_props(&canvas, &cube, 0);
    use_material(&canvas, outline);
    for (uint32_t i = 0; i < PROP_COUNT; i++) {
        Object object = prop(i, 0);
        object.color[0] = object.color[1] = 1;
        object.place[3] += 0.06f;
        draw_mesh(&canvas, &cube, object);
    }
    finish_canvas(&canvas);
}

const Case raster_cases[] = {
    {"wireframe", wireframe},
    {"lines", lines},
    {"points", points},
    {"msaa-model", msaa_model},
    {"srgb-target", srgb_target},
    {"small-triangles", small_triangles},
    {"far-depth", far_depth},
    {"motion-vectors", motion_vectors},
    {"object-ids", object_ids},
    {"stencil-outline", stencil_outline},
    {0},
};
