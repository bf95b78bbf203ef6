# Compiles the shaders. The results are committed, so that building vkrepro needs no compiler for them.
OUT ?= .
compile = glslangValidator -V -g0 --quiet -o $(OUT)/$(1).spv

.PHONY: all
all:
	$(call compile,read_float) -DTEXTURE=texture2DMS -DBITS=floatBitsToUint read.comp
	$(call compile,read_int) -DTEXTURE=itexture2DMS -DBITS=uvec4 read.comp
	$(call compile,read_uint) -DTEXTURE=utexture2DMS -DBITS=uvec4 read.comp
	$(call compile,cover) cover.vert
	$(call compile,write_float) -DCOLOR=vec4 -DFROM_BITS=uintBitsToFloat write.frag
	$(call compile,write_int) -DCOLOR=ivec4 -DFROM_BITS=ivec4 write.frag
	$(call compile,write_uint) -DCOLOR=uvec4 -DFROM_BITS=uvec4 write.frag
	$(call compile,write_depth) -DDEPTH write.frag
	$(call compile,write_stencil) -DSTENCIL write.frag
