//! The chart of the performance page: a panel of bars for each main workload.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Results, text};
use crate::Result;
use crate::names::{CONTAINER, HAND, NJECT, SHAKU};
use crate::workloads::{self, CHAIN, COMPILE, REQUEST, REQUEST_ASYNC, SINGLETON, START, TRAITS, WIDE};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const PANELS: [&str; 8] = [SINGLETON, CHAIN, REQUEST, REQUEST_ASYNC, TRAITS, WIDE, START, COMPILE];

const SIZE: (u32, u32) = (880, 880);
const HEADING_HEIGHT: u32 = 70;
const MARGIN: i32 = 20;
const ROW_HEIGHT: i32 = 22;
const BAR_START: i32 = 105;
const LONGEST_BAR: f64 = 200.0;

const INK: RGBColor = RGBColor(33, 37, 41);
const BY_HAND: RGBColor = RGBColor(73, 80, 87);
const THIS_LIBRARY: RGBColor = RGBColor(217, 95, 2);
const COMPILE_TIME: RGBColor = RGBColor(173, 181, 189);
const RUN_TIME: RGBColor = RGBColor(91, 143, 196);

pub fn draw(results: &Results) -> Result<String> {
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        // An opaque ground keeps the text readable on a dark page.
        canvas.fill(&WHITE)?;
        let (top, panels) = canvas.split_vertically(HEADING_HEIGHT);
        draw_heading(&top)?;
        for (area, workload) in panels.split_evenly((4, 2)).iter().zip(PANELS) {
            draw_panel(area, results, workload)?;
        }
        canvas.present()?;
    }
    Ok(svg)
}

fn draw_heading(area: &Area<'_>) -> Result<()> {
    let title = "Time for one operation, and its ratio to hand-wired code. Shorter is faster.";
    area.draw_text(title, &style(FontStyle::Bold), (MARGIN, 20))?;
    let legend = [
        (BY_HAND, "no container"),
        (THIS_LIBRARY, "this library"),
        (COMPILE_TIME, "wired at compile time"),
        (RUN_TIME, "wired at run time"),
    ];
    for ((colour, meaning), left) in legend.into_iter().zip([MARGIN, 150, 270, 460]) {
        draw_bar(area, (left, 46), 14, colour, meaning)?;
    }
    Ok(())
}

fn draw_panel(area: &Area<'_>, results: &Results, workload: &'static str) -> Result<()> {
    let title = workloads::title(workload);
    area.draw_text(title, &style(FontStyle::Bold), (MARGIN, 14))?;
    let times = results.of(workload).map(|case| case.nanos().median);
    let slowest = times.fold(0.0, f64::max);
    for (case, row) in results.of(workload).zip(1..) {
        let middle = 16 + row * ROW_HEIGHT;
        let nanos = case.nanos().median;
        let mut label = text::time(nanos);
        if let Some(to_hand) = results.ratio_to_hand(case) {
            label += &format!(", {}", text::ratio(to_hand.median));
        }
        let colour = match case.contender {
            HAND => BY_HAND,
            CONTAINER => THIS_LIBRARY,
            NJECT | SHAKU => COMPILE_TIME,
            _ => RUN_TIME,
        };
        area.draw_text(case.contender, &style(FontStyle::Normal), (MARGIN, middle))?;
        let length = (LONGEST_BAR * nanos / slowest).ceil() as i32;
        draw_bar(area, (BAR_START, middle), length, colour, &label)?;
    }
    Ok(())
}

fn draw_bar(
    area: &Area<'_>,
    (left, middle): (i32, i32),
    length: i32,
    colour: RGBColor,
    label: &str,
) -> Result<()> {
    let corners = [(left, middle - 7), (left + length, middle + 7)];
    area.draw(&Rectangle::new(corners, colour.filled()))?;
    area.draw_text(label, &style(FontStyle::Normal), (left + length + 6, middle))?;
    Ok(())
}

fn style(weight: FontStyle) -> TextStyle<'static> {
    let font = FontDesc::new(FontFamily::SansSerif, 16.0, weight);
    font.color(&INK).pos(Pos::new(HPos::Left, VPos::Center))
}
