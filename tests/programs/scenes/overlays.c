/* Flat scenes: panels, text and particles. */
#include "props.h"

#include "shaders/flat.frag.h"
#include "shaders/scene_digit.frag.h"
#include "shaders/scene_glyph.frag.h"
#include "shaders/scene_rectangle.vert.h"
#include "shaders/scene_spark.frag.h"
#include "shaders/scene_sparks.vert.h"

static Canvas open_overlay(Image *picture) {
    *picture = make_picture("picture", VK_FORMAT_R8G8B8A8_UNORM);
    return begin_canvas(begin_commands(), (Targets){{picture}, .clear = BACKDROP});
}

static Material rectangles(VkShaderModule fragment, Blending blending) {
    return (Material){SHADER(scene_rectangle_vert), fragment, NO_MESH, blending};
}

static void draw_rectangle(const Canvas *canvas, Object object) {
    draw_vertices(canvas, 6, 1, object);
}

static void panels(void) {
    static const Object objects[] = {
        {{0.2f, 0.22f, 0.3f, 1}, {8, 8, 304, 40}},    {{0.16f, 0.2f, 0.28f, 1}, {8, 56, 96, 256}},
        {{0.9f, 0.9f, 0.88f, 1}, {112, 56, 200, 200}}, {{0.1f, 0.5f, 0.9f, 1}, {232, 272, 80, 32}},
        {{0.8f, 0.2f, 0.2f, 1}, {296, 16, 6, 6}},      {{0.7f, 0.7f, 0.7f, 1}, {120, 100, 180, 1}},
    };
    gpu_open(NULL);
    Image picture;
    Canvas canvas = open_overlay(&picture);
    use_material(&canvas, rectangles(SHADER(flat_frag), OPAQUE));
    for (uint32_t i = 0; i < COUNT(objects); i++) {
        draw_rectangle(&canvas, objects[i]);
    }
    finish_canvas(&canvas);
}

static void digits(void) {
    gpu_open(NULL);
    Image picture;
    Canvas canvas = open_overlay(&picture);
    use_material(&canvas, rectangles(SHADER(scene_digit_frag), OPAQUE));
    for (uint32_t i = 0; i < 24; i++) {
        Object digit = {
            {1, 1, 0.9f, 1}, {16 + i % 8 * 8, 16 + i / 8 * 96, 5, 7}, {i * 7 % 10, 0, 5, 7},
        };
        draw_rectangle(&canvas, digit);
    }
    finish_canvas(&canvas);
}

static void atlas_text(Filtering filtering, float glyph_size) {
    gpu_open(NULL);
    Material material = rectangles(SHADER(scene_glyph_frag), ALPHA_BLENDED);
    material.textures[0] = make_texture(GLYPHS, filtering);
    Image picture;
    Canvas canvas = open_overlay(&picture);
    use_material(&canvas, material);
    const float cell = 1.0f / ATLAS_CELLS;
    for (uint32_t i = 0; i < 60; i++) {
        Object glyph = {
            {0.95f, 0.9f, 0.8f, 1},
            {12 + i % 20 * glyph_size, 20 + i / 20 * 5 * glyph_size, glyph_size, glyph_size},
            {i * 5 % ATLAS_CELLS * cell, i / 4 * cell, cell, cell},
        };
        draw_rectangle(&canvas, glyph);
    }
    finish_canvas(&canvas);
}

static void nearest_text(void) {
    atlas_text(NEAREST, 12);
}

static void linear_text(void) {
    atlas_text(LINEAR, 13.3f);
}

static void stacked_blending(void) {
    gpu_open(NULL);
    Image picture;
    Canvas canvas = open_overlay(&picture);
    use_material(&canvas, rectangles(SHADER(flat_frag), ALPHA_BLENDED));
    for (uint32_t i = 0; i < 24; i++) {
        Object pane = {
            {i % 3 * 0.45f, i % 5 * 0.23f, i % 7 * 0.15f, 0.1f + i % 4 * 0.07f},
            {10 + i * 37 % 130, 10 + i * 53 % 140, 170, 160},
        };
        draw_rectangle(&canvas, pane);
    }
    finish_canvas(&canvas);
}

static void additive_particles(void) {
    gpu_open(NULL);
    Image picture;
    Canvas canvas = open_overlay(&picture);
    Material sparks = {SHADER(scene_sparks_vert), SHADER(scene_spark_frag), NO_MESH, ADDED};
    use_material(&canvas, sparks);
    for (uint32_t i = 0; i < 4; i++) {
        Object cloud = {
            {1 - 0.25f * i, 0.5f, 0.1f + 0.3f * i, 0.2f},
            {0.3f * i - 0.45f, i % 2 * 0.4f - 0.2f, 0.9f, 0.08f},
        };
        draw_vertices(&canvas, 6, 200 - 50 * i, cloud);
    }
    finish_canvas(&canvas);
}

const Case overlay_cases[] = {
    {"panels", panels},
    {"digits", digits},
    {"nearest-text", nearest_text},
    {"linear-text", linear_text},
    {"stacked-blending", stacked_blending},
    {"additive-particles", additive_particles},
    {0},
};
