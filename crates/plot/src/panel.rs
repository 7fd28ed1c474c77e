//! What a chart shows.

/// Longer lines are thinned to the extremes of this many stretches, which keeps every peak.
const STRETCHES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Line,
    Dashed,
    Dots,
    /// Grey and dashed, and not counted among the colours.
    Guide,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) label: String,
    pub(crate) style: Style,
    pub(crate) points: Vec<(f64, f64)>,
}

/// One chart. Each series takes the next colour, and one with an empty label takes the colour
/// before it and stays out of the legend. Points that are not finite are left out.
#[derive(Clone, Debug)]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) labels: [String; 2],
    pub(crate) series: Vec<Series>,
    pub(crate) limits: Vec<f64>,
    pub(crate) y_range: Option<(f64, f64)>,
    pub(crate) to_scale: bool,
}

impl Panel {
    /// An empty chart.
    pub fn new(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            labels: [x_label.into(), y_label.into()],
            series: Vec::new(),
            limits: Vec::new(),
            y_range: None,
            to_scale: false,
        }
    }

    /// Adds a solid line.
    #[must_use]
    pub fn line(self, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(label.into(), Style::Line, points)
    }

    /// Adds a dashed line.
    #[must_use]
    pub fn dashed(self, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(label.into(), Style::Dashed, points)
    }

    /// Adds separate points.
    #[must_use]
    pub fn dots(self, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(label.into(), Style::Dots, points)
    }

    /// Adds a grey dashed line.
    #[must_use]
    pub fn guide(self, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(String::new(), Style::Guide, points)
    }

    /// Adds a level guide at `value`, if that is finite.
    #[must_use]
    pub fn limit(mut self, value: f64) -> Self {
        self.limits.extend(Some(value).filter(|value| value.is_finite()));
        self
    }

    /// Shows only this range of y.
    #[must_use]
    pub fn between(self, lower: f64, upper: f64) -> Self {
        Self { y_range: Some((lower, upper)), ..self }
    }

    /// Gives both axes the same scale.
    #[must_use]
    pub fn to_scale(self) -> Self {
        Self { to_scale: true, ..self }
    }

    fn with(mut self, label: String, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut points: Vec<_> = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        if points.len() > 4 * STRETCHES && points.is_sorted_by(|a, b| a.0 <= b.0) {
            let extremes = |stretch: &[(f64, f64)]| {
                let height = |a: &usize, b: &usize| stretch[*a].1.total_cmp(&stretch[*b].1);
                let (lowest, highest) =
                    ((0..stretch.len()).min_by(height).unwrap_or(0), (0..stretch.len()).max_by(height).unwrap_or(0));
                [0, lowest.min(highest), lowest.max(highest), stretch.len() - 1].map(|index| stretch[index])
            };
            points = points.chunks(points.len().div_ceil(STRETCHES)).flat_map(extremes).collect();
            points.dedup();
        }
        self.series.push(Series { label, style, points });
        self
    }
}
