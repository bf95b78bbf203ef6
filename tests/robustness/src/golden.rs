//! The golden traces, in the forms that the targets take.

use crate::forge;
use std::path::{Path, PathBuf};
use vkrepro_api::Result;
use vkrepro_format::codec::lines;
use vkrepro_format::container::Trace;
use vkrepro_tracking::Entry;

/// One sound trace.
pub struct Sample {
    pub name: String,
    pub file: Vec<u8>,
    pub records: Vec<u8>,
    /// As `vkrepro dump --json --data` prints it.
    pub dump: String,
}

impl Sample {
    pub fn read(path: &Path) -> Result<Sample> {
        let file = std::fs::read(path)?;
        let trace = Trace::from_bytes(file.clone())?;
        let line = |entry: Result<Entry>| Ok(format!("{}\n", lines::from_other(&trace, entry?)?));
        Ok(Sample {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into(),
            records: forge::records_of(&trace)?,
            dump: trace.entries().map(line).collect::<Result<_>>()?,
            file,
        })
    }
}

const FOLDERS: [&str; 3] = ["v1", "v2", "v2/vulkan-1.4"];

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../golden").join(name)
}

/// One of the first version.
pub fn named(name: &str) -> Sample {
    Sample::read(&folder(FOLDERS[0]).join(name).with_extension("vkr")).expect("the golden trace opens")
}

/// In the order of their names. Each name starts with the folder's.
fn all_in(name: &str) -> Vec<Sample> {
    let files = folder(name).read_dir().expect("the golden traces are there").flatten();
    let mut paths: Vec<PathBuf> = files.map(|file| file.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "vkr"));
    paths.sort();
    let samples = paths.iter().map(|path| Sample::read(path).expect("the golden trace opens"));
    samples.map(|own| Sample { name: format!("{}-{}", name.replace('/', "-"), own.name), ..own }).collect()
}

/// Those of the first version, which are all a few kilobytes.
pub fn small() -> Vec<Sample> {
    all_in(FOLDERS[0])
}

pub fn all() -> Vec<Sample> {
    FOLDERS.into_iter().flat_map(all_in).collect()
}
