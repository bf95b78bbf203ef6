#version 460
#extension GL_EXT_ray_query : require
#extension GL_GOOGLE_include_directive : require
// Queries the structure in a descriptor.

layout(binding = 0) uniform accelerationStructureEXT scene;
#define SCENE scene
#include "query.glsl"
