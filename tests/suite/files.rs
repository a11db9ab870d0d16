//! Files as people keep them.

use std::os::unix::fs::{PermissionsExt, symlink};

use duanci::{Dictionary, DictionaryBuilder, Entry, ErrorKind, Model, Reading};

use crate::common::*;

fn fingerprint(text: impl AsRef<[u8]>) -> u64 {
    let dictionary = Dictionary::from_bytes(text.as_ref());
    dictionary.unwrap_or_else(|error| panic!("{}: {error}", String::from_utf8_lossy(text.as_ref()))).fingerprint()
}

fn of_words(words: &[(&str, &str)]) -> u64 {
    let mut builder = DictionaryBuilder::new();
    for &(word, tag) in words {
        let mut entry = Entry::default();
        entry.tag = (!tag.is_empty()).then(|| tag.to_owned());
        builder.add(word, &entry).unwrap();
    }
    builder.build().unwrap().fingerprint()
}

#[test]
fn each_shape_gives_the_same_words() {
    let (plain, tagged) =
        (of_words(&[("雾岚灯", ""), ("青禾账本", "")]), of_words(&[("雾岚灯", "n"), ("青禾账本", "nz")]));
    for (text, expected) in [
        ("雾岚灯,12\n青禾账本,7\n", plain),
        ("sep=;\r\n雾岚灯;1,5\r\n青禾账本;7,25\r\n;;\r\n", plain),
        ("商品词表\n\n序号,词语,词频\n0,雾岚灯,12\n1,青禾账本,7\n", plain),
        ("\tword\tcount\n0\t雾岚灯\t12\n1\t青禾账本\t7\n", plain),
        ("\"雾岚灯\"\n\"青禾账本\"\n", plain),
        ("雾岚灯：12\n青禾账本：7\n", plain),
        ("'雾岚灯',12\n'青禾账本',7\n", plain),
        ("1、雾岚灯\n2、青禾账本\n", plain),
        ("# 商品\n\n- 雾岚灯 12\n- 青禾账本\n", plain),
        ("| 词 |\n|---|\n| 雾岚灯 |\n| 青禾账本 |\n", plain),
        ("雾岚灯 12 #新品\n青禾账本 7 // 旧款\n", plain),
        ("雾岚灯，12\n青禾账本，7\n", plain),
        ("雾岚灯 10.5\n青禾账本 0.25\n", plain),
        ("雾岚灯 1,200\n青禾账本 3,400\n", plain),
        ("   12 雾岚灯\n    7 青禾账本\n", plain),
        ("雾岚灯 wu lan deng 12\n青禾账本 qing he zhang ben 7\n", plain),
        ("'wu'lan'deng 雾岚灯\n'qing'he'zhang'ben 青禾账本\n", plain),
        ("#词库\n---\nname: x\n...\n雾岚灯\twu lan deng\t9\n#停用\tting yong\n青禾账本\tqing he zhang ben\n", plain),
        ("雾岚灯\u{200B} # 新品\n# 其他\n青禾账本\n\0\0\0", plain),
        ("\"雾岚灯\",\"1,200\",\"n\"\n\"青禾账本\",\"7\",\"nz\"\n", tagged),
        ("词\t词性\t词频\n雾岚灯\tn\t1,200\n青禾账本\tnz\t7\n", tagged),
        ("雾岚灯\t13.2\t7.8\tn\n青禾账本\t12.1\t8.4\tnz\n", tagged),
        ("雾岚灯 13.2 7.8 n\n青禾账本 12.1 8.4 nz\n", tagged),
        ("雾岚灯 v 1 n 12\n青禾账本 nz 5 n 2 v 1\n", tagged),
        ("雾岚灯/n\n青禾账本/nz\n", tagged),
        ("雾岚灯_n\n青禾账本_nz\n", tagged),
        ("n\t雾岚灯\nnz\t青禾账本\n", tagged),
        ("| 词 | 词性 |\n|:--|--:|\n| 雾岚灯 | n |\n| 青禾账本 | nz |\n", tagged),
        ("雾岚灯 12 灯具\n青禾账本 7 文具\n", of_words(&[("雾岚灯", "灯具"), ("青禾账本", "文具")])),
        ("雾岚灯|n|3\n青禾账本|nz|4\n", tagged),
        ("雾岚灯\t12\t#新品\n", of_words(&[("雾岚灯", "#新品")])),
        ("- 12 w\n* 7 w\n", of_words(&[("-", "w"), ("*", "w")])),
        ("; 商品\n;;新品\n雾岚灯\t13.2\t7.8\t@\n青禾账本\t12.1\n", plain),
        ("雾岚灯 13.2 7.8 @ ; 夏季款\n青禾账本 ;旧款\n", plain),
        ("# WORD TF IDF ATTR\n雾岚灯 13.2 7.8 n\n青禾账本 nz\n", tagged),
        ("雾岚灯\t13.2\t7.8\tn\n青禾账本\t12.1\tnz\n", tagged),
        ("```csv\n雾岚灯,１２,n\n青禾账本,7,nz\n```\n", tagged),
        ("雾岚灯 ; 12 ; n\n青禾账本 ; 7 ; nz\n", tagged),
        ("雾岚灯\0\t12\n青禾账本\0\0\n", plain),
        ("雾岚灯/NN\n青禾账本/M\n", of_words(&[("雾岚灯", "NN"), ("青禾账本", "M")])),
        ("雾岚灯/n\n卡拉/OK/nz\n阿/Q\n", of_words(&[("雾岚灯", "n"), ("卡拉/OK", "nz"), ("阿/Q", "")])),
        ("雾岚灯 nz2\n", of_words(&[("雾岚灯", "nz2")])),
        ("雾岚灯 NN\n青禾账本 5 n1\n", of_words(&[("雾岚灯", "NN"), ("青禾账本", "n1")])),
    ] {
        assert_eq!(fingerprint(text), expected, "{text}");
    }
}

#[test]
fn a_word_with_an_invisible_mark_matches_with_it_and_without() {
    assert_eq!(fingerprint("雾岚\u{200B}灯"), of_words(&[("雾岚灯", ""), ("雾岚\u{200B}灯", "")]));
}

#[test]
fn a_word_that_only_looks_like_columns_stays_whole() {
    for words in [
        &["维生素 C", "雾岚灯", "Python 3.11"][..],
        &["deep learning"],
        &["New York", "Los Angeles"],
        &["一不做，二不休", "说一千，道一万"],
        &["TCP/IP", "I/O"],
        &["卡拉/OK", "阿/Q"],
        &["华为 p9", "荣耀 v10", ";-)"],
        &["#话题#", "C#"],
        &["3.5毫米", "2.0版本"],
        &["用户_id", "订单_id"],
    ] {
        assert_eq!(
            fingerprint(words.join("\n")),
            of_words(&Vec::from_iter(words.iter().map(|&word| (word, "")))),
            "{words:?}"
        );
    }
}

#[test]
fn a_shape_that_is_not_known_is_pointed_out() {
    let warnings =
        |text: &str| Vec::from_iter(Dictionary::from_bytes(text.as_bytes()).unwrap().warnings().map(str::to_owned));
    for (text, mark) in [
        ("雾岚灯(12)\n青禾账本(7)\n", "2 of 2 words hold '('"),
        ("雾岚灯、青禾账本、云朵裤\n", "1 of 1 words hold '、'"),
        ("雾岚灯 n\n青禾账本 Nz\n云朵裤 n\n", "line 2: \"青禾账本 Nz\" is read as one word"),
        ("雾岚灯@@12\n青禾账本@@7\n", "hold '@'"),
        ("雾岚灯 12 1\n青禾账本 7 2\n", "\"雾岚灯 12\" on line 1"),
    ] {
        assert!(warnings(text).iter().any(|warning| warning.contains(mark)), "{text}: {:?}", warnings(text));
    }
    assert!(warnings("Blue Sky认证\n维生素 C\n雾岚灯\n").is_empty() && warnings("New York\nLos Angeles\n").is_empty());
}

#[test]
fn a_dictionary_reads_the_same_in_each_encoding_and_in_several_at_once() {
    let lines = ["学校图书馆\t12\tn\n", "经济发展方式\t7\tnz\n"];
    let gbk = |text: &str| encoding_rs::GB18030.encode(text).0.into_owned();
    for bytes in
        [gbk(&lines.concat()), [gbk(lines[0]), lines[1].into()].concat(), [lines[0].into(), gbk(lines[1])].concat()]
    {
        assert_eq!(fingerprint(bytes), fingerprint(lines.concat()));
    }
    assert_eq!(output_of(&["segment"], gbk("图书馆")), "图书馆\n");
}

#[test]
fn the_command_goes_on_past_a_fault_and_the_library_does_if_asked() {
    let (text, scratch) = ("雾岚灯\t12x\n坏\u{FFFD}行\t3\n青禾账本\t7\n", Scratch::new());
    assert_eq!(Dictionary::from_bytes(text.as_bytes()).unwrap_err().kind(), ErrorKind::Syntax);
    let mut reading = Reading::default();
    reading.lenient = true;
    let read = Dictionary::from_bytes_with(text.as_bytes(), reading).unwrap();
    assert_eq!((read.fingerprint(), read.warnings().count()), (fingerprint("雾岚灯\n青禾账本"), 2));
    let said =
        String::from_utf8(run(&["compile", "--out", &scratch.path("out"), &scratch.file("words", text)], "").stderr)
            .unwrap();
    assert!(
        ["line 1: the frequency \"12x\"", "line 2: has bytes", "2 words; read as columns parted by tabs"]
            .iter()
            .all(|part| said.contains(part)),
        "{said}"
    );
    assert!(Dictionary::from_bytes(br#"["a", "b"]"#).unwrap_err().to_string().contains("JSON"));
    assert!(Dictionary::from_bytes("雾岚灯\0青禾账本\0".as_bytes()).unwrap_err().to_string().contains("NUL"));
}

#[test]
fn many_counts_of_zero_are_pointed_out() {
    let scratch = Scratch::new();
    let words = scratch.file("words", String::from_iter(('一'..).take(20).map(|c| format!("云朵{c}\t0\n"))));
    let said = String::from_utf8(run(&["segment", "--user-dict", &words], "").stderr).unwrap();
    assert!(said.contains("20 of 20 words have a count of 0") && said.contains("--ignore-counts"), "{said}");
    assert_eq!(output_of(&["segment", "--user-dict", &words, "--ignore-counts"], "云朵一"), "云朵一\n");
}

#[test]
fn release_1_s_reading_is_kept_on_request_with_a_warning() {
    let mut reading = Reading::default();
    reading.release_1 = true;
    let read = |text: &str| {
        Dictionary::from_bytes_with(text.as_bytes(), reading)
            .map(|read| (read.fingerprint(), read.warnings().count()))
            .unwrap()
    };
    assert_eq!(read("雾岚灯,12\n"), (of_words(&[("雾岚灯,12", "")]), 1));
    assert_eq!(read("雾岚灯 12\n"), (fingerprint("雾岚灯"), 0));
}

#[test]
fn saving_keeps_a_file_s_mode_and_a_link_and_a_pipe_is_no_model() {
    let scratch = Scratch::new();
    let (file, link, dictionary) =
        (scratch.file("file", "old"), scratch.path("link"), Dictionary::from_bytes(b"word").unwrap());
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    dictionary.save(&link).unwrap();
    assert!(
        std::path::Path::new(&link).is_symlink()
            && Dictionary::open(&file).unwrap().fingerprint() == dictionary.fingerprint()
    );
    assert_eq!(std::fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(std::process::Command::new("mkfifo").arg(scratch.path("pipe")).status().unwrap().success());
    assert!(Model::open(scratch.path("pipe")).unwrap_err().to_string().contains("not a regular file"));
}

#[test]
fn training_outlives_its_standard_error() {
    let (scratch, corpus) = (Scratch::new(), fixture("corpus.txt"));
    let mut train =
        command(&["train", "--task", "segment", "--method", "ngram", "--out", &scratch.path("model"), &corpus]);
    assert!(train.stderr(std::fs::File::create("/dev/full").unwrap()).status().unwrap().success());
    Model::open(scratch.path("model")).unwrap();
}
