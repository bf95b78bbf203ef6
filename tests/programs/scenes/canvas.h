/* Render passes with several targets or only depth, and what is drawn in them. */
#pragma once

#include "harness/harness.h"
#include "meshes.h"

enum { PICTURE = 320, MAX_COLORS = 3, MAX_TEXTURES = 3 };

/* All are optional, and all but `resolve` are cleared. */
typedef struct {
    Image *colors[MAX_COLORS], *depth, *resolve;
    VkClearColorValue clear;
} Targets;

typedef struct {
    VkCommandBuffer cmd;
    Targets targets;
    uint32_t color_count;
    Pass pass;
    VkPipelineLayout layout; /* of the material in use */
} Canvas;

typedef enum { FILLED_MESH, WIRE_MESH, MESH_LINES, MESH_POINTS, NO_MESH } Geometry;
typedef enum { OPAQUE, ALPHA_BLENDED, ADDED } Blending;
typedef enum { NO_STENCIL, MARKS_STENCIL, OUTSIDE_STENCIL } Masking;

typedef struct {
    VkShaderModule vertex, fragment;
    Geometry geometry;
    Blending blending;
    Masking masking;
    bool depth_bias;
    VkDescriptorImageInfo textures[MAX_TEXTURES];
} Material;

/* The push constants of a draw. Its shaders say what `place` and `detail` mean. */
typedef struct {
    float color[4], place[4], detail[4];
} Object;

/* A target of PICTURE texels a side that can be sampled. */
Image make_picture(const char *name, VkFormat format);
Canvas begin_canvas(VkCommandBuffer cmd, Targets targets);
/* Ends the pass and runs the command buffer. */
void finish_canvas(const Canvas *canvas);

void use_material(Canvas *canvas, Material material);
void draw_mesh(const Canvas *canvas, const Mesh *mesh, Object object);
void draw_vertices(const Canvas *canvas, uint32_t vertices, uint32_t instances, Object object);
