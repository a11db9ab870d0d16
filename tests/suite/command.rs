use std::io::{BufRead, BufReader, Write};

use encoding_rs::{BIG5, GB18030};

use crate::common::*;

#[test]
fn each_line_gets_one_line_in_each_format() {
    assert_eq!(output_of(&["segment"], "我们 去北京\n\n \n书"), "我们 去 北京\n\n\n书\n");
    assert_eq!(
        output_of(&["tag", "--words"], "我们  去北京\n"),
        output_of(&["tag", "--words"], "我们\u{3000}去北京\r\n")
    );
    assert_eq!(output_of(&["segment", "--normalize", "--drop-punctuation"], "圖書館，ＯＫ"), "图书馆 ok\n");
    let expected = r#"[{"text":"\"","start":0,"end":1,"kind":"punctuation","position":0,"position_length":1,"char_start":0,"char_end":1,"tag":"w"},{"text":"书","start":1,"end":4,"kind":"word","position":1,"position_length":1,"char_start":1,"char_end":2,"tag":"n"}]"#;
    assert_eq!(output_of(&["tag", "--format", "jsonl", "--offsets", "chars"], "\"书\n\n"), format!("{expected}\n[]\n"));
}

#[test]
fn text_is_read_however_it_was_saved() {
    let text = "我們明天去圖書館看書。\n這裡的歷史很長。\n";
    let expected = output_of(&["segment"], text);
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> { text.encode_utf16().flat_map(order).collect() };
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', " \r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        GB18030.encode(text).0.into_owned(),
        BIG5.encode(text).0.into_owned(),
    ] {
        assert_eq!(output_of(&["segment"], bytes), expected);
    }
    assert_eq!(
        run(&["segment"], ["我们".as_bytes(), b"\xB5", "出发\n".as_bytes()].concat()).stdout,
        ["我们 ".as_bytes(), b"\xB5", " 出发\n".as_bytes()].concat()
    );
    assert_eq!(output_of(&["segment"], "R1\n10Ω±5%\ncafé\n").replace(' ', ""), "R1\n10Ω±5%\ncafé\n");
    let refusal = failure_of(&["segment"], b"a\n\xB0\xA1\n");
    assert!(refusal.contains("line 2") && refusal.contains("--encoding"), "{refusal}");
    assert_eq!(output_of(&["segment", "--encoding", "gbk"], b"\xB0\xA1\n"), "啊\n");
}

#[test]
fn threads_keep_the_order() {
    let scratch = Scratch::new();
    let file =
        scratch.file("text", (0..60_000).map(|line| format!("第 {line} 行是我们的图书馆\r\n")).collect::<String>());
    let output = output_of(&["segment", "--threads", "3", &file], "");
    assert!(output.lines().map(|line| line.split(' ').nth(1).unwrap().parse::<usize>().unwrap()).eq(0..60_000));
}

#[test]
fn a_line_is_answered_at_once_and_a_closed_pipe_ends_quietly() {
    let mut child = command(&["segment"]).spawn().unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    input.write_all("我们出发\n".as_bytes()).unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "我们 出发\n");
    while input.write_all("我们出发\n".as_bytes()).is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn requests_reach_the_decoder() {
    let model = fixture_model("segment", "ilp");
    assert_eq!(output_of(&["segment", "--word", "天去"], "明天去"), "明 天去\n");
    assert!(
        !output_of(&["segment", "--model", &model, "--not-word", "明天"], "我们明天去")
            .split_whitespace()
            .any(|word| word == "明天")
    );
    assert!(failure_of(&["segment", "--max-words", "2"], "我们明天去").contains("ilp"));
    let bounded = ["segment", "--model", &model, "--max-words", "2"];
    if cfg!(feature = "ilp") {
        assert_eq!(output_of(&bounded, "我们 明天去").split_whitespace().count(), 2);
    } else {
        assert!(failure_of(&bounded, "我们明天去").contains("feature"));
    }
}
