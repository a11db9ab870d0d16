//! Real inputs to start from: the fixtures, and the cases of faults that the other tests hold.

use serde_json::Value;

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("tests/fixtures/{name}")).unwrap()
}

fn cases(files: &[&str]) -> Vec<Value> {
    let lines = String::from_iter(files.iter().map(|name| fixture(&format!("cases/{name}.jsonl"))));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// For each case that has both keys, the first as a line and then the second.
fn pairs(files: &[&str], first: &str, second: impl Fn(&Value) -> &Value) -> impl Iterator<Item = String> {
    cases(files)
        .into_iter()
        .filter_map(move |case| Some(format!("{}\n{}", case[first].as_str()?, second(&case).as_str()?)))
}

fn in_bytes(seeds: impl Iterator<Item = String>) -> Vec<Vec<u8>> {
    seeds.map(String::into_bytes).collect()
}

pub fn texts() -> Vec<Vec<u8>> {
    let (lines, cases) = (fixture("v1/varied.input"), cases(&["cuts", "text", "names", "tags", "queries"]));
    let of_cases = cases.iter().filter_map(|case| case["text"].as_str().or(case["rows"][0].as_str()));
    let dates =
        ["张伟在2024年3月5日下午三点半付给北京大学1,500.25万美元", "上周五涨了百分之三点五，约十几公斤\n明早8:30"];
    in_bytes(lines.lines().chain(of_cases).chain(dates).map(str::to_owned))
}

pub fn dictionaries() -> Vec<Vec<u8>> {
    let rarities = String::from_iter(fixture("v2-release/rarities.txt").split_inclusive('\n').take(4));
    let files = [fixture("dictionary.txt"), rarities].map(|file| format!("云朵裤和南京大学\n{file}"));
    let mut seeds = in_bytes(pairs(&["files"], "text", |case| &case["dict"]).chain(files));
    // The same line in GBK and in UTF-16.
    seeds.extend(
        [&b"\n\xD4\xC6\xB6\xE4\xBF\xE3 10"[..], b"\n\xFF\xFE\x91\x4E\x35\x67\xE4\x88 \x001\x000\x00"].map(Vec::from),
    );
    seeds
}

pub fn corpora() -> Vec<Vec<u8>> {
    let (tagged, chunks, cases) = (fixture("corpus.txt"), fixture("chunks.txt"), cases(&["files"]));
    let others = [
        "1\t我们\t_\tPRON\tr\t_\t2\tnsubj\t_\tSpaceAfter=No\n2\t去\t_\tVERB\tv\t_\t0\troot\t_\t_\n",
        "张 B-PER\n伟 E-PER\n在 O\n\n京 S-LOC\n",
        r#"{"text": "张伟在北京", "spans": [[0, 2, "PER"], {"start": 3, "end": 5, "type": "LOC"}]}"#,
    ];
    let of_cases = cases.iter().filter_map(|case| case["corpus"].as_str());
    let all = tagged.lines().chain(chunks.split("\n\n")).chain(of_cases).chain(others.repeat(4));
    in_bytes(all.map(str::to_owned))
}

/// One byte of a section, so that most of the files still open.
pub fn patches() -> Vec<Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(31);
    (0..256).map(|_| vec![random.u8(..), random.u8(..), 0, 0, 0, random.u8(..)]).collect()
}

pub fn searches() -> Vec<Vec<u8>> {
    in_bytes(pairs(&["search", "queries"], "query", |case| &case["rows"][0]))
}

pub fn word_lists() -> Vec<Vec<u8>> {
    let lists = [
        "土豆, 马铃薯, 洋芋 # 蔬菜",
        "土豆：马铃薯、洋芋",
        "苹果手机 => iPhone\n土豆 -> sweet potato",
        "Bh07A14= 土豆 马铃薯\nBh07A15# 土豆 萝卜",
        "C#, csharp\n16:9, 宽屏 // 比例",
        "的\n了\nthe",
    ];
    in_bytes(lists.repeat(4).into_iter().map(|list| format!("土豆的C#苹果手机\n{list}")))
}
