/* Scenes of one pass that differ in how they shade and filter. */
#include "props.h"

#include "shaders/scene_checker.frag.h"
#include "shaders/scene_cutout.frag.h"
#include "shaders/scene_reflection.frag.h"
#include "shaders/scene_specular.frag.h"
#include "shaders/scene_textured.frag.h"

/* `ground` is the size of the floor, or 0 for none. */
static void show(Material material, Mesh mesh, float ground) {
    Image picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    Image depth = make_picture("depth", VK_FORMAT_D32_SFLOAT);
    Targets targets = {{&picture}, &depth, .clear = BACKDROP};
    Canvas canvas = begin_canvas(begin_commands(), targets);
    use_material(&canvas, material);
    if (ground) {
        draw_ground(&canvas, ground);
    }
    draw_props(&canvas, &mesh, 0);
    finish_canvas(&canvas);
}

static Material textured(VkShaderModule fragment, Pattern pattern, Filtering filtering) {
    Material material = mesh_material(fragment);
    material.textures[0] = make_texture(pattern, filtering);
    return material;
}

static void lit_cubes(void) {
    gpu_open(NULL);
    Material material = textured(SHADER(scene_textured_frag), BRICKS, TRILINEAR);
    show(material, make_cube(), 0);
}

static void brick_floor(Filtering filtering, float size) {
    gpu_open(&(Needs){.features.samplerAnisotropy = filtering == ANISOTROPIC});
    Material material = textured(SHADER(scene_textured_frag), BRICKS, filtering);
    show(material, make_card(), size);
}

static void trilinear_floor(void) {
    brick_floor(TRILINEAR, 40);
}

static void anisotropic_floor(void) {
    brick_floor(ANISOTROPIC, 40);
}

static void nearest_floor(void) {
    brick_floor(NEAREST, 8);
}

static void foliage(void) {
    gpu_open(NULL);
    Material material = textured(SHADER(scene_cutout_frag), LEAVES, TRILINEAR);
    show(material, make_card(), 4);
}

static void cube_map_reflection(void) {
    gpu_open(NULL);
    Material material = textured(SHADER(scene_reflection_frag), SKY, TRILINEAR);
    show(material, make_sphere(24), 0);
}

static void procedural_checker(void) {
    gpu_open(NULL);
    Material material = mesh_material(SHADER(scene_checker_frag));
    show(material, make_cube(), 20);
}

static void specular_spheres(void) {
    gpu_open(NULL);
    Material material = mesh_material(SHADER(scene_specular_frag));
    show(material, make_sphere(32), 12);
}

const Case surface_cases[] = {
    {"lit-cubes", lit_cubes},
    {"trilinear-floor", trilinear_floor},
    {"anisotropic-floor", anisotropic_floor},
    {"nearest-floor", nearest_floor},
    {"foliage", foliage},
    {"cube-map-reflection", cube_map_reflection},
    {"procedural-checker", procedural_checker},
    {"specular-spheres", specular_spheres},
    {0},
};
