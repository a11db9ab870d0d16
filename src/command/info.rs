//! `duanci info`.

use std::path::PathBuf;

use duanci_core::error::Result;
use duanci_core::model::{Model, Names, Part, Role};
use duanci_core::simd::Engine;

use super::settings::open_model;
use crate::Dictionary;

#[derive(clap::Args)]
pub struct Flags {
    /// The file, whose checksum is verified too [default: the built-in model]
    file: Option<PathBuf>,
    /// List each section with its size
    #[arg(long)]
    sections: bool,
}

pub fn run(flags: &Flags) -> Result<()> {
    let mut details = Vec::new();
    let container = match flags
        .file
        .as_deref()
        .and_then(|path| Dictionary::is_compiled(path).then(|| Dictionary::open(path).ok())?)
    {
        Some(dictionary) => {
            details.push(format!("dictionary: {} words", dictionary.word_count()));
            dictionary.table().container.clone()
        }
        None => {
            let model = open_model(flags.file.as_deref())?;
            for role in [Role::Segmenter, Role::Tagger, Role::Chunker].into_iter().filter(|&role| model.has(role)) {
                describe(&model, role, &mut details)?;
            }
            for layer in crate::extract::entities::layers_of(&model) {
                describe_part(&layer, "entities", Some("types"), &mut details)?;
            }
            model.container().clone()
        }
    };
    container.verify().map_err(|error| flags.file.iter().fold(error, |error, path| error.in_file(path)))?;
    let mut lines = vec![
        format!("format version: {}", container.version()),
        format!("size: {} bytes", container.bytes().len()),
        format!("fingerprint: {:016x}", container.fingerprint()),
    ];
    lines.extend(details);
    let backends: Vec<&str> = Engine::available().map(|engine| engine.backend().name()).collect();
    lines.push(format!("back ends here: {}", backends.join(" ")));
    if flags.sections {
        lines.extend(container.sections().map(|(name, bytes)| format!("{:>10}  {}", bytes.len(), name.escape_ascii())));
    }
    super::print((lines.join("\n") + "\n").as_bytes()).map(drop)
}

fn describe(model: &Model, role: Role, lines: &mut Vec<String>) -> Result<()> {
    describe_part(&model.part(role)?, role.name(), (role != Role::Segmenter).then_some("tags"), lines)
}

/// `names` is the section that lists its labels.
fn describe_part(part: &Part, title: &str, names: Option<&str>, lines: &mut Vec<String>) -> Result<()> {
    let size: usize = part.to_writer().sections().iter().map(|(_, bytes)| bytes.len()).sum();
    lines.push(format!("{title}: {}", part.text("method")?));
    lines.push(format!("  layout: {}", part.layout()?));
    lines.push(format!("  text rules: {}", part.rules()? as u32));
    lines.push(format!("  tables: {size} bytes"));
    lines.extend(part.text("facts")?.lines().map(|fact| format!("  {fact}")));
    if let Some(names) = names {
        let tags = Names::open(part, names)?;
        lines
            .push(format!("  {names}: {}", tags.iter().map(|tag| tag.to_string_lossy()).collect::<Vec<_>>().join(" ")));
    }
    Ok(())
}
