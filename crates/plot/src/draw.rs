//! Panels onto SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Panel;
use crate::panel::Style;

/// The backend rounds to whole units, so everything is drawn this many times larger than it is shown.
const FINE: u32 = 3;

/// A panel's height, and the room for its title, legend and axes, as shown.
const HEIGHT: u32 = 250;
const TITLE: u32 = 22;
const LEGEND_ROW: u32 = 16;
const AXES: (u32, u32) = (58, 38);
const MARGIN: u32 = 12;

/// Okabe and Ito's palette, which readers with a colour-vision deficiency can tell apart, and more.
const COLOURS: [(u8, u8, u8); 10] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (0, 0, 0),
    (120, 80, 180),
    (140, 86, 40),
    (128, 140, 0),
];

/// Why a figure could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot draw the figure: {0}")]
pub struct Error(String);

/// Panels in a grid, 900 pixels wide.
#[derive(Clone, Debug)]
pub struct Figure {
    columns: usize,
    panels: Vec<Panel>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Figure {
    /// `panels`, row by row, in so many `columns`.
    pub fn new(columns: usize, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { columns: columns.max(1), panels: panels.into_iter().collect() }
    }

    /// The figure as an `<svg>` element, which is also a whole file.
    ///
    /// # Errors
    /// If the charts cannot be drawn.
    pub fn svg(&self) -> Result<String, Error> {
        let rows = self.panels.len().div_ceil(self.columns).max(1);
        let legend_rows = self
            .panels
            .iter()
            .map(|panel| legend(panel, 900 / self.columns as u32).last().map_or(0, |entry| entry.1 + 1));
        let legend_height = LEGEND_ROW * legend_rows.max().unwrap_or(0);
        let (width, height) = (900, rows as u32 * (HEIGHT + legend_height));
        let mut text = String::new();
        let mut draw = || {
            let root = SVGBackend::with_string(&mut text, (width * FINE, height * FINE)).into_drawing_area();
            root.fill(&WHITE)?;
            let areas = root.split_evenly((rows, self.columns));
            self.panels.iter().zip(&areas).try_for_each(|(panel, area)| draw_panel(panel, area, legend_height))?;
            root.present()
        };
        draw().map_err(|error| Error(error.to_string()))?;
        let size = |factor: u32| format!(r#"width="{}" height="{}""#, width * factor, height * factor);
        Ok(text.replacen(&size(FINE), &size(1), 1))
    }
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size * FINE).into_font().color(&RGBColor(30, 30, 30))
}

/// For each labelled series: where its entry starts, and its row.
fn legend(panel: &Panel, width: u32) -> Vec<(u32, u32)> {
    let (mut x, mut row) = (AXES.0, 0);
    let place = |label: &String| {
        let length = 34 + (6.6 * label.chars().count() as f64) as u32;
        if x + length > width && x > AXES.0 {
            (x, row) = (AXES.0, row + 1);
        }
        x += length;
        (x - length, row)
    };
    panel.series.iter().map(|series| &series.label).filter(|label| !label.is_empty()).map(place).collect()
}

fn draw_panel(panel: &Panel, area: &Area<'_>, legend_height: u32) -> Drawn {
    let fine = |x: u32, y: u32| ((x * FINE) as i32, (y * FINE) as i32);
    area.draw_text(&panel.title, &font(16), fine(AXES.0, 6))?;
    let (width, height) = area.dim_in_pixel();
    let top = TITLE + legend_height + 4;
    let shape = f64::from(width - (AXES.0 + MARGIN) * FINE) / f64::from(height - (top + AXES.1) * FINE);
    let [x_range, y_range] = ranges(panel, shape);

    let mut builder = ChartBuilder::on(area);
    builder.margin(4 * FINE).margin_top(top * FINE).margin_right(MARGIN * FINE);
    builder.y_label_area_size((AXES.0 - 4) * FINE).x_label_area_size((AXES.1 - 4) * FINE);
    let mut chart = builder.build_cartesian_2d(x_range.clone(), y_range.clone())?;
    chart
        .configure_mesh()
        .x_labels(7)
        .y_labels(6)
        .max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(FINE))
        .axis_style(RGBColor(90, 90, 90).stroke_width(FINE))
        .label_style(font(13))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(&panel.labels[0])
        .y_desc(&panel.labels[1])
        .draw()?;

    let guide = RGBColor(110, 110, 110).stroke_width(FINE);
    for &limit in panel.limits.iter().filter(|limit| y_range.contains(limit)) {
        chart.draw_series(DashedLineSeries::new(
            [(x_range.start, limit), (x_range.end, limit)],
            8 * FINE,
            5 * FINE,
            guide,
        ))?;
    }
    let (mut entries, mut colour) = (legend(panel, width / FINE).into_iter().enumerate(), COLOURS[0]);
    for series in &panel.series {
        let entry = (!series.label.is_empty()).then(|| entries.next()).flatten();
        colour = entry.map_or(colour, |(index, _)| COLOURS[index % COLOURS.len()]);
        let stroke = RGBColor(colour.0, colour.1, colour.2).stroke_width(FINE + 1);
        let points = series.points.iter().map(|&(x, y)| (x, y.clamp(y_range.start, y_range.end)));
        match series.style {
            Style::Line => chart.draw_series(LineSeries::new(points, stroke))?,
            Style::Dashed => chart.draw_series(DashedLineSeries::new(points, 6 * FINE, 3 * FINE, stroke))?,
            Style::Guide => chart.draw_series(DashedLineSeries::new(points, 8 * FINE, 5 * FINE, guide))?,
            Style::Dots => chart.draw_series(points.map(|point| Circle::new(point, 2 * FINE, stroke.filled())))?,
        };
        if let Some((_, (x, row))) = entry {
            let y = TITLE + row * LEGEND_ROW + 2;
            area.draw(&Rectangle::new([fine(x, y + 4), fine(x + 14, y + 8)], stroke.filled()))?;
            area.draw_text(&series.label, &font(13), fine(x + 18, y + 1))?;
        }
    }
    Ok(())
}

/// A tick's value without the noise of its last digits.
fn tick(value: &f64) -> String {
    let value = format!("{value:.9e}").parse().unwrap_or(*value) + 0.0;
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// The ranges of x and y, for a plot area that is `shape` times as wide as it is high.
fn ranges(panel: &Panel, shape: f64) -> [Range<f64>; 2] {
    let points = || panel.series.iter().flat_map(|series| &series.points);
    let around = |values: Vec<f64>, padding: f64| {
        let (least, most) =
            values.into_iter().fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
        let (least, most) = if least <= most { (least.max(-1e100), most.min(1e100)) } else { (0.0, 1.0) };
        let spread = most - least;
        let half =
            if spread > 1e-9 * most.abs().max(1e-90) { spread * (0.5 + padding) } else { (0.1 * most.abs()).max(1e-3) };
        (0.5 * (least + most), half)
    };
    let (x, mut half_x) = around(points().map(|point| point.0).collect(), if panel.to_scale { 0.05 } else { 0.0 });
    let (y, mut half_y) = match panel.y_range {
        Some((lower, upper)) => around(vec![lower, upper], 0.0),
        None => around(points().map(|point| point.1).chain(panel.limits.iter().copied()).collect(), 0.05),
    };
    if panel.to_scale {
        (half_x, half_y) = (half_x.max(half_y * shape), half_y.max(half_x / shape));
    }
    [x - half_x..x + half_x, y - half_y..y + half_y]
}
