use super::{Settings, choices, settings};

choices! {
    enum Side {
        /// One way
        Left = "left",
        /// The other
        Right = "right",
    }
}

settings! {
    #[derive(Debug, PartialEq)]
    struct Inner {
        k_best: u8 = or(5).within(1..=9).needs("exact"),
    }
}

settings! {
    #[derive(Debug, PartialEq)]
    struct Outer {
        inner: Inner,
        rate: Option<f32>,
        sides: Vec<Side> = list().or("left,right"),
        exact: bool = excludes("rate"),
    }
}

#[test]
fn flags_and_defaults_fill_the_fields() {
    let usual = Outer { inner: Inner { k_best: 5 }, rate: None, sides: vec![Side::Left, Side::Right], exact: false };
    assert_eq!(Outer::from_flags("").unwrap(), usual);
    assert_eq!(Outer::from_flags("--rate=0.5").unwrap(), Outer { rate: Some(0.5), ..usual });
    assert_eq!(
        Outer::from_flags("--sides right --k-best 9 --exact --sides=right,left").unwrap(),
        Outer {
            inner: Inner { k_best: 9 },
            rate: None,
            sides: vec![Side::Right, Side::Right, Side::Left],
            exact: true
        }
    );
}

#[test]
fn a_bad_flag_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("--best 3", "it has --k-best, --rate"),
        ("3", "no flag \"3\""),
        ("--rate", "--rate needs a value"),
        ("--rate --exact", "--rate needs a value"),
        ("--rate x", "invalid value \"x\" for --rate"),
        ("--rate 1 --rate 2", "more than once"),
        ("--exact=no", "takes no value"),
        ("--exact --k-best 10", "from 1 to 9"),
        ("--k-best 2", "--k-best needs --exact"),
        ("--rate 1 --exact", "--exact does not go with --rate"),
        ("--sides left,up", "one of left, right"),
    ] {
        let message = Outer::from_flags(flags).unwrap_err().to_string();
        assert!(message.contains(cause), "{flags}: {message}");
    }
}
