//! The operations whose results Vulkan lets differ between devices.

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct Causes: u32 {
        /// Devices snap vertices to different grids.
        const RASTER = 1;
        /// Lines, points and wireframes, which have only loose rules.
        const THIN = 1 << 1;
        const MULTISAMPLE = 1 << 2;
        const BLEND = 1 << 3;
        const DEPTH_BIAS = 1 << 4;
        /// A coordinate that falls between two texels may take either.
        const NEAREST = 1 << 5;
        const LINEAR = 1 << 6;
        const MIPS = 1 << 7;
        const ANISOTROPY = 1 << 8;
        const DERIVATIVES = 1 << 9;
        /// A discard or a depth comparison turns the least difference into a large one.
        const THRESHOLD = 1 << 10;
        const ARITHMETIC = 1 << 11;
        const TRANSCENDENTAL = 1 << 12;
        /// Sixteen bits, or relaxed precision.
        const HALF = 1 << 13;
        /// The fraction of a large sine, which shaders use for random numbers.
        const HASH = 1 << 14;
        /// What an atomic operation returns depends on the order of invocations.
        const ATOMIC_ORDER = 1 << 15;
        const ATOMIC_SUM = 1 << 16;
        /// A shader read what was drawn or filtered.
        const READS_DRAWN = 1 << 17;
        /// What a shader samples may decide which texels a draw covers, or their depth.
        const SHAPES_COVERAGE = 1 << 18;
    }
}

impl Causes {
    /// Without `SHAPES_COVERAGE`, only these bear on depth and stencil.
    pub const GEOMETRY: Causes = Causes::RASTER
        .union(Causes::THIN)
        .union(Causes::MULTISAMPLE)
        .union(Causes::DEPTH_BIAS)
        .union(Causes::ARITHMETIC)
        .union(Causes::TRANSCENDENTAL);
    pub const SAMPLING: Causes = Causes::NEAREST.union(Causes::LINEAR);
    /// What makes bytes differ in more than their last bits.
    pub const DRAWN: Causes = Causes::RASTER.union(Causes::SAMPLING).union(Causes::READS_DRAWN);
    /// What is assumed of a picture when nothing says what drew it.
    pub const USUAL: Causes = Causes::RASTER
        .union(Causes::BLEND)
        .union(Causes::SAMPLING)
        .union(Causes::MIPS)
        .union(Causes::ARITHMETIC);
}
