/* Materials and groups of objects that several scenes draw. */
#pragma once

#include "canvas.h"
#include "textures.h"

#define BACKDROP ((VkClearColorValue){{0.12f, 0.16f, 0.24f, 1}})

enum { PROP_COUNT = 5 };

/* Materials for scene_mesh.vert, and for a triangle over the whole picture. */
Material mesh_material(VkShaderModule fragment);
Material cover_material(VkShaderModule fragment);
Material lit_material(void);

/* One of a group of objects of different sizes and colours. `time` moves and turns it. */
Object prop(uint32_t index, float time);
void draw_props(const Canvas *canvas, const Mesh *mesh, float time);
/* A floor under the props, which reaches `size` each way. */
void draw_ground(const Canvas *canvas, float size);
/* Records a whole pass that covers `target`. */
void draw_cover(VkCommandBuffer cmd, Image *target, Material material, Object object);
/* Records a whole pass of lit tori on a floor. */
void draw_still_life(VkCommandBuffer cmd, Targets targets);
