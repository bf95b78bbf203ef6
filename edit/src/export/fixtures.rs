//! Pictures and buffers, each with its right verdict, to which both replay's comparison and the exported
//! program's are held. The two must also agree on how much differs.

use super::expectation::{Texels, expectation};
use super::listing::Listing;
use super::program::RUNTIME;
use ash::vk::Format;
use std::process::Command;
use std::rc::Rc;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_tracking::{Data, Grade, Part, Place, Quality};
use vkrepro_verify::compare::{Rules, Strictness};
use vkrepro_verify::lineage::{Ancestry, Causes as C, Disguise, Lineage, Number, Stores, Typing};

const SIDE: usize = 96;
const WORDS: u32 = 2048;
const RGBA8: Format = Format::R8G8B8A8_UNORM;

struct Fixture {
    name: &'static str,
    differs: bool,
    texel: Option<Texel>,
    lineage: Lineage,
    sides: [Vec<u8>; 2],
}

/// From 0 to 1, and the same for the same arguments.
fn noise(x: usize, y: usize) -> f64 {
    fastrand::Rng::with_seed((x * 1000 + y) as u64).f64()
}

/// `paint` gives a texel's grey, and is told whether it is for the actual picture.
fn picture(
    name: &'static str,
    differs: bool,
    (format, causes): (Format, C),
    paint: impl Fn(usize, usize, bool) -> f64,
) -> Fixture {
    let aspect = if format == Format::D32_SFLOAT { Aspect::Depth } else { Aspect::Color };
    let texel = Texel { aspect, ..Texel::color(format) };
    let layout = texel.layout();
    let sides = [false, true].map(|is_actual| {
        let mut bytes = vec![0; SIDE * SIDE * layout.bytes];
        for (at, own) in bytes.chunks_exact_mut(layout.bytes).enumerate() {
            layout.store([paint(at % SIDE, at / SIDE, is_actual); 4], own);
        }
        bytes
    });
    let lineage = Lineage { causes: causes | C::RASTER, ..Lineage::default() };
    Fixture { name, differs, texel: Some(texel), lineage, sides }
}

fn words(
    name: &'static str,
    differs: bool,
    (number, disguise, causes): (Number, Disguise, C),
    word: impl Fn(u32, bool) -> u32,
) -> Fixture {
    let typings = vec![Typing {
        origin: 0,
        stores: Rc::new(Stores::all(number, disguise, causes.contains(C::ATOMIC_ORDER))),
    }];
    let sides =
        [false, true].map(|is_actual| (0..WORDS).flat_map(|at| word(at, is_actual).to_le_bytes()).collect());
    Fixture {
        name,
        differs,
        texel: None,
        lineage: Lineage { causes, steps: 1, typings, ..Lineage::default() },
        sides,
    }
}

fn disc(x: usize, y: usize, radius: f64) -> f64 {
    if (x as f64 - 48.0).hypot(y as f64 - 48.0) < radius { 0.8 } else { 0.2 }
}

fn codes(count: u8, holds: bool) -> f64 {
    f64::from(count * u8::from(holds)) / 255.0
}

fn plain_pictures() -> Vec<Fixture> {
    let plain = (RGBA8, C::empty());
    let marked = |name, differs, mark: fn(usize, usize) -> bool| {
        picture(
            name,
            differs,
            plain,
            move |x, y, actual| if actual && mark(x, y) { 1.0 } else { disc(x, y, 30.0) },
        )
    };
    let glyphs = |x: usize, y: usize, seed: usize| f64::from(y < 7 && x % 8 < 5 && noise(x + seed, y) > 0.5);
    vec![
        picture("disputed edges and rounding", false, plain, |x, y, actual| {
            disc(x, y, 30.0 + 0.02 * f64::from(actual)) + codes(1, actual && (x + y) % 2 == 0)
        }),
        picture("a whole row of an edge in dispute", false, plain, |x, y, actual| {
            if x < 14 && y < 5 + usize::from(actual) { 1.0 } else { disc(x, y, 30.0) }
        }),
        marked("a speck", false, |x, y| (x, y) == (5, 5)),
        marked("a small object", true, |x, y| (4..8).contains(&x) && (4..8).contains(&y)),
        marked("a thin line", true, |x, y| x == y && x < 16),
        picture("one other glyph", true, plain, |x, y, actual| {
            glyphs(x, y, usize::from(actual && x / 8 == 3) * 500)
        }),
        picture("a shift by one texel", true, plain, |x, y, actual| disc(x + usize::from(actual), y, 30.0)),
        picture("a flat area two codes off", true, plain, |x, y, actual| {
            disc(x, y, 30.0) + codes(2, actual && x < 16)
        }),
        picture("the same after blending", false, (RGBA8, C::BLEND), |x, y, actual| {
            disc(x, y, 30.0) + codes(2, actual && x < 16)
        }),
        picture("a fine pattern within a code", false, plain, |x, y, actual| {
            codes(100, true)
                + if actual {
                    codes(4, (x + y) % 2 == 0) + codes(1, true)
                } else {
                    codes(6, (x + y) % 2 == 0)
                }
        }),
        picture("an inverted fine pattern", true, plain, |x, y, actual| {
            ((x + y + usize::from(actual)) % 2) as f64
        }),
    ]
}

fn filtered_pictures() -> Vec<Fixture> {
    let (mips, anisotropic) = ((RGBA8, C::LINEAR | C::MIPS), (RGBA8, C::LINEAR | C::MIPS | C::ANISOTROPY));
    let texture = |x: usize, y: usize, soft: f64| 0.3 + 0.4 * (noise(x, y) * (1.0 - soft) + soft / 2.0);
    vec![
        picture("softer with anisotropy", false, anisotropic, |x, y, actual| {
            texture(x, y, 0.3 * f64::from(actual))
        }),
        picture("softer without it", true, mips, |x, y, actual| texture(x, y, 0.3 * f64::from(actual))),
        picture("an object among anisotropic noise", true, anisotropic, |x, y, actual| {
            if actual && x / 5 == 4 && y / 5 == 4 { 0.0 } else { texture(x, y, 0.2 * f64::from(actual)) }
        }),
        picture("a tinted texture", true, mips, |x, y, actual| texture(x, y, 0.0) + codes(10, actual)),
    ]
}

fn other_formats() -> Vec<Fixture> {
    let [depth, floats, names] =
        [Format::D32_SFLOAT, Format::R32_SFLOAT, Format::R32_UINT].map(|format| (format, C::empty()));
    let far = |x: usize, y: usize, there: bool| if there && disc(x, y, 6.0) > 0.5 { 0.9999 } else { 1.0 };
    vec![
        picture("the last bits of depth", false, depth, |x, y, actual| {
            far(x, y, true) - 2e-7 * noise(x, y) * f64::from(actual)
        }),
        picture("an object far away", true, depth, |x, y, actual| far(x, y, !actual)),
        picture("small floats", false, floats, |x, _, actual| {
            x as f64 / 5000.0 * (1.0 + 1e-4 * f64::from(actual))
        }),
        picture("small floats that are gone", true, floats, |x, _, actual| {
            x as f64 / 5000.0 * f64::from(!actual)
        }),
        picture("floats that are only noise", false, floats, |x, y, actual| {
            noise(x, y) * 1e-7 * f64::from(actual)
        }),
        picture("bright floats", false, floats, |x, _, actual| {
            (x * x) as f64 * (1.0 + 1e-3 * f64::from(actual))
        }),
        picture(
            "no numbers",
            true,
            floats,
            |x, y, actual| if actual && disc(x, y, 6.0) > 0.5 { f64::NAN } else { 0.5 },
        ),
        picture("another object's number", true, names, |x, y, actual| {
            if disc(x, y, 6.0) > 0.5 { 7.0 + f64::from(actual) } else { 0.0 }
        }),
    ]
}

fn buffers() -> Vec<Fixture> {
    let floats = |causes| (Number::Float, Disguise::empty(), causes);
    let integers = |disguise, causes| (Number::Integer, disguise, causes | C::ARITHMETIC);
    let sine = |error: f32| {
        move |at: u32, actual: bool| ((at as f32 / 50.0).sin() + error * f32::from(actual)).to_bits()
    };
    let bins = integers(Disguise::empty(), C::READS_DRAWN | C::ATOMIC_SUM);
    let (none, counts) = (Disguise::empty(), |at: u32, actual: bool| 100 + at + u32::from(actual && at == 9));
    vec![
        words("the last bits of sums", false, floats(C::ARITHMETIC), sine(3e-7)),
        words("more than sums explain", true, floats(C::ARITHMETIC), sine(4e-4)),
        words("the error of a sine", false, floats(C::TRANSCENDENTAL), sine(4e-4)),
        words("more than a sine explains", true, floats(C::TRANSCENDENTAL), sine(1e-2)),
        words("floats that are only moved", true, floats(C::empty()), sine(3e-7)),
        words("an integer", true, integers(none, C::empty()), counts),
        words(
            "an integer among floats' bits",
            true,
            integers(Disguise::all() - Disguise::BYTES, C::empty()),
            counts,
        ),
        words("floats' bits", false, integers(Disguise::FLOAT, C::empty()), sine(3e-7)),
        words("half floats", false, (Number::Half, none, C::HALF), |at, actual| {
            0x3c00_3800 + at + u32::from(actual)
        }),
        words("an integer from a picture", false, integers(none, C::READS_DRAWN), counts),
        words("nothing from a picture", true, integers(none, C::READS_DRAWN), |at, actual| {
            (100 + at) * u32::from(!actual)
        }),
        words("small counts from a picture, lost", true, integers(none, C::READS_DRAWN), |at, actual| {
            (1 + at % 7) * u32::from(!actual)
        }),
        words("a lost row among those", true, integers(none, C::READS_DRAWN), |at, actual| {
            100 * u32::from(!actual || at >= 33)
        }),
        words("a histogram in the next bins", false, bins, |at, actual| {
            50 * u32::from(at % 8 == u32::from(actual))
        }),
        words(
            "a histogram in one bin",
            true,
            bins,
            |at, actual| if actual { WORDS * u32::from(at == 0) } else { 1 },
        ),
        words("results that are lost among huge values", true, floats(C::ARITHMETIC), |at, actual| {
            (if at % 4 == 0 { f32::from(!actual) * (8.0 + at as f32) } else { 1e9 }).to_bits()
        }),
        words("another order", true, integers(none, C::empty()), |at, actual| at ^ u32::from(actual)),
        words("another order of atomics", false, integers(none, C::ATOMIC_ORDER), |at, actual| {
            at ^ u32::from(actual)
        }),
        words("another item among those", true, integers(none, C::ATOMIC_ORDER), |at, actual| {
            at.max(u32::from(actual))
        }),
    ]
}

#[test]
fn replay_and_the_exported_program_give_each_fixture_its_verdict() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("data")).unwrap();
    let (mut out, mut source, mut wanted) =
        (Listing::new(&folder.path().join("data")), String::new(), String::new());
    for Fixture { name, differs, texel, lineage, sides } in
        [plain_pictures, filtered_pictures, other_formats, buffers].iter().flat_map(|all| all())
    {
        let quality = texel
            .map_or(Quality { grade: Grade::Computed, grid: None }, |texel| Quality::of(Grade::Drawn, texel));
        let part = Part {
            place: Place::Bytes { offset: 0 },
            spans: vec![(sides[0].len() as u64, quality)],
            data: Data::default(),
        };
        let ancestry = Ancestry { is_known: true, base: 0, spans: vec![(0..sides[0].len(), lineage)] };
        let size = texel.map_or(4, |texel| texel.bytes() as usize);
        let [between, on_same] = [false, true].map(|same_driver| {
            let (rules, geometry) = (
                Rules { strictness: Strictness::Default, same_driver },
                texel.map(|own| (own, [SIDE as u64; 2])),
            );
            let found = rules.compare_by(&part, geometry, &ancestry, [&sides[0], &sides[1]]).ranges;
            std::collections::BTreeSet::from_iter(found.into_iter().flatten().map(|at| at / size)).len()
        });
        assert_eq!((between > 0, on_same > 0), (differs, true), "{name}");
        wanted += &format!("{name}: {between} {on_same}\n");
        let texels = texel.map(|texel| Texels { texel, sides: [SIDE as u64; 2], multisampled: false });
        let arguments = vec![
            format!("{name:?}").into(),
            expectation(&mut out.syntax, (&part, &ancestry), &sides[0], texels).unwrap(),
            out.syntax.bytes(&sides[1], false).unwrap(),
        ];
        source += &format!("{};\n", super::expr::Expr::call("try", arguments).render(0));
    }
    let try_one = "static void try(const char *name, const struct expectation *one, const uint8_t *other) {
        printf(\"%s: %zu %zu\\n\", name, judge(one, other, false).wrong, judge(one, other, true).wrong); }";
    let main = format!("#include \"vkrepro_device.h\"\n{try_one}\nint main(void) {{\n{source}}}\n");
    for (name, text) in RUNTIME.into_iter().chain([("main.c", main.as_str())]) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let line =
        "cc -Wall -Wextra -Werror -Wno-unused -Wno-missing-field-initializers main.c -lvulkan && ./a.out";
    let ran = Command::new("sh").args(["-c", line]).current_dir(folder.path()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&ran.stdout), wanted, "{}", String::from_utf8_lossy(&ran.stderr));
}
