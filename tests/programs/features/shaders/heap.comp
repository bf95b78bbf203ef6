#version 460
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_ray_query : require
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_GOOGLE_include_directive : require
// Stores the hits of a scene, and then a word from each slot of two tables in the heap.

layout(local_size_x = 16) in;
layout(push_constant) uniform Constants { uint old_table, new_table, output_slot, round_salt; };
layout(binding = 0) uniform accelerationStructureEXT scene;
layout(binding = 1) buffer Words { uint words[]; } buffers[];
layout(binding = 1) uniform utextureBuffer texels[];
layout(binding = 1) uniform utexture2D textures[];
layout(binding = 1, r32ui) readonly uniform uimageBuffer stored_texels[];
layout(binding = 1, r32ui) readonly uniform uimage2D stored_images[];

#define SCENE scene
#include "hit_word.glsl"

void read_table(uint slot, uint to) {
    buffers[output_slot].words[to] = buffers[slot].words[0];
    buffers[output_slot].words[to + 1] = texelFetch(texels[slot + 1], 0).x;
    buffers[output_slot].words[to + 2] = texelFetch(textures[slot + 2], ivec2(1, 0), 0).x;
    buffers[output_slot].words[to + 3] = imageLoad(stored_texels[slot + 3], 0).x;
    buffers[output_slot].words[to + 4] = imageLoad(stored_images[slot + 4], ivec2(0)).x;
}

void main() {
    uvec2 cell = gl_GlobalInvocationID.xy;
    buffers[output_slot].words[cell.y * 16 + cell.x] = hit_word(cell, 0xff, round_salt);
    if (cell == uvec2(0)) {
        read_table(old_table, 256);
        read_table(new_table, 261);
    }
}
