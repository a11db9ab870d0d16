//! The two READMEs give the same commands, figures and links.

/// What a page has in code and in links, and then its numbers, each in order.
fn facts(page: &str) -> [Vec<String>; 3] {
    let text = std::fs::read_to_string(format!("{}/{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let code = text.split('`').skip(1).step_by(2);
    let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let numbers = text.split(|c: char| !(c.is_ascii_digit() || c == '.')).map(|number| number.trim_matches('.'));
    [
        code.map(String::from).collect(),
        // The first link leads to the other page.
        links.skip(1).map(String::from).collect(),
        numbers.filter(|number| !number.is_empty()).map(String::from).collect(),
    ]
}

#[test]
fn the_chinese_readme_has_the_english_one_s_commands_links_and_figures() {
    let (english, chinese) = (facts("README.md"), facts("README.zh.md"));
    assert!(english.iter().all(|list| list.len() > 20));
    assert_eq!(english, chinese);
}
