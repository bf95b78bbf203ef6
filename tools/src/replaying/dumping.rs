//! `replay --dump`: each compared resource, whole, as it is at its last checkpoint.

use crate::output::{file_stem, write_file};
use crate::show::picture;
use ash::vk::ImageUsageFlags as Usage;
use rustc_hash::FxHashSet;
use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use vkrepro_api::Id;
use vkrepro_format::container::{Record, Trace};
use vkrepro_replay::{Backend, Error, Result};
use vkrepro_tracking::state::{Image, Map, State, UNDEFINED_LAYOUT};
use vkrepro_tracking::{Data, Entry, Origin, Part, Place, Quality, Snapshot, Subresource, Tracker};

/// The folder for the few pictures that people look for.
pub const PICTURES: &str = "pictures";

pub struct Dumper {
    folder: PathBuf,
    checkpoints_left: Map<u64>,
    /// In lower case, since some file systems do not tell cases apart.
    taken: FxHashSet<String>,
    /// The file of each sparse buffer, which its pieces fill in.
    sparse: Map<PathBuf>,
}

/// Whether a subresource is in any layout but the undefined one, and so can be read.
pub fn has_layout(tracker: &Tracker, image: Id, at: Subresource) -> bool {
    tracker.contents.layout(&tracker.state, image, at) != UNDEFINED_LAYOUT
}

/// Reads the given subresources of an image, or all of a buffer, whether or not they are defined.
pub fn read_whole(
    tracker: &Tracker,
    backend: &mut dyn Backend,
    resource: Id,
    queue: Id,
    subresources: &[Subresource],
) -> Result<Vec<Option<Vec<u8>>>> {
    let state = &tracker.state;
    let parts = match state.images.get(&resource) {
        Some(image) => {
            let place = |at: Subresource| Place::Plane {
                plane: at,
                layout: tracker.contents.layout(state, resource, at),
            };
            let part = |at: &Subresource| Part {
                place: place(*at),
                spans: vec![(image.subresource_bytes(at.aspect, at.mip), Quality::EXACT)],
                data: Data::default(),
            };
            subresources.iter().map(part).collect()
        }
        None => tracker.contents.whole_buffer(state, resource).into_iter().collect(),
    };
    backend.read(tracker, &Snapshot { resource, queue, parts, left_out: 0, origin: Origin::Device }, &[])
}

impl Dumper {
    pub fn new(folder: &Path, trace: &Trace) -> Result<Dumper> {
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::Setup(format!("cannot write {}: {error}", folder.display())))?;
        let (mut checkpoints_left, mut cursor) = (Map::default(), trace.cursor());
        while let Some(record) = cursor.read()? {
            if let Record::Other(entry) = record
                && let Entry::Check(snapshot) = *entry
                && !snapshot.parts.is_empty()
            {
                *checkpoints_left.entry(snapshot.resource).or_default() += 1;
            }
        }
        Ok(Dumper {
            folder: folder.into(),
            checkpoints_left,
            taken: FxHashSet::default(),
            sparse: Map::default(),
        })
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        write_file(&self.folder.join(name), bytes).map_err(|error| Error::Setup(format!("{error:#}")))
    }

    fn new_stem(&mut self, state: &State, resource: Id) -> String {
        let mut stem = file_stem(&state.label(resource));
        while !self.taken.insert(stem.to_lowercase()) {
            stem = format!("{stem}-{}", resource.0);
        }
        stem
    }

    /// The file of a sparse buffer has zeros where nothing was compared.
    fn piece(&mut self, state: &State, piece: Id, bytes: &[u8]) -> Result<()> {
        let (buffer, start) = state.sparse.whole_of(piece);
        if !self.sparse.contains_key(&buffer) {
            let name = self.new_stem(state, buffer) + ".bin";
            self.write(&name, &[])?;
            self.sparse.insert(buffer, self.folder.join(name));
        }
        let (path, size) = (&self.sparse[&buffer], state.buffers.get(&buffer).map_or(0, |own| own.size));
        let put = |mut file: File| {
            file.set_len(size)?;
            file.seek(SeekFrom::Start(start))?;
            file.write_all(bytes)
        };
        let written = File::options().write(true).open(path).and_then(put);
        written.map_err(|error| Error::Setup(format!("cannot write {}: {error}", path.display())))
    }

    pub fn checkpoint(
        &mut self,
        tracker: &Tracker,
        backend: &mut dyn Backend,
        resource: Id,
        queue: Id,
    ) -> Result<()> {
        let Some(left) = self.checkpoints_left.get_mut(&resource).filter(|left| **left > 0) else {
            return Ok(());
        };
        *left -= 1;
        if *left > 0 {
            return Ok(());
        }
        let (state, image) = (&tracker.state, tracker.state.images.get(&resource));
        let subresources: Vec<Subresource> = image
            .into_iter()
            .flat_map(Image::subresources)
            .filter(|at| has_layout(tracker, resource, *at))
            .collect();
        let readings = read_whole(tracker, backend, resource, queue, &subresources)?;
        if state.sparse.whole_of(resource).0 != resource {
            return readings.iter().flatten().try_for_each(|bytes| self.piece(state, resource, bytes));
        }
        let stem = self.new_stem(state, resource);
        let Some(image) = image else {
            return readings.iter().flatten().try_for_each(|bytes| self.write(&format!("{stem}.bin"), bytes));
        };
        let found: Vec<(Subresource, Vec<u8>)> =
            subresources.into_iter().zip(readings).filter_map(|(at, bytes)| Some((at, bytes?))).collect();
        for aspect in found.chunk_by(|one, other| one.0.aspect == other.0.aspect) {
            let several = image.format.aspects(u32::MAX).count() > 1;
            let stem = if several { format!("{stem}.{}", aspect[0].0.aspect.name()) } else { stem.clone() };
            self.write(
                &format!("{stem}.bin"),
                &aspect.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().concat(),
            )?;
            aspect.iter().try_for_each(|(at, bytes)| self.subresource(image, &stem, *at, bytes))?;
            self.picture(image, &stem, &aspect[0])?;
        }
        Ok(())
    }

    /// Only what was rendered to goes there. The swapchain image that is compared last is the newest.
    fn picture(&self, image: &Image, stem: &str, (at, bytes): &(Subresource, Vec<u8>)) -> Result<()> {
        let rendered = Usage::COLOR_ATTACHMENT | Usage::DEPTH_STENCIL_ATTACHMENT | Usage::STORAGE;
        let is_presented = !image.swapchain.is_null();
        let shown = (is_presented || Usage::from_raw(image.usage).intersects(rendered))
            .then(|| picture::for_eyes(image, *at, bytes));
        let Some(png) = shown.flatten().and_then(|shown| shown.png()) else { return Ok(()) };
        // If that fails, so does the write, which says why.
        std::fs::create_dir_all(self.folder.join(PICTURES)).ok();
        self.write(&format!("{PICTURES}/{}.png", if is_presented { "presented" } else { stem }), &png)
    }

    fn subresource(&self, image: &Image, stem: &str, at: Subresource, bytes: &[u8]) -> Result<()> {
        let mut stem = stem.to_string();
        if image.mips * image.layers > 1 {
            stem += &format!(".mip{}.layer{}", at.mip, at.layer);
            self.write(&format!("{stem}.bin"), bytes)?;
        }
        let [width, height, slices] = image.grid(at.aspect, at.mip);
        let opaque = !image.swapchain.is_null();
        let png = picture::rgba8(image.texel(at.aspect), bytes, opaque)
            .and_then(|pixels| picture::png(width, height * slices, &pixels));
        png.map_or(Ok(()), |png| self.write(&format!("{stem}.png"), &png))
    }
}
