//! Speed against accuracy, as an SVG file.

/// Plots `(name, MB/s, F1)` points. The first is highlighted.
pub fn svg(points: &[(&str, f64, f64)]) -> String {
    let step = 50.0;
    let fastest = (points.iter().map(|point| point.1).fold(1.0, f64::max) * 1.1 / step).ceil() * step;
    let x = |speed: f64| 60.0 + 540.0 * speed / fastest;
    let y = |f1: f64| 270.0 - 250.0 * (f1 - 80.0) / 20.0;
    let text = |x: f64, y: f64, anchor: &str, label: &str| {
        format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{label}</text>"#)
    };
    let rule = |[x1, y1, x2, y2]: [f64; 4]| format!(r##"<path d="M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}" stroke="#ddd"/>"##);
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="630" height="320" font-family="sans-serif" font-size="13">"#
            .to_owned(),
        r##"<rect width="630" height="320" fill="#fff"/>"##.to_owned(),
        text(330.0, 310.0, "middle", "Speed in MB/s, one thread"),
        format!(r#"<g transform="rotate(-90)">{}</g>"#, text(-145.0, 20.0, "middle", "Word F1 on PKU")),
    ];
    for f1 in [80.0, 85.0, 90.0, 95.0, 100.0] {
        parts.extend([rule([x(0.0), y(f1), x(fastest), y(f1)]), text(52.0, y(f1) + 4.0, "end", &f1.to_string())]);
    }
    for speed in (0..=(fastest / step) as u32).map(|tick| f64::from(tick) * step) {
        parts.extend([
            rule([x(speed), y(80.0), x(speed), y(100.0)]),
            text(x(speed), 288.0, "middle", &speed.to_string()),
        ]);
    }
    for (index, &(name, speed, f1)) in points.iter().enumerate() {
        let colour = if index == 0 { "#c8372d" } else { "#555" };
        parts.push(format!(r#"<circle cx="{:.0}" cy="{:.0}" r="6" fill="{colour}"/>"#, x(speed), y(f1)));
        parts.push(text(x(speed), y(f1) - 11.0, "middle", name));
    }
    parts.join("\n") + "\n</svg>\n"
}
