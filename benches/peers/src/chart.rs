//! A bar chart of each file's speeds, as SVG.

use crate::report::{Figure, PEERS, Report, SPEEDS};

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 20.0;
const NAMES_WIDTH: f64 = 150.0;
const PANEL_WIDTH: f64 = (WIDTH - MARGIN - NAMES_WIDTH) / 2.0;
/// The longest bar, which leaves room for its figure.
const BAR_WIDTH: f64 = PANEL_WIDTH - 55.0;
const BAR_PITCH: f64 = 12.0;
const ROW_PITCH: f64 = 3.0 * BAR_PITCH + 10.0;
const FIRST_ROW: f64 = 116.0;
const MAX_NAME_CHARS: usize = 18;

/// Ours, then the peers: apart in lightness as well as hue.
const COLOURS: [&str; 1 + PEERS] = ["#0b62c4", "#b4bac2", "#e69f00"];

/// Draws our first entrant beside the peers. The chart brings its own background, so that it reads
/// the same on a light page and a dark one.
pub fn draw(report: &Report) -> String {
    let height = FIRST_ROW + ROW_PITCH * report.files.len() as f64 + MARGIN / 2.0;
    let title = format!("Speed on {}", report.title);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="12" fill="#1f2328">
<title>{}</title>
<rect x="0.5" y="0.5" width="{}" height="{}" rx="8" fill="#fff" stroke="#d0d7de"/>
"##,
        escape(&title),
        WIDTH - 1.0,
        height - 1.0,
    );
    svg += &text(MARGIN, 30.0, r#"font-size="17" font-weight="bold""#, &title);
    svg += &text(MARGIN, 50.0, r##"fill="#59636e""##, &report.conditions);
    for (slot, name) in ["huffkraft", report.entrants[0], report.entrants[1]].iter().enumerate() {
        let x = MARGIN + 110.0 * slot as f64;
        svg += &(bar(x, 65.0, 18.0, COLOURS[slot]) + &text(x + 24.0, 74.5, "", name));
    }
    for (row, (name, _)) in report.files.iter().enumerate() {
        let y = FIRST_ROW + ROW_PITCH * row as f64 + 1.75 * BAR_PITCH;
        svg += &text(NAMES_WIDTH - 10.0, y, r#"text-anchor="end""#, &shorten(name));
    }
    for (column, (direction, speed)) in SPEEDS.into_iter().enumerate() {
        svg += &panel(report, NAMES_WIDTH + PANEL_WIDTH * column as f64, direction, speed);
    }
    svg + "</svg>\n"
}

/// One direction's bars, from zero, on a scale of their own.
fn panel(report: &Report, x: f64, direction: &str, speed: Figure) -> String {
    let rows = || report.files.iter().map(|(_, scores)| [PEERS, 0, 1].map(|i| speed(&scores[i])));
    let fastest = rows().flatten().fold(0.0, f64::max);
    let mut svg = text(x, FIRST_ROW - 12.0, r#"font-weight="bold""#, &format!("{direction}, GB/s"));
    for (row, speeds) in rows().enumerate() {
        for (slot, speed) in speeds.into_iter().enumerate() {
            let y = FIRST_ROW + ROW_PITCH * row as f64 + BAR_PITCH * slot as f64;
            let width = BAR_WIDTH * speed / fastest;
            let figure = format!("{:.2}", speed / 1e3);
            svg += &bar(x, y, width, COLOURS[slot]);
            svg += &text(x + width + 4.0, y + 9.0, r#"font-size="10""#, &figure);
        }
    }
    svg
}

fn bar(x: f64, y: f64, width: f64, colour: &str) -> String {
    let height = BAR_PITCH - 1.0;
    format!(
        "<rect x=\"{x}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{colour}\"/>\n"
    )
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y}\" {attributes}>{}</text>\n", escape(content))
}

fn shorten(name: &str) -> String {
    match name.chars().nth(MAX_NAME_CHARS) {
        Some(_) => name.chars().take(MAX_NAME_CHARS - 1).chain(['…']).collect(),
        None => name.to_owned(),
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
