use duanci::{Dictionary, DictionaryBuilder, Entry, ErrorKind, Mode, Model, Options, Segmenter};

use crate::common::*;

#[test]
fn entries_force_forbid_and_split() {
    for (lines, expected) in [
        ("月经", "上个月|经济|好转"),
        ("月经 +force", "上个|月经|济|好转"),
        ("月经 +force\n月经济 +force\n济好 +force", "上个|月经济|好转"),
        ("经济好转\n济好 +force", "上个月|经|济好|转"),
        ("上个月 +split=上|个月", "上|个月|经济|好转"),
        ("上个月 0\n上个 0\n个月 0", "上|个|月|经济|好转"),
        ("經濟好轉 1", "上个月|经济好转"),
        ("上个月经济好转啊上个月", "上个月|经济|好转"),
    ] {
        assert_eq!(cut("上个月经济好转", &with_dictionary(lines)), expected, "{lines}");
    }
}

#[test]
fn words_match_whole_numbers_and_latin_words_only() {
    let options = with_dictionary("Nova 12\t1\nC++ +force\n一二三四五六七八九十甲乙\n𠮷野家");
    assert_eq!(
        cut("ＮＯＶＡ  12，Nova 123，Nova 13，abc++，c++", &options),
        "ＮＯＶＡ  12|，|Nova| |123|，|Nova| |13|，|abc++|，|c++"
    );
    assert_eq!(cut("，一二三四五六七八九十甲乙，𠮷野家", &options), "，|一二三四五六七八九十甲乙|，|𠮷野家");
}

#[test]
fn a_word_in_brackets_is_not_dropped_as_punctuation() {
    let mut options = with_dictionary("[惊讶]");
    options.drop_punctuation = true;
    assert_eq!(cut("好[惊讶]！", &options), "好|[惊讶]");
}

#[test]
fn every_method_takes_user_words_anywhere_in_a_long_text() {
    let text = "我们的云朵裤很好".repeat(1500);
    for (name, model) in models(false) {
        let mut segmenter = Segmenter::new(&model, &with_dictionary("云朵裤 +force")).unwrap();
        assert_eq!(joined(&text, segmenter.segment(&text).unwrap()).matches("|云朵裤|").count(), 1500, "{name}");
    }
}

#[test]
fn the_last_dictionary_wins_and_dictionaries_can_be_swapped() {
    let [joins, forbids] = ["边缘计算", "边缘计算 0"].map(|lines| Dictionary::from_bytes(lines.as_bytes()).unwrap());
    let mut segmenter = Segmenter::new(&Model::builtin().unwrap(), &Options::default()).unwrap();
    let mut fingerprints = vec![
        Segmenter::new(&Model::builtin().unwrap(), &options(|options| options.mode = Mode::Fine))
            .unwrap()
            .fingerprint(),
    ];
    for (dictionaries, expected) in
        [(vec![], "边缘|计算"), (vec![forbids.clone(), joins.clone()], "边缘计算"), (vec![joins, forbids], "边缘|计算")]
    {
        segmenter.set_dictionaries(&dictionaries);
        assert_eq!(joined("边缘计算", segmenter.segment("边缘计算").unwrap()), expected);
        assert!(!fingerprints.contains(&segmenter.fingerprint()));
        fingerprints.push(segmenter.fingerprint());
    }
}

#[test]
fn the_fingerprint_is_that_of_the_entries_alone() {
    let mut builder = DictionaryBuilder::new();
    let mut entry = Entry::default();
    entry.tag = Some("nz".into());
    builder.add("云朵衫", &Entry::default()).unwrap().add("云朵裤", &entry).unwrap();
    let expected = builder.build().unwrap().fingerprint();
    entry.tag = Some("brand".into());
    assert_ne!(builder.add("小鲸灵", &entry).unwrap().build().unwrap().fingerprint(), expected);
    assert!(builder.remove("小鯨靈") && !builder.remove("小鲸灵"));
    assert_eq!(builder.build().unwrap().fingerprint(), expected);

    let (text, scratch) = ("云朵裤 nz 9 \r\n\r\n云朵衫\r\n", Scratch::new());
    let utf16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    builder.build().unwrap().save(scratch.path("compiled")).unwrap();
    for bytes in [
        text.into(),
        utf16,
        encoding_rs::GB18030.encode(text).0.into_owned(),
        std::fs::read(scratch.path("compiled")).unwrap(),
    ] {
        assert_eq!(Dictionary::open(scratch.file("saved", bytes)).unwrap().fingerprint(), expected);
    }
}

#[test]
fn a_bad_line_is_named_and_adds_nothing() {
    let mut builder = DictionaryBuilder::new();
    let error = builder.add_text("好词\n\n坏词\tx\t-1\n".as_bytes(), None).unwrap_err();
    assert_eq!(
        (error.kind(), error.to_string().as_str()),
        (ErrorKind::Syntax, "line 3: the frequency \"-1\" is not a whole number")
    );
    assert_eq!(builder.build().unwrap().word_count(), 0);
}
