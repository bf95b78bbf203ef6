// The word that queries.c expects of the ray through a cell. SCENE is the structure.

uint hit_word(uvec2 cell, uint mask, uint salt) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, SCENE, gl_RayFlagsOpaqueEXT, mask, vec3(vec2(cell) + 0.5, 0.0),
                          0.0, vec3(0.0, 0.0, 1.0), 100.0);
    while (rayQueryProceedEXT(query)) {
    }
    if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) {
        return salt << 16;
    }
    return salt << 16 | rayQueryGetIntersectionInstanceCustomIndexEXT(query, true) << 12 |
           rayQueryGetIntersectionGeometryIndexEXT(query, true) << 8 |
           rayQueryGetIntersectionPrimitiveIndexEXT(query, true) << 4 |
           uint(rayQueryGetIntersectionTEXT(query, true) + 0.5);
}
