//! Deflates the files that the small edition embeds.

use std::io;
use std::path::Path;

use miniz_oxide::DataFormat;
use miniz_oxide::deflate::core::{CompressionStrategy, CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output};

#[path = "../src/embedded/packing.rs"]
mod packing;
use packing::{PLANE, Packing};

/// Writes what `embedded` includes for each file, with the settings that make it smallest.
pub fn deflate_files(models: &Path, search: &Path, out: &Path) -> io::Result<()> {
    use CompressionStrategy::{Default, RLE};
    println!("cargo::rustc-cfg=small_edition");
    for (folder, name, packing, strategy) in [
        (models, "small.duanci", Packing::Planes(4), RLE),
        (search, "folds.bin", Packing::Planes(2), Default),
        (search, "folds.txt", Packing::Plain, Default),
        (search, "readings.bin", Packing::Planes(2), RLE),
        (out, "cases.bin", Packing::Differences(4), Default),
        (out, "classes.bin", Packing::Plain, Default),
        (out, "symbols-2.bin", Packing::Differences(1), Default),
    ] {
        if folder != out {
            println!("cargo::rerun-if-changed={}", folder.join(name).display());
        }
        let bytes = std::fs::read(folder.join(name))?;
        std::fs::write(out.join(format!("{name}.layout")), format!("({}, Packing::{packing:?})", bytes.len()))?;
        std::fs::write(out.join(format!("{name}.deflated")), packed(bytes, packing, strategy))?;
    }
    Ok(())
}

fn packed(bytes: Vec<u8>, packing: Packing, strategy: CompressionStrategy) -> Vec<u8> {
    match packing {
        Packing::Plain => deflated(&bytes, strategy),
        Packing::Differences(distance) => deflated(&super::differences(bytes, distance), strategy),
        Packing::Planes(width) => {
            assert!(bytes.len().is_multiple_of(width), "the last row is cut short");
            let mut all = Vec::new();
            for rows in bytes.chunks(width * PLANE) {
                for column in 0..width {
                    let plane = deflated(&Vec::from_iter(rows.chunks(width).map(|row| row[column])), strategy);
                    all.extend(u16::try_from(plane.len()).expect("a plane hardly grows").to_le_bytes());
                    all.extend(plane);
                }
            }
            all
        }
    }
}

fn deflated(bytes: &[u8], strategy: CompressionStrategy) -> Vec<u8> {
    let (mut compressor, mut deflated) = (CompressorOxide::with_params(DataFormat::Raw, 8, strategy, 15), Vec::new());
    let (status, _) = compress_to_output(&mut compressor, bytes, TDEFLFlush::Finish, |more| {
        deflated.extend_from_slice(more);
        true
    });
    assert_eq!(status, TDEFLStatus::Done);
    deflated
}
