#version 460
#extension GL_EXT_ray_query : require
#extension GL_GOOGLE_include_directive : require
// Queries the structure at a pushed address.

#define SCENE accelerationStructureEXT(address)
#include "query.glsl"
