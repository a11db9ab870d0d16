//! Files that a release has written must open, and give the same output, for good.

use std::path::{Path, PathBuf};

use duanci::{Dictionary, Mode, Model, Options, Segmenter, Tagger};

use crate::common::*;

fn v1(name: &str) -> String {
    fixture(&format!("v1/{name}"))
}

fn read(name: &str) -> String {
    std::fs::read_to_string(v1(name)).unwrap()
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn no_fixture_of_a_release_has_changed() {
    let folders = Path::new(&fixture("")).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let frozen = Vec::from_iter(folders.filter(|path| path.file_name().unwrap().to_string_lossy().starts_with('v')));
    assert!(!frozen.is_empty());
    for folder in frozen {
        let mut check = std::process::Command::new("sha256sum");
        assert!(check.args(["--check", "--quiet", "SHA256SUMS"]).current_dir(&folder).status().unwrap().success());
        let listed = std::fs::read_to_string(folder.join("SHA256SUMS")).unwrap();
        for file in files_under(&folder).iter().filter(|file| !file.ends_with("SHA256SUMS")) {
            let name = file.strip_prefix(&folder).unwrap().display();
            assert!(listed.contains(&format!("  {name}\n")), "{name} is not in {folder:?}'s SHA256SUMS");
        }
    }
}

#[test]
fn version_1_files_give_their_output() {
    let (raw, dictionary) = (read("sample.input"), v1("dictionary.duanci"));
    for (task, method) in RECIPES.into_iter().filter(|recipe| recipe.1 != "ngram") {
        let (verb, input): (&[&str], &str) = match task {
            "segment" => (&["segment"], &raw),
            "joint" => (&["tag"], &raw),
            "tag" => (&["tag", "--words"], "他 花 了 12 元 研究 火星 的 环境 保护 。\n"),
            _ => (&["tag", "--words"], "The/DT red/JJ cat/NN has/VBZ found/VBN a/DT river/NN ./.\n"),
        };
        let file = fixture_model(task, method);
        assert!(output_of(&["info", &file], "").contains("format version: 1"));
        assert_eq!(output_of(&[verb, &["--model", &file]].concat(), input), read(&format!("{task}-{method}.txt")));
    }
    let arguments = ["tag", "--model", &fixture_model("joint", "hybrid"), "--user-dict", &dictionary];
    assert_eq!(output_of(&arguments, raw), read("dictionary.txt"));
}

#[test]
fn varied_text_gives_what_each_release_gave() {
    ["v1", "v2", "v2-release"].into_iter().for_each(check_varied);
}

fn check_varied(folder: &str) {
    let read = |name: &str| std::fs::read_to_string(fixture(&format!("{folder}/{name}"))).unwrap();
    for (name, arguments) in read("varied/commands.tsv").lines().map(|line| line.split_once('\t').unwrap()) {
        let output = command(&Vec::from_iter(arguments.split(' '))).current_dir(fixture(folder)).output().unwrap();
        let (found, expected) = (String::from_utf8(output.stdout).unwrap(), read(&format!("varied/{name}.txt")));
        assert_eq!(found.lines().count(), expected.lines().count(), "{name}: {}", output.stderr.escape_ascii());
        found.lines().zip(expected.lines()).for_each(|(found, expected)| assert_eq!(found, expected, "{name}"));
    }
}

#[test]
fn fingerprints_are_release_1_s() {
    let fine = Options::builder().mode(Mode::Fine).dictionary(Dictionary::open(v1("dictionary.duanci")).unwrap());
    for line in read("fingerprints.tsv").lines() {
        let [file, subject, expected] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let options = if subject.starts_with("fine") { fine.clone().build() } else { Options::default() };
        let model = || Model::open(v1(file)).unwrap();
        let found = match subject.trim_start_matches("fine ") {
            // Release 1 misread the words of this file that hold invisible marks.
            "dictionary" if file == "symbols.input" => {
                let mut reading = duanci::Reading::default();
                reading.release_1 = true;
                Dictionary::open_with(v1(file), reading).unwrap().fingerprint()
            }
            "dictionary" => Dictionary::open(v1(file)).unwrap().fingerprint(),
            "model" => model().fingerprint(),
            "segmenter" => Segmenter::new(&model(), &options).unwrap().fingerprint(),
            _ => Tagger::new(&model(), &options).unwrap().fingerprint(),
        };
        assert_eq!(format!("{found:016x}"), expected, "{line}");
    }
}

#[test]
fn fingerprints_are_release_2_s() {
    let path = |name: &str| fixture(&format!("v2-release/{name}"));
    for line in std::fs::read_to_string(path("fingerprints.tsv")).unwrap().lines() {
        let [file, subject, expected] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let (model, options) = (|| Model::open(path(file)).unwrap(), Options::default());
        let found = match subject {
            "dictionary" => Dictionary::open(path(file)).unwrap().fingerprint(),
            "segmenter" => Segmenter::new(&model(), &options).unwrap().fingerprint(),
            _ => Tagger::new(&model(), &options).unwrap().fingerprint(),
        };
        assert_eq!(format!("{found:016x}"), expected, "{line}");
    }
}

#[test]
fn a_newer_layout_or_revision_is_refused_by_name() {
    let (scratch, corpus) = (Scratch::new(), fixture("corpus.txt"));
    output_of(&["train", "--task", "segment", "--method", "perceptron", "--out", &scratch.path("model"), &corpus], "");
    let file = std::fs::read(scratch.path("model")).unwrap();
    for (section, cause) in [("seg.layout_version", "layout 99 of the perceptron"), ("seg.text_rules", "revision 99")] {
        let (entry, mut newer) =
            (file.chunks(64).find(|entry| entry.starts_with(section.as_bytes())).unwrap(), file.clone());
        // Equal sections share their bytes, so this one gets its own, at the file's end.
        let at = entry.as_ptr() as usize - file.as_ptr() as usize;
        newer[at + 48..at + 56].copy_from_slice(&(file.len() as u64).to_le_bytes());
        newer.extend(99_u32.to_le_bytes());
        let length = newer.len() as u64;
        newer[16..24].copy_from_slice(&length.to_le_bytes());
        let error = Segmenter::new(&Model::from_bytes(&newer).unwrap(), &Options::default()).unwrap_err();
        assert!(error.kind() == duanci::ErrorKind::Unsupported && error.to_string().contains(cause), "{error}");
    }
}
