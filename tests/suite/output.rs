//! A command that writes a file loses nothing and leaves nothing, however it ends.

use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::common::*;

#[test]
fn an_input_is_never_the_output() {
    let (scratch, text, corpus) = (Scratch::new(), "我们 明天 去 北京\n", fixture("corpus.txt"));
    let (input, link, hard_link) = (scratch.file("input", text), scratch.path("link"), scratch.path("hard"));
    symlink("input", &link).unwrap();
    fs::hard_link(&input, &hard_link).unwrap();
    let train = ["train", "--task", "segment", "--method"];
    for arguments in [
        &["compile", &input][..],
        &["compile", &corpus, &link],
        &["rarities", &input],
        &["rarities", &corpus, "--user-dict", &input],
        &["rarities", "-"],
        &[&train[..], &["ngram", &input]].concat(),
        &[&train[..], &["ngram", &corpus, "--dev", &input]].concat(),
        &[&train[..], &["ngram", &corpus, "--lexicon", &input]].concat(),
        &[&train[..], &["ngram", &corpus, "--from", &input]].concat(),
        &[&train[..], &["crf", &corpus, "--raw-text", &input]].concat(),
    ] {
        for out in [&input, &link, &hard_link, &scratch.path("./input")] {
            let ended =
                command(arguments).args(["--out", out]).stdin(fs::File::open(&input).unwrap()).output().unwrap();
            let said = String::from_utf8_lossy(&ended.stderr);
            assert!(ended.status.code() == Some(1) && said.contains("would overwrite"), "{arguments:?}: {said}");
            assert_eq!(fs::read_to_string(out).unwrap(), text);
        }
    }
}

#[test]
fn a_model_may_gain_a_part_in_place_but_not_lose_one() {
    let scratch = Scratch::new();
    let model = scratch.file("model", fs::read(fixture_model("segment", "ilp")).unwrap());
    output_of(&["pack", "--segmenter", &model, "--tagger", &fixture_model("tag", "hmm"), "--out", &model], "");
    assert!(failure_of(&["pack", "--segmenter", &model, "--out", &model], "").contains("would overwrite"));
    assert!(output_of(&["tag", "--model", &model], "我").starts_with("我/"));
}

#[test]
fn a_signal_during_a_write_leaves_no_temporary_file() {
    unsafe extern "C" {
        safe fn kill(process: i32, signal: i32) -> i32;
    }
    const TERMINATE: i32 = 15;
    let (scratch, corpus) = (Scratch::new(), fixture("corpus.txt"));
    let out = scratch.path("model");
    // A temporary file with content is the write itself, and not the trial of the folder before training.
    let is_writing = || {
        let mut files = scratch.root().read_dir().unwrap().flatten().filter(|file| file.file_name() != "model");
        files.any(|file| file.metadata().is_ok_and(|file| file.len() > 0))
    };
    let adapt = ["train", "--task=segment", "--method=ngram", "--from=builtin", "--epochs=1", "--quiet", &corpus];
    // Ctrl-C's own signal is held back alike, but a shell's background jobs ignore it.
    for arguments in [&["pack", "--segmenter", "builtin", "--tagger", "builtin"][..], &adapt] {
        let was_interrupted = (0..100).any(|_| {
            let mut child = command(arguments).args(["--out", &out]).spawn().unwrap();
            while child.try_wait().unwrap().is_none() {
                if is_writing() {
                    kill(child.id() as i32, TERMINATE);
                    break;
                }
            }
            child.wait().unwrap().signal() == Some(TERMINATE)
        });
        assert!(was_interrupted && scratch.root().read_dir().unwrap().count() == 1, "{arguments:?}");
        duanci::Model::open(&out).unwrap().verify().unwrap();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn counting_rarities_ends_with_a_message_when_memory_runs_out() {
    let scratch = Scratch::new();
    let words = (0..60_000).map(|number| format!("{}{number}x\n", "word".repeat(12)));
    let (text, out) = (scratch.file("text", String::from_iter(words)), scratch.path("out"));
    let under = |kilobytes: usize, arguments: &[&str]| {
        let script = format!("ulimit -v {kilobytes}; exec \"$0\" \"$@\"");
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_duanci")]).args(arguments).output().unwrap()
    };
    let least = (8_000..).step_by(2_000).find(|&limit| under(limit, &["--version"]).status.success()).unwrap();
    let failures = (least + 2_000..).step_by(3_000).take_while(|&limit| {
        let ended = under(limit, &["rarities", "--out", &out, &text]);
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(
            ended.status.success() || (ended.status.code() == Some(1) && said.contains("memory")),
            "{limit}: {said}"
        );
        assert_eq!(scratch.root().read_dir().unwrap().count(), 1 + usize::from(ended.status.success()));
        !ended.status.success()
    });
    assert!(failures.count() >= 3);
}
