//! Writes the starting corpora of the fuzz targets: `seed FOLDER [TRACE]...` takes the golden traces
//! and any others that are named.

use std::path::{Path, PathBuf};
use vkrepro_api::{CallId, wire};
use vkrepro_robustness::golden::{self, Sample};
use vkrepro_robustness::{forge, random::Generator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = paths.next().ok_or("usage: seed FOLDER [TRACE]...")?;
    let put = |target: &str, name: &str, bytes: &[u8]| {
        std::fs::create_dir_all(folder.join(target))?;
        std::fs::write(folder.join(Path::new(target).join(name)), bytes)
    };
    let others: Vec<Sample> = paths.map(|path| Sample::read(&path)).collect::<Result<_, _>>()?;
    for Sample { name, file, records, dump } in golden::all().iter().chain(&others) {
        put("container", name, file)?;
        put("container", &format!("{name}-index"), &forge::unpacked(file, true))?;
        put("container", &format!("{name}-records"), &forge::file(records))?;
        put("assemble", name, dump.as_bytes())?;
        put("model", name, records)?;
    }
    let mut generator = Generator { rng: &mut fastrand::Rng::with_seed(1), objects: &[], plausible: false };
    for id in CallId::ALL.iter() {
        let mut body = Vec::new();
        wire::encode(&generator.call(*id), &mut body);
        put("call", id.name(), &body)?;
    }
    Ok(())
}
